package narx

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/linalg"
)

// descent is one way to refine.
type descent struct {
	shooting
	integrator bool    // whether each output keeps the sum of its own linear weights
	iterations int     // at most this many
	tolerance  float64 // it stops at a step that gains less than this fraction
	damping    float64 // of the first step; 0 for hardly any
}

// refiner minimises its runner's cost by the method of Levenberg and Marquardt. Its
// parameters are the weights of the terms, followed by any offsets of the starts.
type refiner struct {
	*runner
	descent  descent
	start    *Model
	basis    basis
	damping  float64 // near 0 for a Gauss–Newton step; large for a short one downhill
	mostWork int64   // it takes no step that would bring its work beyond this; 0 for no limit
	watcher  watcher
}

// newRefiner returns a refiner at the model's weights. It fails if the model does not suit
// the data.
func newRefiner(m *Model, experiments []Data, how descent) (*refiner, error) {
	runs, err := newRunner(m, experiments, how.shooting)
	if err != nil {
		return nil, err
	}
	r := &refiner{runner: runs, descent: how, start: m}
	r.basis = newBasis(runs, how.integrator)
	return r, nil
}

// model returns a new model with the present weights.
func (r *refiner) model() *Model {
	m := r.start.clone()
	for output, o := range r.outputs {
		floats.MulTo(m.Equations[output].Theta, r.weights[o.from:o.to], r.signs[o.from:o.to])
	}
	return m
}

// The damping rises tenfold with every trial step, and falls a hundredfold after one that
// succeeds.
const (
	firstDamping = 1e-6
	leastDamping = 1e-14
	mostDamping  = 1e6
	dampingRise  = 10
	dampingFall  = 100
)

// minimise steps downhill until no step helps, one gains too little, or the work is
// cancelled. It returns the cost, which is +Inf if no start was found that does not diverge.
func (r *refiner) minimise() float64 {
	cost := r.rescue()
	if !finite(cost) {
		return cost
	}
	r.damping = max(r.descent.damping, firstDamping)
	for iteration := range r.descent.iterations {
		if r.watcher.at("refining", iteration, r.descent.iterations) != nil {
			break
		}
		if r.mostWork > 0 && r.work+r.lineariseWork(0) > r.mostWork {
			break
		}
		previous := cost
		cost = r.descend(cost)
		if previous-cost <= r.descent.tolerance*previous {
			break
		}
	}
	return cost
}

// rescue shrinks the weights until they do not diverge, and returns their cost. It first
// spares the linear terms, which seldom cause a runaway, and it always spares an integrator.
func (r *refiner) rescue() float64 {
	cost := r.cost()
	if finite(cost) {
		return cost
	}
	start := slices.Clone(r.weights)
	for _, sparesLinear := range []bool{true, false} {
		for _, shrink := range []float64{0.99, 0.95, 0.8, 0.5, 0} {
			for i, t := range r.terms {
				_, isLinear := t.linear()
				if !sparesLinear || !isLinear {
					r.weights[i] = shrink * start[i]
				}
			}
			r.basis.restoreIntegrators(r.weights)
			cost = r.cost()
			if finite(cost) {
				return cost
			}
		}
	}
	return cost
}

// descend tries ever more damped steps from the present parameters, whose cost is given, and
// takes the first that lowers it. It returns the cost at which it ends.
func (r *refiner) descend(cost float64) float64 {
	equations := r.linearise(nil)
	weights := slices.Clone(r.weights)
	offsets := slices.Clone(r.offsets)
	for r.damping <= mostDamping {
		trial := r.tryStep(equations, weights, offsets)
		r.damping *= dampingRise
		if trial < cost {
			r.damping = max(r.damping/dampingFall, leastDamping)
			return trial
		}
	}
	copy(r.weights, weights)
	copy(r.offsets, offsets)
	return cost
}

// tryStep moves one step from the given parameters, at the present damping. It returns the
// cost there, or +Inf if the step cannot be computed.
func (r *refiner) tryStep(equations *linalg.Normal, weights, offsets []float64) float64 {
	step, ok := equations.Solve(r.damping)
	r.work += int64(len(step) * len(step) * len(step) / 4)
	if !ok {
		return math.Inf(1)
	}
	r.basis.undo(step)
	floats.SubTo(r.weights, weights, step[:len(weights)])
	floats.SubTo(r.offsets, offsets, step[len(weights):])
	return r.cost()
}

// quick returns the descent as a search makes it, less thoroughly.
func (d descent) quick() descent {
	d.iterations = min(d.iterations, 25)
	d.tolerance = 3e-4
	return d
}

// brief returns a descent that stops after a few short steps. Those move θ only where the
// data is clear, so they regularise it towards its start.
func (d descent) brief() descent {
	d.iterations = min(d.iterations, 3)
	d.damping = 0.1
	return d
}
