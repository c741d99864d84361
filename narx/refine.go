package narx

import (
	"context"
	"fmt"
	"slices"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/parallel"
)

// RefineOptions adjusts [Refine].
type RefineOptions struct {
	Iterations int      // at most this many; default 100
	Integrator bool     // whether to give each output an exact one; see [FitOptions]
	Progress   Progress // may be nil
}

// Refine returns a new model with a θ that locally minimises the free-run error on the
// experiments, by Levenberg–Marquardt from the given θ. This removes the bias that
// measurement noise gives one-step estimates. Outputs are weighted by their standard
// deviations. A start that diverges is shrunk until it does not. The result has no noise model.
//
// A single long run lets θ fit the noise in the few samples that start it. So Refine also
// tries several shorter runs, from measured and from estimated starts, and stopping early.
// Cross-validation on four blocks chooses among these, and the single run is kept unless
// another way is clearly better. Refine returns θ unchanged if no way beats it on the
// held-out blocks, or if each result has gained an unstable pole or is clearly worse from
// starts that it was not fitted to. Data too short for four blocks gets only those two tests.
//
// A plant that is unstable, and was measured under feedback, has no right model that runs
// free. So θ is unchanged too if the given model is unstable, predicts better one step
// ahead than the refined one, and either leaves white errors there or has no refined rival
// with a free-run fit of 50%. [Model.Check] warns of such a model.
//
// Refine fails if the model is nil or not valid, on data that [Model.Simulate] would
// refuse, if Iterations is negative, and if the error is not finite even at θ = 0.
func Refine(m *Model, options RefineOptions, experiments ...Data) (*Model, error) {
	return RefineContext(context.Background(), m, options, experiments...)
}

// RefineContext is [Refine], but stops with the context's error once that is cancelled.
func RefineContext(
	ctx context.Context, m *Model, options RefineOptions, experiments ...Data,
) (*Model, error) {
	if ctx == nil {
		return nil, errNilContext
	}
	refined, _, err := refine(ctx, m, options, experiments)
	return refined, err
}

// refineOutcome says what became of a refinement.
type refineOutcome int

const (
	improved       refineOutcome = iota
	notImproved                  // θ is unchanged, since nothing did better on held-out data
	keptAsUnstable               // θ is unchanged, since the plant may not run free
)

func refine(
	ctx context.Context, m *Model, options RefineOptions, experiments []Data,
) (*Model, refineOutcome, error) {
	f, err := newRefinement(m, options, experiments)
	if err != nil {
		return nil, 0, err
	}
	f.watcher = watcher{ctx: ctx, progress: options.Progress}
	refined, err := f.best()
	if err != nil {
		return nil, 0, err
	}
	switch {
	case refined == nil:
		return f.start, notImproved, nil
	case spoils(f.start, refined, experiments):
		return f.start, keptAsUnstable, nil
	}
	return refined, improved, nil
}

const defaultIterations = 100

// refinement is one call of [Refine].
type refinement struct {
	start       *Model
	experiments []Data
	plain       descent // one run an experiment, to convergence
	watcher     watcher
}

func newRefinement(m *Model, options RefineOptions, experiments []Data) (*refinement, error) {
	const tolerance = 1e-8
	plain := descent{
		integrator: options.Integrator,
		iterations: options.Iterations,
		tolerance:  tolerance,
	}
	if plain.iterations < 0 {
		return nil, fmt.Errorf(
			"the number of iterations is %d, and cannot be negative", plain.iterations)
	}
	if plain.iterations == 0 {
		plain.iterations = defaultIterations
	}
	if _, err := m.simulatorFor(experiments...); err != nil {
		return nil, err
	}
	start := m.clone()
	if start.SampleTime == 0 {
		start.SampleTime = sampleTimeOf(experiments)
	}
	if options.Integrator {
		for output, e := range start.Equations {
			tie, err := newIntegrator(e.Terms, output)
			if err != nil {
				return nil, fmt.Errorf("refining %s: %w", start.Outputs[output], err)
			}
			tie.complete(e.Theta)
		}
	}
	return &refinement{start: start, experiments: experiments, plain: plain}, nil
}

// best returns the result of the most promising descent that is safe, or nil if none is.
func (f *refinement) best() (*Model, error) {
	descents, err := f.promisingDescents()
	if err != nil {
		return nil, err
	}
	for _, how := range descents {
		r, err := newRefiner(f.start, f.experiments, how)
		if err != nil {
			return nil, err
		}
		r.watcher = f.watcher
		cost := r.minimise()
		if err := f.watcher.ctx.Err(); err != nil {
			return nil, err
		}
		if !finite(cost) {
			return nil, fmt.Errorf("cannot refine: even at θ = 0 the free-run error is %w; "+
				"check the terms, the limits and the data's units", ht.ErrNotFinite)
		}
		if refined := r.model(); f.isSafe(refined) {
			return refined, nil
		}
	}
	return nil, nil
}

// promisingDescents returns those that do no worse than the start in cross-validation, in
// order of preference. Without enough data for that, it returns the plain one.
func (f *refinement) promisingDescents() ([]descent, error) {
	if longest(f.experiments) < shortestStretch(f.start.Lag()) {
		return []descent{f.plain}, nil
	}
	v, err := newValidator(f.experiments, f.start.Lag())
	if err != nil {
		return nil, err
	}
	several := f.plain
	several.length = v.shortRun()
	estimated := several
	estimated.estimated = true
	descents := []descent{f.plain, several, estimated, several.brief()}

	var starts [folds]*Model
	var before foldErrors
	for i := range starts {
		starts[i] = f.startOf(v.folds[i])
		before[i] = v.heldOutNRMSE(starts[i], i, 0)
	}
	after, err := f.crossValidate(v, starts, descents)
	if err != nil {
		return nil, err
	}

	var order []int
	for i := range descents {
		after[i] = v.scored(after[i])
		if after[i].mean() <= v.scored(before).mean() {
			order = append(order, i)
		}
	}
	var promising []descent
	for len(order) > 0 {
		least := slices.MinFunc(order, func(i, j int) int { return after[i].compare(after[j]) })
		first := slices.IndexFunc(order, func(i int) bool {
			return v.aboutAsGood(after[i], after[least])
		})
		promising = append(promising, descents[order[first]])
		order = slices.Delete(order, first, first+1)
	}
	return promising, nil
}

// startOf returns the model from which a fold refines. A start that fits that fold's rows
// as well as least squares does was presumably fitted to all the rows, and so has seen what
// the fold holds out. The fold's own least squares then stands in for it.
func (f *refinement) startOf(one fold) *Model {
	const asWell = 1.05
	own := f.start.clone()
	options := FitOptions{LeastSquares: true, Integrator: f.plain.integrator}
	for output, e := range own.Equations {
		best, estimate, err := fitOutput(e.Terms, output, options, one.sample, watcher{})
		if err != nil {
			return f.start
		}
		p, err := f.start.oneStep(output, one.sample)
		if err != nil || p.score().RMSE > asWell*estimate.leastRMSE {
			return f.start
		}
		own.Equations[output].Theta = best.Theta
	}
	return own
}

// crossValidate returns the held-out errors of each descent from the folds' starts.
func (f *refinement) crossValidate(
	v *validator, starts [folds]*Model, descents []descent,
) ([]foldErrors, error) {
	errs := make([]foldErrors, len(descents))
	jobs := len(descents) * folds
	progress := f.watcher.progress
	jobDone := parallel.Counter(func(done int) { progress.report("refining", done, jobs) })
	err := parallel.For(f.watcher.ctx, jobs, 0, func(job int) error {
		i := job / folds
		fold := job % folds
		var refined *Model
		r, err := newRefiner(starts[fold], v.folds[fold].sample, descents[i].quick())
		if err == nil {
			r.watcher = watcher{ctx: f.watcher.ctx}
			r.minimise()
			refined = r.model()
		}
		errs[i][fold] = v.heldOutNRMSE(refined, fold, 0)
		jobDone()
		return nil
	})
	return errs, err
}

// isSafe reports whether a refined model has gained no unstable pole, and is not clearly
// worse than the start in runs from samples at which no fit began.
func (f *refinement) isSafe(refined *Model) bool {
	const clearlyWorse = 1.5 // in the sum of squares; so few runs are a rough measure
	if refined.grows(longest(f.experiments)) && !f.start.grows(longest(f.experiments)) {
		return false
	}
	fresh := freshStarts(f.experiments, f.start.Lag())
	before, err := newRunner(f.start, fresh, shooting{})
	if err != nil {
		return true // the data has no later start
	}
	after, err := newRunner(refined, fresh, shooting{})
	return err == nil && after.cost() <= clearlyWorse*before.cost()
}

// freshStarts returns what follows a seventh, two sevenths and three sevenths of each
// experiment. No way of refining starts a run at those samples.
func freshStarts(experiments []Data, lag int) []Data {
	var tails []Data
	for _, d := range experiments {
		for sevenths := 1; sevenths <= 3; sevenths++ {
			tails = append(tails, d.Slice(sevenths*d.Len()/7, d.Len()))
		}
	}
	return longerThan(lag, tails)
}
