package ht

import (
	"cmp"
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
	size  float64 // see safeSize
}

// NewNGD returns NGD for n parameters with step size α > 0.
func NewNGD(n int, alpha float64, start ...Initial) (*NGD, error) {
	theta, _, err := startingState(n, start)
	if err := cmp.Or(err, checkPositive("α", alpha)); err != nil {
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
	e, n := phiTheta-y, 1+phiPhi
	along := -t.alpha / n * e // θ moves by this multiple of φ

	size := grown(t.size, along, n)
	if !(size < safeSize) {
		size = 0
		for i, p := range phi {
			size = max(size, math.Abs(t.theta[i])+math.Abs(along*p))
		}
		if !finite(size) || !finite(n) {
			return 0, refusal(phi, y)
		}
	}
	t.size = size
	vec.AddScaled(phi, t.theta, along)
	return e, nil
}

// Theta returns a copy of θ.
func (t *NGD) Theta() []float64 { return slices.Clone(t.theta) }

// Adjust implements [Adjustable].
func (t *NGD) Adjust(change func([]float64)) {
	change(t.theta)
	t.size = unknownSize
}
