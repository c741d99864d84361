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

// NewNA returns NA for n parameters with gains β > 0 and γ > 0. It fails
// with [ErrGain] for other gains, and as [Initial] describes for a bad n or start.
func NewNA(n int, beta, gamma float64, start ...Initial) (*NA, error) {
	state, err := newHighOrder(n, beta, gamma, start)
	if err != nil {
		return nil, err
	}
	return &NA{highOrder: state}, nil
}

// Step implements [Tuner].
func (t *NA) Step(phi []float64, y float64) (float64, error) {
	if len(phi) != len(t.theta) {
		return 0, lengthError("φ", len(phi), len(t.theta))
	}
	phiTheta, phiVartheta, phiPhi := vec.Dots3(phi, t.theta, t.vartheta)
	norm := 1 + phiPhi
	e := phiTheta - y
	eVartheta := phiVartheta - y
	gain := -t.gamma / norm

	// The new θ is θ̄ − β(θ̄ − ϑ), which equals θ − β(θ − ϑ) + aφ.
	a := gain * (t.beta * (1 - t.beta) * e)

	// Its error gives −γ∇L(θ)/N = bφ.
	eNew := (1-t.beta)*e + t.beta*eVartheta + a*phiPhi
	b := gain * eNew

	reach := math.Abs(a) + math.Abs(b)
	if !t.hasRoom(reach, norm) && !t.fits(phi, a, b, norm) {
		return 0, refusal(phi, y)
	}
	vec.Mix(phi, t.theta, t.vartheta, t.beta, a, b)
	return e, nil
}
