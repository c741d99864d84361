package freerun

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/linalg"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/watch"
)

// Method is one way to refine.
type Method struct {
	Shooting
	Integrator bool    // whether each output keeps the sum of its own linear weights
	Iterations int     // at most this many
	Tolerance  float64 // it stops at a step that gains less than this fraction
	damping    float64 // of the first step; 0 for hardly any
}

// Refiner minimises its runner's cost by the method of Levenberg and Marquardt. Its
// parameters are the weights of the terms, followed by any offsets of the starts.
type Refiner struct {
	*Runner
	method  Method
	start   *model.Model
	basis   basis
	damping float64 // near 0 for a Gauss–Newton step; large for a short one downhill
	MaxWork int64   // it takes no step that would bring its work beyond this; 0 for no limit
	Watcher watch.Watcher
}

// NewRefiner returns a refiner at the model's weights. It fails if the model does not suit
// the data.
func NewRefiner(m *model.Model, experiments []dataset.Data, how Method) (*Refiner, error) {
	runs, err := NewRunner(m, experiments, how.Shooting)
	if err != nil {
		return nil, err
	}
	r := &Refiner{Runner: runs, method: how, start: m}
	r.basis = newBasis(runs, how.Integrator)
	return r, nil
}

// Model returns a new model with the present weights.
func (r *Refiner) Model() *model.Model {
	m := r.start.Clone()
	for output, o := range r.Outputs {
		floats.MulTo(m.Equations[output].Theta, r.Weights[o.From:o.To], r.Signs[o.From:o.To])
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

// Minimise steps downhill until no step helps, one gains too little, or the work is
// cancelled. It returns the cost, which is +Inf if no start was found that does not diverge.
func (r *Refiner) Minimise() float64 {
	cost := r.shrinkUntilFinite()
	if !series.Finite(cost) {
		return cost
	}
	r.damping = max(r.method.damping, firstDamping)
	for iteration := range r.method.Iterations {
		if r.Watcher.At("refining", iteration, r.method.Iterations) != nil {
			break
		}
		if r.MaxWork > 0 && r.Work+r.lineariseWork(0) > r.MaxWork {
			break
		}
		previous := cost
		cost = r.descend(cost)
		if previous-cost <= r.method.Tolerance*previous {
			break
		}
	}
	return cost
}

// shrinkUntilFinite shrinks the weights until they do not diverge, and returns their cost. It first
// spares the linear terms, which seldom cause a runaway, and it always spares an integrator.
func (r *Refiner) shrinkUntilFinite() float64 {
	cost := r.Cost()
	if series.Finite(cost) {
		return cost
	}
	start := slices.Clone(r.Weights)
	for _, sparesLinear := range []bool{true, false} {
		for _, shrink := range []float64{0.99, 0.95, 0.8, 0.5, 0} {
			for i, t := range r.Terms {
				_, isLinear := t.Linear()
				if !sparesLinear || !isLinear {
					r.Weights[i] = shrink * start[i]
				}
			}
			r.basis.restoreIntegrators(r.Weights)
			cost = r.Cost()
			if series.Finite(cost) {
				return cost
			}
		}
	}
	return cost
}

// descend tries ever more damped steps from the present parameters, whose cost is given, and
// takes the first that lowers it. It returns the cost at which it ends.
func (r *Refiner) descend(cost float64) float64 {
	equations := r.Linearise(nil)
	weights := slices.Clone(r.Weights)
	offsets := slices.Clone(r.offsets)
	for r.damping <= mostDamping {
		trial := r.tryStep(equations, weights, offsets)
		r.damping *= dampingRise
		if trial < cost {
			r.damping = max(r.damping/dampingFall, leastDamping)
			return trial
		}
	}
	copy(r.Weights, weights)
	copy(r.offsets, offsets)
	return cost
}

// tryStep moves one step from the given parameters, at the present damping. It returns the
// cost there, or +Inf if the step cannot be computed.
func (r *Refiner) tryStep(equations *linalg.Normal, weights, offsets []float64) float64 {
	step, ok := equations.Solve(r.damping)
	r.Work += int64(len(step) * len(step) * len(step) / 4)
	if !ok {
		return math.Inf(1)
	}
	r.basis.undo(step)
	floats.SubTo(r.Weights, weights, step[:len(weights)])
	floats.SubTo(r.offsets, offsets, step[len(weights):])
	return r.Cost()
}

// Coarse returns the descent as a search makes it, less thoroughly.
func (d Method) Coarse() Method {
	d.Iterations = min(d.Iterations, 25)
	d.Tolerance = 3e-4
	return d
}

// EarlyStopped returns a descent that stops after a few short steps. Those move θ only where the
// data is clear, so they regularise it towards its start.
func (d Method) EarlyStopped() Method {
	d.Iterations = min(d.Iterations, 3)
	d.damping = 0.1
	return d
}
