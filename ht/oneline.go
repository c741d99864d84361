package ht

import (
	"cmp"
	"fmt"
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
	law                   Law
	beta, gamma           float64
	theta, previous, next []float64
}

// NewOneLineHB returns the one-line heavy ball with momentum β̄ ≥ 0 and step size γ̄ > 0.
func NewOneLineHB(n int, beta, gamma float64, start ...Initial) (*OneLine, error) {
	return newOneLine(LawOneLineHB, n, beta, gamma, start)
}

// NewOneLineNA returns the one-line Nesterov form with momentum β̄ ≥ 0 and step size γ̄ > 0.
func NewOneLineNA(n int, beta, gamma float64, start ...Initial) (*OneLine, error) {
	return newOneLine(LawOneLineNA, n, beta, gamma, start)
}

func newOneLine(law Law, n int, beta, gamma float64, start []Initial) (*OneLine, error) {
	theta, previous, err := startingState(n, start)
	if err := cmp.Or(err, checkPositive("γ̄", gamma)); err != nil {
		return nil, err
	}
	if !finite(beta) || beta < 0 {
		return nil, fmt.Errorf("%w: β̄ is %v, want a finite number that is not negative", ErrGain, beta)
	}
	return &OneLine{law, beta, gamma, theta, previous, vec.Aligned(n)}, nil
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
	e, n := phiTheta-y, 1+phiPhi
	eGradient := e
	if t.law == LawOneLineNA {
		eGradient = phiAhead - y
	}
	vec.AddScaled(phi, t.next, -t.gamma/n*eGradient)
	if !finite(n) || !finite(e) || !allFinite(t.next) {
		return 0, refusal(phi, y)
	}
	t.previous, t.theta, t.next = t.theta, t.next, t.previous
	return e, nil
}

// Theta returns a copy of θ.
func (t *OneLine) Theta() []float64 { return slices.Clone(t.theta) }

// Adjust implements [Adjustable].
func (t *OneLine) Adjust(change func([]float64)) {
	change(t.theta)
	change(t.previous)
}
