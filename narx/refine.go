package narx

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/linalg"
)

// RefineOptions adjusts [Refine].
type RefineOptions struct {
	Iterations int      // at most this many; default 100
	Integrator bool     // whether to give each output an exact one; see [FitOptions]
	Progress   Progress // may be nil
}

// Refine returns a new model with the θ that locally minimises the free-run error
// on the experiments, by Levenberg–Marquardt from the given θ. This removes the
// bias that measurement noise gives one-step estimates. Outputs are weighted by
// their standard deviations. A start that diverges is shrunk until it does not.
//
// A plant that is unstable, and was measured under feedback, has no right model that runs
// free. So Refine returns θ unchanged if the given model is unstable, predicts better one
// step ahead than the refined one, and either leaves white errors there or has no refined
// rival with a free-run fit of 50%. [Model.Check] warns of such a model.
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
	refined, _, err := refine(ctx, m, options, experiments)
	return refined, err
}

// refine also reports whether it has declined to change θ.
func refine(
	ctx context.Context, m *Model, options RefineOptions, experiments []Data,
) (refined *Model, declined bool, err error) {
	const (
		defaultIterations = 100
		tolerance         = 1e-8
	)
	iterations := options.Iterations
	if iterations < 0 {
		return nil, false, fmt.Errorf(
			"the number of iterations is %d, and cannot be negative", iterations)
	}
	if iterations == 0 {
		iterations = defaultIterations
	}
	r, err := newRefiner(m, experiments)
	if err != nil {
		return nil, false, err
	}
	r.watcher = watcher{ctx: ctx, progress: options.Progress}
	cost := r.minimise(iterations, tolerance)
	if err := ctx.Err(); err != nil {
		return nil, false, err
	}
	if !finite(cost) {
		return nil, false, fmt.Errorf("cannot refine: even at θ = 0 the free-run error is %w; "+
			"check the terms, the limits and the data's units", ht.ErrNotFinite)
	}
	refined = r.model()
	declined = spoils(m, refined, experiments)
	if declined {
		for output, e := range m.Equations {
			copy(refined.Equations[output].Theta, e.Theta)
		}
	}
	refined.SampleTime = m.SampleTime
	if refined.SampleTime == 0 {
		refined.SampleTime = sampleTimeOf(experiments)
	}
	return refined, declined, nil
}

// refiner minimises the cost, the weighted sum of squared free-run errors, by changing
// its simulator's weights.
//
// Only the active terms take part, and the others stay at zero. [Refine] has all terms
// active; [Auto] starts with a few and activates more, one at a time.
type refiner struct {
	*simulator
	inputs      []string // the model's names for them
	experiments []Data
	simulated   [][][]float64 // by experiment and output, for the weights last tried
	deviations  []float64     // what each output's errors are divided by
	order       []int         // the indices of all terms, the active ones first
	active      int           // how many are active
	damping     float64       // near 0 for a Gauss–Newton step; large for a short one downhill
	watcher     watcher
}

// newRefiner returns a refiner with every term active, at weights that do not diverge
// if shrinking can find such.
func newRefiner(m *Model, experiments []Data) (*refiner, error) {
	s, err := m.simulatorFor(experiments...)
	if err != nil {
		return nil, err
	}
	r := &refiner{
		simulator:   s,
		inputs:      m.Inputs,
		experiments: experiments,
		deviations:  outputDeviations(experiments),
		active:      len(s.terms),
	}
	for term := range s.terms {
		r.order = append(r.order, term)
	}
	for _, d := range experiments {
		r.simulated = append(r.simulated, cloneChannels(d.Y))
	}
	start := slices.Clone(r.weights)
	for _, shrink := range []float64{1, 0.99, 0.95, 0.8, 0.5, 0} {
		floats.ScaleTo(r.weights, shrink, start)
		if finite(r.cost()) {
			break
		}
	}
	return r, nil
}

// outputDeviations returns each output's standard deviation, or 1 for a constant.
func outputDeviations(experiments []Data) []float64 {
	var deviations []float64
	for output := range experiments[0].Y {
		spread := deviation(outputSamples(experiments, output))
		if spread == 0 {
			spread = 1
		}
		deviations = append(deviations, spread)
	}
	return deviations
}

// model returns a new model of the active terms at their present weights.
func (r *refiner) model() *Model {
	m := &Model{Inputs: slices.Clone(r.inputs)}
	for _, o := range r.outputs {
		m.Outputs = append(m.Outputs, o.name)
		m.Equations = append(m.Equations, Equation{Limits: o.limits.clone()})
	}
	for _, term := range sorted(r.order[:r.active]) {
		e := &m.Equations[r.outputOf(term)]
		e.Terms = append(e.Terms, r.terms[term])
		e.Theta = append(e.Theta, r.weights[term]*r.signs[term])
	}
	return m
}

// outputOf returns the output in whose equation a term is.
func (r *refiner) outputOf(term int) int {
	output := 0
	for term >= r.outputs[output].to {
		output++
	}
	return output
}

// cost simulates with the present weights and returns the weighted sum of squared
// errors, or +Inf if a run diverges.
func (r *refiner) cost() float64 {
	var sum float64
	for i, d := range r.experiments {
		simulated := r.simulated[i]
		r.bind(d.U, simulated)
		if err := r.run(simulated, nil, r.lag, d.Len()); err != nil {
			return math.Inf(1)
		}
		for output, y := range simulated {
			var squares float64
			for k, measured := range d.Y[output] {
				e := y[k] - measured
				squares += e * e
			}
			sum += squares / r.variance(output)
		}
	}
	return sum
}

func (r *refiner) variance(output int) float64 {
	return r.deviations[output] * r.deviations[output]
}

// The damping of Levenberg–Marquardt rises tenfold with every trial step, and falls a
// hundredfold after one that succeeds.
const (
	firstDamping = 1e-6
	leastDamping = 1e-14
	mostDamping  = 1e6
	dampingRise  = 10
	dampingFall  = 100
)

// minimise steps downhill until no step helps, one gains less than the given fraction,
// or the work is cancelled. It returns the cost, and
// leaves the simulation of the final weights in place.
func (r *refiner) minimise(iterations int, tolerance float64) float64 {
	cost := r.cost()
	r.damping = firstDamping
	for iteration := range iterations {
		if r.watcher.at("refining", iteration, iterations) != nil {
			break
		}
		lower, found := r.descend(cost)
		if !found {
			return r.cost() // the last simulation was of a step that failed
		}
		if cost-lower < tolerance*cost {
			return lower
		}
		cost = lower
	}
	return cost
}

// descend tries ever more damped steps from the present weights, whose cost is given,
// and takes the first that lowers it. If none does, it leaves the weights as they were.
func (r *refiner) descend(cost float64) (lower float64, found bool) {
	equations := r.linearise(r.active)
	start := slices.Clone(r.weights)
	for r.damping <= mostDamping {
		trial := r.tryStep(equations, start)
		r.damping *= dampingRise
		if trial < cost {
			r.damping = max(r.damping/dampingFall, leastDamping)
			return trial, true
		}
	}
	copy(r.weights, start)
	return cost, false
}

// tryStep moves the active weights one step from start, at the present damping. It
// returns their cost, or +Inf if the step cannot be computed.
func (r *refiner) tryStep(equations *linalg.Normal, start []float64) float64 {
	step, ok := equations.Solve(r.damping)
	if !ok {
		return math.Inf(1)
	}
	for j, term := range r.order[:r.active] {
		r.weights[term] = start[term] - step[j]
	}
	return r.cost()
}

// activateBest makes active the term that would lower the cost most, by the
// linearised problem. It reports false if no term is independent of the active ones.
func (r *refiner) activateBest() bool {
	position, found := r.linearise(len(r.order)).BestCandidate()
	if found {
		r.activate(position)
	}
	return found
}

// activate makes the term at a position of r.order active.
func (r *refiner) activate(position int) {
	r.order[r.active], r.order[position] = r.order[position], r.order[r.active]
	r.active++
}
