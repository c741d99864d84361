package search

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/internal/parallel"
	"github.com/hotune/hotune/narx/internal/crossval"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/series"
)

// trial is a way to make a model, with what it made on each fold. A trial may start from the
// models of a parent, so that related candidates share their work.
type trial struct {
	method     string
	lags       LagSet
	integrates bool // whether its models have an exact integrator
	nonlinear  bool // whether it may choose nonlinear terms
	longRuns   bool // whether it is refined in runs as long as the data, not in several
	startsLine bool // whether it adds the first terms of a line
	isBlend    bool // whether it averages others

	parent *trial // nil for none
	// step makes a model from a fold's data, and from the parent's model of that data. It
	// returns nil if it cannot: that is no error, only a candidate that loses.
	step func(parent *model.Model, f crossval.Fold) *model.Model

	models   [crossval.Folds]*model.Model
	replayed *model.Model    // the model with nothing held out; nil until that is needed
	clipped  bool            // whether it took limits to keep a model from running away
	heldOut  crossval.Errors // as measured
	errors   crossval.Errors // with the doubt added; trials are ranked by these
}

// child returns the trial that takes one more step.
func (t *trial) child(method string, step func(*model.Model, crossval.Fold) *model.Model) *trial {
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

func (t *trial) isExact() bool { return t.errors.Mean() < series.ExactNRMSE }

// terms returns the size of its models, as a rounded mean.
func (t *trial) terms() int {
	total := 0
	for _, m := range t.models {
		if m != nil {
			total += m.TermCount()
		}
	}
	return (total + crossval.Folds/2) / crossval.Folds
}

func (t *trial) candidate() Candidate {
	method := fmt.Sprintf("%v; %s", t.lags, t.method)
	return Candidate{Method: method, Terms: t.terms(), NRMSE: t.heldOut.Mean()}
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
	jobs := len(trials) * crossval.Folds
	jobDone := parallel.Counter(func(done int) { s.options.Progress.Report(stage, done, jobs) })
	clipped := make([][crossval.Folds]bool, len(trials))
	s.each(jobs, func(job int) {
		i := job / crossval.Folds
		fold := job % crossval.Folds
		t := trials[i]
		var start *model.Model
		if t.parent != nil {
			start = t.parent.models[fold]
		}
		t.models[fold] = t.step(start, s.validator.Folds[fold])
		t.heldOut[fold], clipped[i][fold] = s.heldOutError(t, fold)
		jobDone()
	})
	s.each(len(trials), func(i int) {
		t := trials[i]
		t.clipped = slices.Contains(clipped[i][:], true)
		t.heldOut = s.validator.Imputed(t.heldOut)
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
	data := s.validator.HeldOutData(fold, m.Lag())
	if m != nil {
		s.countRun(m, dataset.TotalLength(data))
	}
	if !s.needsLimits(t, m, data) {
		return s.validator.HeldOutNRMSE(m, fold, s.horizon), false
	}
	const ofTheMean = 1
	return min(s.validator.HeldOutNRMSE(s.clipped(m), fold, 0), ofTheMean), true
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

func compareTrials(a, b *trial) int { return a.errors.Compare(b.errors) }

// preferred returns the smallest of the ranked trials that is about as good as the first, or
// nil if there is none.
func (s *search) preferred(ranked []*trial) *trial {
	if len(ranked) == 0 {
		return nil
	}
	smallest := ranked[0]
	for _, t := range ranked {
		if t.terms() < smallest.terms() && s.validator.AboutAsGood(t.errors, ranked[0].errors) {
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
