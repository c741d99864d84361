package ht

import (
	"math"

	"github.com/hotune/hotune/internal/vec"
)

// NA is the paper's Nesterov tuner. In the order in which it runs:
//
//	θ̄ = θ − γβ∇L(θ)/N
//	θ ← θ̄ − β(θ̄ − ϑ)
//	ϑ ← ϑ − γ∇L(θ)/N    at the new θ
//
// The paper's theorem covers 0 < β < 1 and 0 < γ ≤ β(2 − β)/(8 + β²).
type NA struct{ highOrder }

// NewNA returns NA for n parameters with gains β > 0 and γ > 0.
func NewNA(n int, beta, gamma float64, start ...Initial) (*NA, error) {
	state, err := newHighOrder(n, beta, gamma, start)
	if err != nil {
		return nil, err
	}
	return &NA{state}, nil
}

// Step implements [Tuner].
func (t *NA) Step(phi []float64, y float64) (float64, error) {
	if len(phi) != len(t.theta) {
		return 0, lengthError("φ", len(phi), len(t.theta))
	}
	phiTheta, phiVartheta, phiPhi := vec.Dots3(phi, t.theta, t.vartheta)
	e, eVartheta, n := phiTheta-y, phiVartheta-y, 1+phiPhi

	gain := -t.gamma / n
	a := gain * (t.beta * (1 - t.beta) * e)            // θ̄ − β(θ̄ − ϑ) is θ − β(θ − ϑ) + aφ
	eNew := (1-t.beta)*e + t.beta*eVartheta + a*phiPhi // its error
	b := gain * eNew                                   // −γ∇L/N there is bφ

	if !t.hasRoom(math.Abs(a)+math.Abs(b), n) && !t.fits(phi, a, b, n) {
		return 0, refusal(phi, y)
	}
	vec.Mix(phi, t.theta, t.vartheta, t.beta, a, b)
	return e, nil
}
