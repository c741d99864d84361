package ht

import (
	"slices"

	"github.com/hotune/hotune/internal/vec"
)

// NLMS is normalised least mean squares, stable for 0 < α < 2:
//
//	θ ← θ − α·e·φ/(ε + ‖φ‖²)
//
// With ε = 1 it is [NGD]. With ε far below ‖φ‖² its speed does not depend on the units of
// φ, but a sample with a small φ passes much of its noise to θ. A φ of zero leaves θ as it is.
type NLMS struct {
	alpha, epsilon float64
	theta          boundedVector
}

// NewNLMS returns NLMS for n parameters with step size α > 0 and regularisation ε ≥ 0. It
// fails with [ErrGain] for other gains, and as [Initial] describes for a bad n or start.
func NewNLMS(n int, alpha, epsilon float64, start ...Initial) (*NLMS, error) {
	theta, _, err := startingState(n, start)
	if err != nil {
		return nil, err
	}
	if err := checkPositive("α", alpha); err != nil {
		return nil, err
	}
	if err := checkNotNegative("ε", epsilon); err != nil {
		return nil, err
	}
	return &NLMS{alpha: alpha, epsilon: epsilon, theta: newBoundedVector(theta)}, nil
}

// Step implements [Tuner].
func (t *NLMS) Step(phi []float64, y float64) (float64, error) {
	theta := &t.theta
	if len(phi) != len(theta.values) {
		return 0, lengthError("φ", len(phi), len(theta.values))
	}
	phiTheta, phiPhi := vec.Dots2(phi, theta.values)
	e := phiTheta - y

	// −α·e·φ/(ε + ‖φ‖²) = aφ.
	var gain float64
	if phiPhi > 0 {
		gain = t.alpha / (t.epsilon + phiPhi)
	}
	a := -gain * e

	norm := 1 + phiPhi
	if !theta.safeByBound(a, norm) && !theta.safeByElement(phi, a, norm) {
		return 0, stepError(phi, y)
	}
	vec.AddScaled(phi, theta.values, a)
	return e, nil
}

// Theta returns a copy of θ.
func (t *NLMS) Theta() []float64 { return slices.Clone(t.theta.values) }

// Adjust implements [Adjustable].
func (t *NLMS) Adjust(change func([]float64)) { t.theta.adjust(change) }
