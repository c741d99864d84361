package ht

import (
	"slices"

	"github.com/hotune/hotune/internal/vec"
)

// NGD is normalised gradient descent, stable for 0 < α < 2:
//
//	θ ← θ − α∇L(θ)/N
type NGD struct {
	alpha float64
	theta boundedVector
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
	return &NGD{alpha: alpha, theta: newBoundedVector(theta)}, nil
}

// Step implements [Tuner].
func (t *NGD) Step(phi []float64, y float64) (float64, error) {
	theta := &t.theta
	if len(phi) != len(theta.values) {
		return 0, lengthError("φ", len(phi), len(theta.values))
	}
	phiTheta, phiPhi := vec.Dots2(phi, theta.values)
	norm := 1 + phiPhi
	e := phiTheta - y

	// −α∇L(θ)/N = aφ.
	a := -t.alpha / norm * e

	if !theta.safeByBound(a, norm) && !theta.safeByElement(phi, a, norm) {
		return 0, stepError(phi, y)
	}
	vec.AddScaled(phi, theta.values, a)
	return e, nil
}

// Theta returns a copy of θ.
func (t *NGD) Theta() []float64 { return slices.Clone(t.theta.values) }

// Adjust implements [Adjustable].
func (t *NGD) Adjust(change func([]float64)) { t.theta.adjust(change) }
