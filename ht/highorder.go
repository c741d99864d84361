package ht

import (
	"cmp"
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
	return highOrder{beta, gamma, theta, vartheta, unknownSize, math.Abs(1-beta) + beta},
		cmp.Or(err, checkPositive("β", beta), checkPositive("γ", gamma))
}

// hasRoom reports, from the running bound alone, that the move cannot overflow.
func (t *highOrder) hasRoom(c, n float64) bool {
	t.size = grown(t.size*t.stretch, c, n)
	return t.size < safeSize
}

// fits decides element by element what hasRoom could not.
func (t *highOrder) fits(phi []float64, a, b, n float64) bool {
	var size float64
	for i, p := range phi {
		theta, vartheta := t.theta[i], t.vartheta[i]
		size = max(size, math.Abs(theta-t.beta*(theta-vartheta))+math.Abs(a*p), math.Abs(vartheta)+math.Abs(b*p))
	}
	if !finite(size) || !finite(n) {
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
