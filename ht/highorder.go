package ht

import (
	"math"
	"slices"
)

// highOrder is the state that HB and NA share. Every gradient is a multiple of
// φ, so both laws find two scalars a and b and then make the same move:
//
//	θ ← θ − β(θ − ϑ) + aφ
//	ϑ ← ϑ + bφ
type highOrder struct {
	beta, gamma     float64
	theta, vartheta []float64
	size            float64 // see safeSize
	stretch         float64 // the most that θ − β(θ − ϑ) can enlarge the state
}

func newHighOrder(n int, beta, gamma float64, start []Initial) (highOrder, error) {
	theta, vartheta, err := startingState(n, start)
	if err != nil {
		return highOrder{}, err
	}
	if err := checkPositive("β", beta); err != nil {
		return highOrder{}, err
	}
	if err := checkPositive("γ", gamma); err != nil {
		return highOrder{}, err
	}
	return highOrder{
		beta:     beta,
		gamma:    gamma,
		theta:    theta,
		vartheta: vartheta,
		size:     unknownSize,
		stretch:  math.Abs(1-beta) + beta,
	}, nil
}

// hasRoom advances the running bound by a move of cφ, and reports whether the
// bound alone shows that the move cannot overflow.
func (t *highOrder) hasRoom(c, norm float64) bool {
	t.size = grown(t.size*t.stretch, c, norm)
	return t.size < safeSize
}

// fits decides element by element what hasRoom could not, and renews the bound.
func (t *highOrder) fits(phi []float64, a, b, norm float64) bool {
	var size float64
	for i, p := range phi {
		mixed := t.theta[i] - t.beta*(t.theta[i]-t.vartheta[i])
		thetaSize := math.Abs(mixed) + math.Abs(a*p)
		varthetaSize := math.Abs(t.vartheta[i]) + math.Abs(b*p)
		size = max(size, thetaSize, varthetaSize)
	}
	if !finite(size) || !finite(norm) {
		return false
	}
	t.size = size
	return true
}

// Theta returns a copy of θ.
func (t *highOrder) Theta() []float64 { return slices.Clone(t.theta) }

// Vartheta returns a copy of ϑ.
func (t *highOrder) Vartheta() []float64 { return slices.Clone(t.vartheta) }

// Adjust implements [Adjustable].
func (t *highOrder) Adjust(change func([]float64)) {
	change(t.theta)
	change(t.vartheta)
	t.size = unknownSize
}
