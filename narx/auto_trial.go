package narx

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/internal/parallel"
)

// exactNRMSE is the score below which nothing is left to find.
const exactNRMSE = 1e-7

// trial is a way to make a model, with what it made on each fold. A trial may start from the
// models of a parent, so that related candidates share their work.
type trial struct {
	method     string
	lags       lagSet
	integrates bool // whether its models have an exact integrator
	nonlinear  bool // whether it may choose nonlinear terms
	longRuns   bool // whether it is refined in runs as long as the data, not in several
	startsLine bool // whether it adds the first terms of a line
	isBlend    bool // whether it averages others

	parent *trial // nil for none
	// step makes a model from a fold's data, and from the parent's model of that data. It
	// returns nil if it cannot: that is no error, only a candidate that loses.
	step func(parent *Model, f fold) *Model

	models   [folds]*Model
	replayed *Model     // the model with nothing held out; nil until that is needed
	clipped  bool       // whether it took limits to keep a model from running away
	heldOut  foldErrors // as measured
	errors   foldErrors // with the doubt added; trials are ranked by these
}

// child returns the trial that takes one more step.
func (t *trial) child(method string, step func(*Model, fold) *Model) *trial {
	return &trial{
		method:     t.method + ", " + method,
		lags:       t.lags,
		integrates: t.integrates,
		nonlinear:  t.nonlinear,
		longRuns:   t.longRuns,
		parent:     t,
		step:       step,
	}
}

func (t *trial) isLinear() bool { return !t.nonlinear }

func (t *trial) isExact() bool { return t.errors.mean() < exactNRMSE }

// terms returns the size of its models, as a rounded mean.
func (t *trial) terms() int {
	total := 0
	for _, m := range t.models {
		if m != nil {
			total += m.termCount()
		}
	}
	return (total + folds/2) / folds
}

func (t *trial) candidate() Candidate {
	method := fmt.Sprintf("%v; %s", t.lags, t.method)
	return Candidate{Method: method, Terms: t.terms(), NRMSE: t.heldOut.mean()}
}

// try scores the trials and keeps them as candidates. It returns them best first.
func (s *search) try(stage string, trials []*trial) []*trial {
	s.score(stage, trials)
	s.trials = append(s.trials, trials...)
	slices.SortStableFunc(s.trials, compareTrials)
	return slices.SortedStableFunc(slices.Values(trials), compareTrials)
}

// score makes and scores each trial's models, on all cores. Any parents must have been scored.
func (s *search) score(stage string, trials []*trial) {
	jobs := len(trials) * folds
	jobDone := parallel.Counter(func(done int) { s.options.Progress.report(stage, done, jobs) })
	clipped := make([][folds]bool, len(trials))
	s.each(jobs, func(job int) {
		i := job / folds
		fold := job % folds
		t := trials[i]
		var start *Model
		if t.parent != nil {
			start = t.parent.models[fold]
		}
		t.models[fold] = t.step(start, s.validator.folds[fold])
		t.heldOut[fold], clipped[i][fold] = s.heldOutError(t, fold)
		jobDone()
	})
	s.each(len(trials), func(i int) {
		t := trials[i]
		t.clipped = slices.Contains(clipped[i][:], true)
		t.heldOut = s.validator.scored(t.heldOut)
		doubt := s.doubt(t)
		for fold, e := range t.heldOut {
			t.errors[fold] = math.Hypot(e, doubt)
		}
	})
}

// each does so many jobs on all cores. A cancellation leaves some undone. Their trials then
// look exact, which ends the search, and that reports the cancellation.
func (s *search) each(jobs int, job func(i int)) {
	_ = parallel.For(s.ctx, jobs, 0, func(i int) error {
		job(i)
		return nil
	})
}

// heldOutError scores a trial's model of a fold. One that runs away is scored with limits,
// and as no worse than the mean, so that one bad stretch does not veto a candidate. The
// candidate is then delivered with those limits.
func (s *search) heldOutError(t *trial, fold int) (nrmse float64, clipped bool) {
	m := t.models[fold]
	data := s.validator.heldOutData(fold, m.Lag())
	if m != nil {
		s.countRun(m, totalLength(data))
	}
	if !s.needsLimits(t, m, data) {
		return s.validator.heldOutNRMSE(m, fold, s.horizon), false
	}
	const ofTheMean = 1
	return min(s.validator.heldOutNRMSE(s.clipped(m), fold, 0), ofTheMean), true
}

// matching returns the trials so far that pass a test, best first.
func (s *search) matching(test func(*trial) bool) []*trial {
	var found []*trial
	for _, t := range s.trials {
		if test(t) {
			found = append(found, t)
		}
	}
	return found
}

func compareTrials(a, b *trial) int { return a.errors.compare(b.errors) }

// preferred returns the smallest of the ranked trials that is about as good as the first, or
// nil if there is none.
func (s *search) preferred(ranked []*trial) *trial {
	if len(ranked) == 0 {
		return nil
	}
	smallest := ranked[0]
	for _, t := range ranked {
		if t.terms() < smallest.terms() && s.validator.aboutAsGood(t.errors, ranked[0].errors) {
			smallest = t
		}
	}
	return smallest
}

// distinct returns the trials without repeats and without nil.
func distinct(trials ...*trial) []*trial {
	var kept []*trial
	for _, t := range trials {
		if t != nil && !slices.Contains(kept, t) {
			kept = append(kept, t)
		}
	}
	return kept
}

// rank sorts the candidates by score, best first. Equals keep their order.
func rank(candidates []Candidate) {
	slices.SortStableFunc(candidates, func(a, b Candidate) int {
		return cmp.Compare(a.NRMSE, b.NRMSE)
	})
}
