package ht

import (
	"cmp"
	"fmt"

	"github.com/hotune/hotune/internal/vec"
)

// Initial sets a tuner's starting state.
type Initial func(*initial)

type initial struct{ theta, vartheta []float64 }

// WithTheta starts θ at the given values. The default is zero.
func WithTheta(theta []float64) Initial { return func(s *initial) { s.theta = theta } }

// WithVartheta starts ϑ at the given values. The default is θ's start. For a
// [OneLine] tuner it sets the previous estimate; NGD and RLS ignore it.
func WithVartheta(vartheta []float64) Initial { return func(s *initial) { s.vartheta = vartheta } }

// startingState returns fresh copies of the initial θ and ϑ.
func startingState(n int, options []Initial) (theta, vartheta []float64, err error) {
	if n < 1 {
		return nil, nil, fmt.Errorf("%w: a tuner needs at least one parameter, got %d", ErrLength, n)
	}
	theta, vartheta = vec.Aligned(n), vec.Aligned(n)
	s := initial{theta: theta}
	for _, apply := range options {
		apply(&s)
	}
	if s.theta == nil {
		s.theta = theta
	}
	if s.vartheta == nil {
		s.vartheta = s.theta
	}
	if err := cmp.Or(checkVector("initial θ", s.theta, n), checkVector("initial ϑ", s.vartheta, n)); err != nil {
		return nil, nil, err
	}
	copy(theta, s.theta)
	copy(vartheta, s.vartheta)
	return theta, vartheta, nil
}
