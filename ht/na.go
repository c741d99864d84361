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
	state, err := newHighOrder(n, beta, gamma, beta*(1-beta), start)
	if err != nil {
		return nil, err
	}
	return &NA{highOrder: state}, nil
}

// Step implements [Tuner].
func (t *NA) Step(phi []float64, y float64) (float64, error) {
	s := &t.state
	if len(phi) != len(s.Theta) {
		return 0, lengthError("φ", len(phi), len(s.Theta))
	}
	if s.Fused {
		e, ok := s.Step(phi, y)
		if !ok {
			e, ok = t.retry(phi, y)
		}
		if ok {
			return e, nil
		}
	}

	phiTheta, phiVartheta, phiPhi := vec.Dots3(phi, s.Theta, s.Vartheta)
	norm := 1 + phiPhi
	e := phiTheta - y
	eVartheta := phiVartheta - y
	gain := -s.Gamma / norm

	// The new θ is θ̄ − β(θ̄ − ϑ), which equals θ − β(θ − ϑ) + aφ. Lead is β(1 − β).
	a := gain * (s.Lead * e)

	// Its error gives −γ∇L(θ)/N = bφ.
	eNew := (1-s.Beta)*e + s.Beta*eVartheta + a*phiPhi
	b := gain * eNew

	reach := math.Abs(a) + math.Abs(b)
	if !t.safeByBound(reach, norm) && !t.safeByElement(phi, a, b, norm) {
		return 0, stepError(phi, y)
	}
	vec.Mix(phi, s.Theta, s.Vartheta, s.Beta, a, b)
	return e, nil
}
