package ht

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Robustness holds three classical guards against noise and drift. All lie
// outside the paper's theorems: with any of them θ need not reach θ*, and the
// certified rates do not apply.
//
// The fields describe the plain guards, which suit a law with a constant gain. The gain
// of an [RLS] can decay to zero, and the plain guards would then outweigh its data.
// So they become part of its least-squares problem:
//
//   - Leakage adds σφᵢ²(θᵢ − Priorᵢ)² to each sample's cost, for every i. That biases
//     a parameter by about the share σ in any units, or more if columns are nearly
//     dependent, and costs O(n³) a step. A parameter whose column is zero leaks as
//     the field describes.
//   - Bounds move θ to the point within them that fits the past data best, so the
//     other parameters make up for one that is held on a bound.
//   - A sample in the dead zone changes nothing: RLS neither forgets nor leaks.
//
// To give an RLS the plain guards, pass it to [Robust] as struct{ Adjustable }{rls}.
// The result cannot be saved.
//
// A [Kalman] filter is kept within bounds as RLS is, at a cost of O(n³) in each step that
// leaves them. Its leakage is the plain one, which outweighs the data if its drift is zero.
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
// It copies the guards' slices. The result is a [HighOrder] if the tuner is one,
// and can be saved if the tuner can.
//
// Robust fails if the tuner is nil or not Adjustable, with [ErrLength] if a slice
// is not as long as θ, with [ErrNotFinite] if one holds a NaN or a misplaced
// infinity, and with [ErrGain] if a guard is out of range or the bounds cross.
func Robust(tuner Tuner, guards Robustness) (Tuner, error) {
	return newRobust(tuner, guards, false)
}

// newRobust is [Robust]. If plain is set, an RLS is guarded like any other law.
func newRobust(tuner Tuner, guards Robustness, plain bool) (Tuner, error) {
	law, err := withChecks(tuner)
	if err != nil {
		return nil, err
	}
	inner, ok := tuner.(Adjustable)
	if !ok {
		return nil, fmt.Errorf("cannot guard a %T: it has no Adjust method", tuner)
	}
	n := len(law.Theta())
	guards.Prior = withDefault(guards.Prior, n, 0)
	guards.Lower = withDefault(guards.Lower, n, -math.MaxFloat64)
	guards.Upper = withDefault(guards.Upper, n, math.MaxFloat64)
	if err := guards.check(n); err != nil {
		return nil, err
	}

	r := &robust{inner: inner, law: law, guards: guards, theta: make([]float64, n)}
	r.readTheta = r.copyFirst
	r.constrain = r.leakAndClamp
	if rls, ok := tuner.(*RLS); ok && !plain {
		r.law = guardedRLS{
			RLS:        rls,
			guards:     &r.guards,
			projection: newProjection(guards.Lower, guards.Upper),
		}
		r.constrain = func([]float64) {} // the law does it
	}
	if filter, ok := tuner.(*Kalman); ok {
		bounds := newKalmanBounds(filter, guards.Lower, guards.Upper)
		r.constrain = func(theta []float64) {
			r.leak(theta)
			bounds.project(theta)
		}
	}
	offered := 0
	inner.Adjust(func(estimate []float64) {
		offered++
		if len(estimate) != n {
			err = lengthError("an estimate that Adjust offers", len(estimate), n)
			return
		}
		guards.clamp(estimate)
	})
	if err != nil {
		return nil, err
	}
	if offered == 0 {
		return nil, fmt.Errorf("cannot guard a %T: its Adjust method offers no estimate", tuner)
	}
	if highOrder, ok := tuner.(HighOrder); ok {
		return robustHighOrder{robust: r, highOrder: highOrder}, nil
	}
	return r, nil
}

// withDefault copies x, or repeats the default. An infinity on the default's side
// becomes the default, which JSON can hold.
func withDefault(x []float64, n int, byDefault float64) []float64 {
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
	if err := checkNotNegative("the dead zone", g.DeadZone); err != nil {
		return err
	}
	if !finite(g.Leakage) || g.Leakage < 0 || g.Leakage >= 1 {
		return fmt.Errorf("%w: the leakage is %v, want 0 ≤ σ < 1", ErrGain, g.Leakage)
	}
	if err := checkVector("Prior", g.Prior, n); err != nil {
		return err
	}
	if err := checkVector("Lower", g.Lower, n); err != nil {
		return err
	}
	if err := checkVector("Upper", g.Upper, n); err != nil {
		return err
	}
	for i, lower := range g.Lower {
		if lower > g.Upper[i] {
			return fmt.Errorf("%w: Lower[%d] = %v is above Upper[%d] = %v",
				ErrGain, i, lower, i, g.Upper[i])
		}
	}
	return nil
}

// hasLeakageOrBounds is for guards whose defaults have been filled in.
func (g Robustness) hasLeakageOrBounds() bool {
	hasLower := slices.Max(g.Lower) > -math.MaxFloat64
	hasUpper := slices.Min(g.Upper) < math.MaxFloat64
	return g.Leakage > 0 || hasLower || hasUpper
}

func (g Robustness) clamp(x []float64) {
	for i := range x {
		x[i] = min(max(x[i], g.Lower[i]), g.Upper[i])
	}
}

// robust is a guarded tuner.
type robust struct {
	inner  Adjustable
	law    Tuner // inner, with checks if it is a user's and with its own guards if it is RLS
	guards Robustness

	// These are copyFirst and leakAndClamp, bound once so that a step allocates nothing.
	readTheta, constrain func(estimate []float64)

	theta    []float64 // where copyFirst puts θ
	hasTheta bool
}

func (r *robust) Step(phi []float64, y float64) (float64, error) {
	e, inside := r.insideDeadZone(phi, y)
	if !inside {
		var err error
		e, err = r.law.Step(phi, y)
		if err != nil {
			return 0, err
		}
	}
	r.inner.Adjust(r.constrain)
	return e, nil
}

// insideDeadZone is false for a bad sample, which the law then refuses.
func (r *robust) insideDeadZone(phi []float64, y float64) (e float64, inside bool) {
	if r.guards.DeadZone == 0 || len(phi) != len(r.theta) || !finite(floats.Dot(phi, phi)) {
		return 0, false
	}
	r.refreshTheta()
	e = floats.Dot(phi, r.theta) - y
	return e, math.Abs(e) <= r.guards.DeadZone
}

// CopyTheta copies θ into dst. Unlike Theta, it allocates nothing.
func (r *robust) CopyTheta(dst []float64) {
	r.refreshTheta()
	copy(dst, r.theta)
}

func (r *robust) refreshTheta() {
	r.hasTheta = false
	r.inner.Adjust(r.readTheta)
}

// copyFirst copies the first estimate that Adjust offers, which is θ.
func (r *robust) copyFirst(estimate []float64) {
	if !r.hasTheta {
		copy(r.theta, estimate)
		r.hasTheta = true
	}
}

func (r *robust) leakAndClamp(estimate []float64) {
	r.leak(estimate)
	r.guards.clamp(estimate)
}

func (r *robust) leak(estimate []float64) {
	leakage := r.guards.Leakage
	for i, prior := range r.guards.Prior {
		estimate[i] = (1-leakage)*estimate[i] + leakage*prior
	}
}

func (r *robust) Theta() []float64 { return r.law.Theta() }

type robustHighOrder struct {
	*robust
	highOrder HighOrder
}

func (r robustHighOrder) Vartheta() []float64 { return slices.Clone(r.highOrder.Vartheta()) }
