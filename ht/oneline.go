package ht

import (
	"slices"

	"github.com/hotune/hotune/internal/vec"
)

// OneLine is classical momentum, the paper's one-line forms. With the momentum
// m = β̄(θ − θ_previous):
//
//	θ ← θ + m − γ̄∇L(θ)/N        heavy ball
//	θ ← θ + m − γ̄∇L(θ + m)/N    Nesterov
//
// Either can diverge when φ changes. With γ̄ = γβ and β̄ = 1 − β the heavy ball
// runs exactly one sample ahead of [HB].
type OneLine struct {
	law             Law
	beta, gamma     float64
	theta, previous []float64
	next            []float64 // where a step builds the new θ
}

// NewOneLineHB returns the one-line heavy ball with momentum β̄ ≥ 0 and step size γ̄ > 0.
// It fails with [ErrGain] for other gains, and as [Initial] describes for a bad n or start.
func NewOneLineHB(n int, beta, gamma float64, start ...Initial) (*OneLine, error) {
	return newOneLine(LawOneLineHB, n, beta, gamma, start)
}

// NewOneLineNA returns the one-line Nesterov form with momentum β̄ ≥ 0 and step size γ̄ > 0.
// It fails as [NewOneLineHB] does.
func NewOneLineNA(n int, beta, gamma float64, start ...Initial) (*OneLine, error) {
	return newOneLine(LawOneLineNA, n, beta, gamma, start)
}

func newOneLine(law Law, n int, beta, gamma float64, start []Initial) (*OneLine, error) {
	theta, previous, err := startingState(n, start)
	if err != nil {
		return nil, err
	}
	if err := checkPositive("γ̄", gamma); err != nil {
		return nil, err
	}
	if err := checkNotNegative("β̄", beta); err != nil {
		return nil, err
	}
	return &OneLine{
		law:      law,
		beta:     beta,
		gamma:    gamma,
		theta:    theta,
		previous: previous,
		next:     vec.Aligned(n),
	}, nil
}

// Step implements [Tuner].
func (t *OneLine) Step(phi []float64, y float64) (float64, error) {
	if len(phi) != len(t.theta) {
		return 0, lengthError("φ", len(phi), len(t.theta))
	}
	for i, theta := range t.theta {
		t.next[i] = theta + t.beta*(theta-t.previous[i])
	}
	phiTheta, phiAhead, phiPhi := vec.Dots3(phi, t.theta, t.next)
	norm := 1 + phiPhi
	e := phiTheta - y

	// The gradient is taken at θ, or for Nesterov at θ + m.
	eGradient := e
	if t.law == LawOneLineNA {
		eGradient = phiAhead - y
	}
	vec.AddScaled(phi, t.next, -t.gamma/norm*eGradient)

	if !finite(norm) || !finite(e) || !allFinite(t.next) {
		return 0, stepError(phi, y)
	}
	spare := t.previous
	t.previous = t.theta
	t.theta = t.next
	t.next = spare
	return e, nil
}

// Theta returns a copy of θ.
func (t *OneLine) Theta() []float64 { return slices.Clone(t.theta) }

// Adjust implements [Adjustable].
func (t *OneLine) Adjust(change func([]float64)) {
	change(t.theta)
	change(t.previous)
}
