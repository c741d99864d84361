package ht

import (
	"math"
	"slices"

	"github.com/hotune/hotune/internal/vec"
)

// highOrder is the state that HB and NA share. Every gradient is a multiple of
// φ, so both laws find two scalars a and b and then make the same move:
//
//	θ ← θ − β(θ − ϑ) + aφ
//	ϑ ← ϑ + bφ
//
// Where the processor allows, one kernel makes the whole step. The laws as written
// in Go are used elsewhere, and for a step that the kernel cannot show to be finite.
type highOrder struct{ state vec.Momentum }

// newHighOrder returns the state of a law for which a = −γ·lead·e/N.
func newHighOrder(n int, beta, gamma, lead float64, start []Initial) (highOrder, error) {
	theta, vartheta, err := startingState(n, start)
	if err != nil {
		return highOrder{}, err
	}
	if err := checkPositive("β", beta); err != nil {
		return highOrder{}, err
	}
	if err := checkPositive("γ", gamma); err != nil {
		return highOrder{}, err
	}
	state := vec.NewMomentum(n, beta, gamma, lead)
	copy(state.Theta, theta)
	copy(state.Vartheta, vartheta)
	state.Measure()
	return highOrder{state: state}, nil
}

// retry runs the kernel again, with an exact bound in place of the running one. Whether
// the kernel makes a step, and so how it is rounded, then depends on the
// estimates and the sample alone. A resumed run needs that, since the bound is not stored.
func (t *highOrder) retry(phi []float64, y float64) (e float64, ok bool) {
	t.state.Measure()
	return t.state.Step(phi, y)
}

// safeByBound advances the running bound by a move of cφ, and reports whether the
// bound alone shows that the move cannot overflow.
func (t *highOrder) safeByBound(c, norm float64) bool {
	t.state.Size = boundAfter(t.state.Size*t.state.Stretch, c, norm)
	return t.state.Size < vec.SafeSize
}

// safeByElement decides element by element what safeByBound could not, and renews the bound.
func (t *highOrder) safeByElement(phi []float64, a, b, norm float64) bool {
	var size float64
	for i, p := range phi {
		mixed := t.state.Theta[i] - t.state.Beta*(t.state.Theta[i]-t.state.Vartheta[i])
		thetaSize := math.Abs(mixed) + math.Abs(a*p)
		varthetaSize := math.Abs(t.state.Vartheta[i]) + math.Abs(b*p)
		size = max(size, thetaSize, varthetaSize)
	}
	if !finite(size) || !finite(norm) {
		return false
	}
	t.state.Size = size
	return true
}

// Theta returns a copy of θ.
func (t *highOrder) Theta() []float64 { return slices.Clone(t.state.Theta) }

// Vartheta returns a copy of ϑ.
func (t *highOrder) Vartheta() []float64 { return slices.Clone(t.state.Vartheta) }

// Adjust implements [Adjustable].
func (t *highOrder) Adjust(change func([]float64)) {
	change(t.state.Theta)
	change(t.state.Vartheta)
	t.state.Measure()
}
