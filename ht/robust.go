package ht

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Robustness holds three classical guards against noise and drift. All lie
// outside the paper's theorems: with any of them θ need not reach θ*, and the
// certified rates do not apply.
type Robustness struct {
	// DeadZone skips the law's update while |e| ≤ DeadZone. Set it just above
	// the noise. The default, 0, skips nothing.
	DeadZone float64 `json:"dead_zone,omitempty"`
	// Leakage, σ in [0, 1), moves each estimate x to x − σ(x − Prior) after every
	// sample. It bounds the drift of unexcited directions and biases the others.
	// The default, 0, is none.
	Leakage float64 `json:"leakage,omitempty"`
	// Prior is where leakage pulls. The default is zero.
	Prior []float64 `json:"prior,omitempty"`
	// Lower and Upper clamp each estimate, at the start and after every sample.
	// ±Inf leaves a parameter free, as does the default, nil.
	Lower []float64 `json:"lower,omitempty"`
	Upper []float64 `json:"upper,omitempty"`
}

// Robust guards an [Adjustable] tuner, as all the laws here are, and then owns it.
// The result is a [HighOrder] if the tuner is one, and can be saved if the tuner can.
func Robust(tuner Tuner, guards Robustness) (Tuner, error) {
	t, ok := tuner.(Adjustable)
	if !ok {
		return nil, fmt.Errorf("cannot guard a %T: it has no Adjust method", tuner)
	}
	n := len(t.Theta())
	guards.Prior = filled(guards.Prior, n, 0)
	guards.Lower = filled(guards.Lower, n, -math.MaxFloat64)
	guards.Upper = filled(guards.Upper, n, math.MaxFloat64)
	if err := guards.check(n); err != nil {
		return nil, err
	}
	r := &robust{inner: t, guards: guards}
	r.predict = func(x []float64) {
		if !r.predicted { // Adjust offers θ first
			r.prediction, r.predicted = floats.Dot(r.phi, x), true
		}
	}
	r.constrain = func(x []float64) {
		for i := range x {
			x[i] = (1-guards.Leakage)*x[i] + guards.Leakage*guards.Prior[i]
		}
		guards.clamp(x)
	}
	t.Adjust(guards.clamp)
	if highOrder, ok := t.(HighOrder); ok {
		return robustHighOrder{r, highOrder}, nil
	}
	return r, nil
}

// filled copies x, or repeats the default. An infinity on the default's side
// becomes the default, which JSON can hold.
func filled(x []float64, n int, byDefault float64) []float64 {
	if x == nil {
		return slices.Repeat([]float64{byDefault}, n)
	}
	x = slices.Clone(x)
	for i, v := range x {
		if math.IsInf(v, 0) && v*byDefault > 0 {
			x[i] = byDefault
		}
	}
	return x
}

func (g Robustness) check(n int) error {
	if !finite(g.DeadZone) || g.DeadZone < 0 {
		return fmt.Errorf("%w: the dead zone is %v, want a finite number that is not negative", ErrGain, g.DeadZone)
	}
	if !(g.Leakage >= 0 && g.Leakage < 1) {
		return fmt.Errorf("%w: the leakage is %v, want 0 ≤ σ < 1", ErrGain, g.Leakage)
	}
	if err := cmp.Or(checkVector("Prior", g.Prior, n), checkVector("Lower", g.Lower, n), checkVector("Upper", g.Upper, n)); err != nil {
		return err
	}
	for i, lower := range g.Lower {
		if lower > g.Upper[i] {
			return fmt.Errorf("%w: Lower[%d] = %v is above Upper[%d] = %v", ErrGain, i, lower, i, g.Upper[i])
		}
	}
	return nil
}

func (g Robustness) clamp(x []float64) {
	for i := range x {
		x[i] = min(max(x[i], g.Lower[i]), g.Upper[i])
	}
}

type robust struct {
	inner  Adjustable
	guards Robustness

	// The closures are made once, so that a step allocates nothing.
	predict, constrain func([]float64)
	phi                []float64
	prediction         float64
	predicted          bool
}

func (r *robust) Step(phi []float64, y float64) (float64, error) {
	e, inside := r.insideDeadZone(phi, y)
	if !inside {
		var err error
		if e, err = r.inner.Step(phi, y); err != nil {
			return 0, err
		}
	}
	r.inner.Adjust(r.constrain)
	return e, nil
}

// insideDeadZone is false for a bad sample, which the inner tuner then refuses.
func (r *robust) insideDeadZone(phi []float64, y float64) (e float64, inside bool) {
	if r.guards.DeadZone == 0 || len(phi) != len(r.guards.Prior) || !finite(floats.Dot(phi, phi)) {
		return 0, false
	}
	r.phi, r.predicted = phi, false
	r.inner.Adjust(r.predict)
	e = r.prediction - y
	return e, math.Abs(e) <= r.guards.DeadZone
}

func (r *robust) Theta() []float64 { return r.inner.Theta() }

type robustHighOrder struct {
	*robust
	highOrder HighOrder
}

func (r robustHighOrder) Vartheta() []float64 { return r.highOrder.Vartheta() }
