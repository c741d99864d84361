package ht

import "github.com/hotune/hotune/internal/vec"

// HB is the paper's heavy-ball tuner. In the order in which it runs:
//
//	θ ← θ − β(θ − ϑ)
//	ϑ ← ϑ − γ∇L(θ)/N    at the new θ
//
// A sample therefore reaches θ one step late. The paper's theorem covers
// 0 < β < 2 and 0 < γ ≤ β(2 − β)/8.
type HB struct{ highOrder }

// NewHB returns HB for n parameters with gains β > 0 and γ > 0. It fails
// with [ErrGain] for other gains, and as [Initial] describes for a bad n or start.
func NewHB(n int, beta, gamma float64, start ...Initial) (*HB, error) {
	state, err := newHighOrder(n, beta, gamma, 0, start)
	if err != nil {
		return nil, err
	}
	return &HB{highOrder: state}, nil
}

// Step implements [Tuner].
func (t *HB) Step(phi []float64, y float64) (float64, error) {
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

	// The new θ is θ − β(θ − ϑ). Its error gives −γ∇L(θ)/N = bφ.
	eNew := (1-s.Beta)*e + s.Beta*eVartheta
	b := -s.Gamma / norm * eNew

	if !t.safeByBound(b, norm) && !t.safeByElement(phi, 0, b, norm) {
		return 0, stepError(phi, y)
	}
	vec.Mix(phi, s.Theta, s.Vartheta, s.Beta, 0, b)
	return e, nil
}
