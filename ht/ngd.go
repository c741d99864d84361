package ht

import (
	"math"
	"slices"

	"github.com/hotune/hotune/internal/vec"
)

// NGD is normalised gradient descent, stable for 0 < α < 2:
//
//	θ ← θ − α∇L(θ)/N
type NGD struct {
	alpha float64
	theta []float64
	size  float64 // a bound on the elements of θ; see overflow.go
}

// NewNGD returns NGD for n parameters with step size α > 0. It fails with
// [ErrGain] for another α, and as [Initial] describes for a bad n or start.
func NewNGD(n int, alpha float64, start ...Initial) (*NGD, error) {
	theta, _, err := startingState(n, start)
	if err != nil {
		return nil, err
	}
	if err := checkPositive("α", alpha); err != nil {
		return nil, err
	}
	return &NGD{alpha: alpha, theta: theta, size: unknownSize}, nil
}

// Step implements [Tuner].
func (t *NGD) Step(phi []float64, y float64) (float64, error) {
	if len(phi) != len(t.theta) {
		return 0, lengthError("φ", len(phi), len(t.theta))
	}
	phiTheta, phiPhi := vec.Dots2(phi, t.theta)
	norm := 1 + phiPhi
	e := phiTheta - y

	// −α∇L(θ)/N = aφ.
	a := -t.alpha / norm * e

	if !t.safeByBound(a, norm) && !t.safeByElement(phi, a, norm) {
		return 0, stepError(phi, y)
	}
	vec.AddScaled(phi, t.theta, a)
	return e, nil
}

// safeByBound advances the running bound by a move of aφ, and reports whether the
// bound alone shows that the move cannot overflow.
func (t *NGD) safeByBound(a, norm float64) bool {
	t.size = boundAfter(t.size, a, norm)
	return t.size < vec.SafeSize
}

// safeByElement decides element by element what safeByBound could not, and renews the bound.
func (t *NGD) safeByElement(phi []float64, a, norm float64) bool {
	var size float64
	for i, p := range phi {
		size = max(size, math.Abs(t.theta[i])+math.Abs(a*p))
	}
	if !finite(size) || !finite(norm) {
		return false
	}
	t.size = size
	return true
}

// Theta returns a copy of θ.
func (t *NGD) Theta() []float64 { return slices.Clone(t.theta) }

// Adjust implements [Adjustable].
func (t *NGD) Adjust(change func([]float64)) {
	change(t.theta)
	t.size = unknownSize
}
