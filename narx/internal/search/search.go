package search

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/hotune/hotune/narx/internal/crossval"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/freerun"
	"github.com/hotune/hotune/narx/internal/lti"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/refine"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/watch"
)

// search is the trials that a task has made so far.
type search struct {
	task
	inputs, outputs int
	rails           []*model.Limits // what each output is clipped to in every model; nil for none
	validator       *crossval.Validator
	unfamiliar      []dataset.Data // with inputs unlike the measured ones
	trials          []*trial       // best first
	work            atomic.Int64
}

// search tries candidates in stages. Each stage narrows the choice for the next, which costs
// more for each candidate. It fails if the data is too short.
func (t task) search() (*search, error) {
	v, err := crossval.New(t.segments, 0)
	if err != nil {
		return nil, err
	}
	s := &search{
		task:      t,
		inputs:    len(t.segments[0].U),
		outputs:   len(t.segments[0].Y),
		validator: v,
	}
	if v.SingleTransient { // a single step shows no more than a linear plant of low order
		s.options.MaxOrder = min(s.options.MaxOrder, 3)
		s.options.MaxDegree = 1
	}
	for output := range s.outputs {
		s.rails = append(s.rails, findRails(dataset.OutputSamples(t.segments, output)))
	}
	s.settleDelays()

	// Now that the longest lag is known, all candidates can be scored on the same samples.
	latest := slices.Max(append([]int{1}, s.delays...))
	room := dataset.Longest(t.segments)/crossval.Folds - latest - 2
	s.options.MaxOrder = min(s.options.MaxOrder, max(room, 1))
	s.validator, err = crossval.New(t.segments, latest+s.options.MaxOrder)
	if err != nil {
		return nil, err
	}

	s.unfamiliar = unfamiliarData(s.validator)
	s.dropUselessRails()
	stages := []func(){
		s.tryLinear, s.tryOneStep, s.refineOneStep, s.tryGrowing, s.polish, s.tryBlends,
	}
	for _, stage := range stages {
		stage()
		if s.trials[0].isExact() {
			break
		}
	}
	return s, t.ctx.Err()
}

func (s *search) spent() float64 { return float64(s.work.Load()) }

// isLong reports whether the record is so long that the budget limits what can be tried.
func (s *search) isLong() bool { return dataset.TotalLength(s.validator.Whole.Subset) > 4000 }

// descent returns the usual way to refine a candidate.
func (s *search) descent(integrator bool) freerun.Method {
	how := freerun.Method{Integrator: integrator}
	how.Iterations = refine.DefaultIterations
	how = how.Coarse()
	how.RunLength = s.horizon
	if s.horizon == 0 {
		how.RunLength = s.validator.ShortRun()
	}
	return how
}

// refined returns a refined copy of m, or nil if m is nil, does not suit the data or cannot
// be kept from diverging. It also returns the mean square of its errors, in deviations.
func (s *search) refined(
	m *model.Model, data []dataset.Data, how freerun.Method,
) (*model.Model, float64) {
	const shareOfBudget = 0.05 // the most that one descent may take
	r, err := freerun.NewRefiner(m, data, how)
	if err != nil {
		return nil, 0
	}
	r.Watcher = watch.Watcher{Context: s.ctx}
	r.MaxWork = int64(shareOfBudget * searchBudget)
	cost := r.Minimise()
	s.work.Add(r.Work)
	if !series.Finite(cost) {
		return nil, 0
	}
	return r.Model(), cost / float64(r.Samples())
}

// refining returns the trial that refines another.
func (s *search) refining(parent *trial, method string, how freerun.Method) *trial {
	return parent.child(method, func(m *model.Model, f crossval.Fold) *model.Model {
		refined, _ := s.refined(m, f.Fitted, how)
		return refined
	})
}

// refiningOnAll is refining, but on all of a long record and not only on its sample.
func (s *search) refiningOnAll(parent *trial, method string, how freerun.Method) *trial {
	return parent.child(method, func(m *model.Model, f crossval.Fold) *model.Model {
		refined, _ := s.refined(m, f.Training, how)
		return refined
	})
}

// polish refines the leading candidates in the ways that cost more: in runs as long as the
// data, and from estimated starts.
func (s *search) polish() {
	if s.horizon > 0 {
		return
	}
	linear := s.preferred(s.matching((*trial).isLinear))
	leaders := distinct(s.preferred(s.trials), s.trials[0], linear)
	var trials []*trial
	for _, t := range leaders {
		estimated := s.descent(t.integrates)
		estimated.EstimateStarts = true
		long := s.descent(t.integrates)
		long.RunLength = 0
		trials = append(trials,
			s.refiningOnAll(t, "then in long runs", long),
			s.refiningOnAll(t, "then briefly in long runs", long.EarlyStopped()),
			s.refining(t, "then from estimated starts", estimated))
	}
	s.try("long runs", trials)
}

// finish fits the trials on all the data, in order of preference, and returns the first
// whose model is sound.
func (s *search) finish() (*solution, error) {
	untried := slices.Clone(s.trials)
	for len(untried) > 0 && s.ctx.Err() == nil {
		t := s.choice(untried)
		untried = slices.DeleteFunc(untried, func(other *trial) bool { return other == t })

		s.options.Progress.Report("final fit", 0, 1)
		if m := s.finalModel(t); m != nil {
			return s.solution(t, m), nil
		}
	}
	return nil, errors.New("no candidate could be fitted to the data")
}

// finalModel makes a trial's model from all the data, or returns nil if that is not sound.
func (s *search) finalModel(t *trial) *model.Model {
	whole := s.validator.Whole
	whole.Fitted = whole.Training
	m := t.step(s.replay(t.parent), whole)
	if m != nil && s.isUnsteady(t) {
		m = average([]*model.Model{m, average(t.models[:])})
	}
	return s.sound(t, s.tidied(m, t.integrates))
}

// replay takes all of a trial's steps with nothing held out. A nil trial makes no model.
func (s *search) replay(t *trial) *model.Model {
	if t == nil {
		return nil
	}
	if t.replayed == nil {
		t.replayed = t.step(s.replay(t.parent), s.validator.Whole)
	}
	return t.replayed
}

// sound returns a trial's model, with limits if it needs them. It returns nil if the model
// is unstable, or far worse than the folds promised, as when a descent has lost its way.
func (s *search) sound(t *trial, m *model.Model) *model.Model {
	const broken = 1.5
	if m == nil {
		return nil
	}
	if s.horizon == 0 && !t.integrates && lti.Grows(m, dataset.Longest(s.segments)) {
		return nil
	}
	if t.clipped || s.needsLimits(t, m, s.segments) {
		m = s.clipped(m)
	}
	var errs crossval.Errors
	for fold := range errs {
		errs[fold] = s.validator.HeldOutNRMSE(m, fold, s.horizon)
	}
	allowed := broken*t.errors.Mean() + series.ExactNRMSE
	if !series.Finite(errs.Mean()) || s.validator.Imputed(errs).Mean() > allowed {
		return nil
	}
	return m
}

func (s *search) solution(chosen *trial, m *model.Model) *solution {
	result := &solution{errors: chosen.errors, validator: s.validator, trial: chosen}
	result.Model = m
	result.Horizon = s.horizon
	result.Chosen = chosen.candidate()
	for _, t := range s.trials {
		result.Candidates = append(result.Candidates, t.candidate())
	}
	rank(result.Candidates)
	if s.isUnsteady(chosen) {
		result.Chosen.Method += ", averaged with the folds' models"
	}
	if s.horizon > 0 {
		result.Chosen.Method += fmt.Sprintf("; scored at a horizon of %d, "+
			"since free runs cannot judge this plant", s.horizon)
	}
	edges := Edges{
		Lags:        chosen.lags,
		MaxOrder:    s.options.MaxOrder,
		MaxDelay:    s.options.MaxDelay,
		KnownDelays: s.options.Delays != nil,
		Integrates:  chosen.integrates,
	}
	result.Edges = slices.Repeat([]Edges{edges}, s.outputs)
	return result
}
