// Package refine chooses by cross-validation among several ways to minimise the free-run
// error, and accepts a result only if it is stable and no worse than its start.
package refine

import (
	"context"
	"fmt"
	"slices"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/parallel"
	"github.com/hotune/hotune/internal/sampling"
	"github.com/hotune/hotune/narx/internal/crossval"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/freerun"
	"github.com/hotune/hotune/narx/internal/levmar"
	"github.com/hotune/hotune/narx/internal/lti"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/regress"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/simulate"
	"github.com/hotune/hotune/narx/internal/watch"
)

// Options adjusts [Refine]. narx.RefineOptions documents the fields.
type Options struct {
	Iterations int
	Integrator bool
	Progress   watch.Progress
}

// Outcome says what became of a refinement.
type Outcome int

// The outcomes. Only Improved changes θ.
const (
	NotTried Outcome = iota
	Improved
	NotImproved  // no method did better on held-out data
	KeptUnstable // the plant seems unstable, so that no right model can run free
)

// AfterFit refines a model that was fitted one step ahead with the given options. Its noise
// models have served to find an unbiased start. They are fitted again, with the refined θ held.
func AfterFit(
	ctx context.Context, m *model.Model, fit regress.Options, experiments []dataset.Data,
) (*model.Model, Outcome, error) {
	options := Options{Integrator: fit.Integrator, Progress: fit.Progress}
	segments := dataset.Segments(experiments...)
	refined, outcome, err := Refine(ctx, m.WithoutNoise(), options, segments)
	if err != nil {
		return nil, NotTried, err
	}
	w := watch.Watcher{Context: ctx, Progress: fit.Progress}
	if err := regress.AddNoiseModels(refined, fit.Noise, experiments, w); err != nil {
		return nil, NotTried, err
	}
	return refined, outcome, nil
}

// Refine returns a new model, and what became of its θ. narx.Refine describes the method.
func Refine(
	ctx context.Context, m *model.Model, options Options, experiments []dataset.Data,
) (*model.Model, Outcome, error) {
	f, err := newRefinement(m, options, experiments)
	if err != nil {
		return nil, NotTried, err
	}
	f.watcher = watch.Watcher{Context: ctx, Progress: options.Progress}
	refined, err := f.best()
	if err != nil {
		return nil, NotTried, err
	}
	switch {
	case refined == nil:
		return f.start, NotImproved, nil
	case losesOneStepFit(f.start, refined, experiments):
		return f.start, KeptUnstable, nil
	}
	if measured := dataset.SampleTime(experiments); sampling.Differ(measured, refined.SampleTime) {
		refined.SampleTime = measured
	}
	return refined, Improved, nil
}

// DefaultIterations is the most steps that a minimisation takes, unless it is told
// otherwise.
const DefaultIterations = 100

// refinement is one call of [Refine].
type refinement struct {
	start       *model.Model
	experiments []dataset.Data
	singleRun   freerun.Method // one run an experiment, to convergence
	watcher     watch.Watcher
}

func newRefinement(
	m *model.Model, options Options, experiments []dataset.Data,
) (*refinement, error) {
	const tolerance = 1e-8
	single := freerun.Method{
		Settings:   levmar.Settings{Iterations: options.Iterations, Tolerance: tolerance},
		Integrator: options.Integrator,
	}
	if single.Iterations < 0 {
		return nil, fmt.Errorf(
			"the number of iterations is %d, and cannot be negative", single.Iterations)
	}
	if single.Iterations == 0 {
		single.Iterations = DefaultIterations
	}
	if _, err := simulate.NewFor(m, experiments...); err != nil {
		return nil, err
	}
	start := m.Clone()
	if start.SampleTime == 0 {
		start.SampleTime = dataset.SampleTime(experiments)
	}
	if options.Integrator {
		for output, e := range start.Equations {
			tie, err := regress.NewIntegrator(e.Terms, output)
			if err != nil {
				return nil, fmt.Errorf("refining %s: %w", start.Outputs[output], err)
			}
			tie.Complete(e.Theta)
		}
	}
	return &refinement{start: start, experiments: experiments, singleRun: single}, nil
}

// best returns the result of the best ranked method that is safe, or nil if none is.
func (f *refinement) best() (*model.Model, error) {
	methods, err := f.rankedMethods()
	if err != nil {
		return nil, err
	}
	for _, method := range methods {
		r, err := freerun.NewRefiner(f.start, f.experiments, method)
		if err != nil {
			return nil, err
		}
		r.Watcher = f.watcher
		cost := r.Minimise()
		if err := f.watcher.Context.Err(); err != nil {
			return nil, err
		}
		if !series.Finite(cost) {
			return nil, fmt.Errorf("cannot refine: even at θ = 0 the free-run error is %w; "+
				"check the terms, the limits and the data's units", ht.ErrNotFinite)
		}
		if refined := r.Model(); f.isSafe(refined) {
			return refined, nil
		}
	}
	return nil, nil
}

// rankedMethods returns the methods that do no worse than the start in cross-validation, in
// order of preference. Without enough data for that, it returns the single run.
func (f *refinement) rankedMethods() ([]freerun.Method, error) {
	if dataset.Longest(f.experiments) < crossval.ShortestSegment(f.start.Lag()) {
		return []freerun.Method{f.singleRun}, nil
	}
	v, err := crossval.New(f.experiments, f.start.Lag())
	if err != nil {
		return nil, err
	}
	several := f.singleRun
	several.RunLength = v.ShortRun()
	estimated := several
	estimated.EstimateStarts = true
	methods := []freerun.Method{f.singleRun, several, estimated, several.EarlyStopped()}

	var starts [crossval.Folds]*model.Model
	var before crossval.Errors
	for i := range starts {
		starts[i] = f.startOf(v.Folds[i])
		before[i] = v.HeldOutNRMSE(starts[i], i, 0)
	}
	after, err := f.crossValidate(v, starts, methods)
	if err != nil {
		return nil, err
	}

	var order []int
	for i := range methods {
		after[i] = v.Imputed(after[i])
		if after[i].Mean() <= v.Imputed(before).Mean() {
			order = append(order, i)
		}
	}
	var ranked []freerun.Method
	for len(order) > 0 {
		least := slices.MinFunc(order, func(i, j int) int { return after[i].Compare(after[j]) })
		first := slices.IndexFunc(order, func(i int) bool {
			return v.AboutAsGood(after[i], after[least])
		})
		ranked = append(ranked, methods[order[first]])
		order = slices.Delete(order, first, first+1)
	}
	return ranked, nil
}

// startOf returns the model from which a fold refines. A start that fits that fold's rows
// as well as least squares does was presumably fitted to all the rows, the held-out ones
// included, which would bias its score. The fold then starts from its own least-squares
// estimate.
func (f *refinement) startOf(one crossval.Fold) *model.Model {
	const asWell = 1.05
	own := f.start.Clone()
	options := regress.Options{LeastSquares: true, Integrator: f.singleRun.Integrator}
	var unwatched watch.Watcher
	for output, e := range own.Equations {
		best, estimate, err := regress.FitOutput(e.Terms, output, options, one.Subset, unwatched)
		if err != nil {
			return f.start
		}
		p, err := regress.OneStep(f.start, output, one.Subset)
		if err != nil || p.Score().RMSE > asWell*estimate.LeastRMSE {
			return f.start
		}
		own.Equations[output].Theta = best.Theta
	}
	return own
}

// crossValidate returns the held-out errors of each method from the folds' starts.
func (f *refinement) crossValidate(
	v *crossval.Validator, starts [crossval.Folds]*model.Model, methods []freerun.Method,
) ([]crossval.Errors, error) {
	errs := make([]crossval.Errors, len(methods))
	jobs := len(methods) * crossval.Folds
	progress := f.watcher.Progress
	jobDone := parallel.Counter(func(done int) { progress.Report("refining", done, jobs) })
	err := parallel.For(f.watcher.Context, jobs, 0, func(job int) error {
		i := job / crossval.Folds
		fold := job % crossval.Folds
		var refined *model.Model
		r, err := freerun.NewRefiner(starts[fold], v.Folds[fold].Subset, methods[i].Coarse())
		if err == nil {
			r.Watcher = watch.Watcher{Context: f.watcher.Context}
			r.Minimise()
			refined = r.Model()
		}
		errs[i][fold] = v.HeldOutNRMSE(refined, fold, 0)
		jobDone()
		return nil
	})
	return errs, err
}

// isSafe reports whether a refined model has gained no unstable pole, and is not clearly
// worse than the start in runs from samples at which no fit began.
func (f *refinement) isSafe(refined *model.Model) bool {
	const clearlyWorse = 1.5 // in the sum of squares; so few runs are a rough measure
	samples := dataset.Longest(f.experiments)
	if lti.Grows(refined, samples) && !lti.Grows(f.start, samples) {
		return false
	}
	later := laterStarts(f.experiments, f.start.Lag())
	before, err := freerun.NewRunner(f.start, later, freerun.Shooting{})
	if err != nil {
		return true // the data has no later start
	}
	after, err := freerun.NewRunner(refined, later, freerun.Shooting{})
	return err == nil && after.Cost() <= clearlyWorse*before.Cost()
}

// laterStarts returns what follows a seventh, two sevenths and three sevenths of each
// experiment. No way of refining starts a run at those samples.
func laterStarts(experiments []dataset.Data, lag int) []dataset.Data {
	var tails []dataset.Data
	for _, d := range experiments {
		for sevenths := 1; sevenths <= 3; sevenths++ {
			tails = append(tails, d.Slice(sevenths*d.Len()/7, d.Len()))
		}
	}
	return dataset.LongerThan(lag, tails)
}
