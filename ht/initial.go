package ht

import (
	"fmt"
	"slices"

	"github.com/hotune/hotune/internal/vec"
)

// Initial sets a tuner's starting state. A nil Initial sets nothing.
//
// Every constructor fails with [ErrLength] unless the number of parameters n is
// between 1 and 2²⁸ and each starting vector has n elements, and with
// [ErrNotFinite] if such a vector holds a NaN or ±Inf.
type Initial func(*initial)

type initial struct{ theta, vartheta []float64 }

// WithTheta starts θ at a copy of the given values. The default is zero.
func WithTheta(theta []float64) Initial {
	theta = slices.Clone(theta)
	return func(s *initial) { s.theta = theta }
}

// WithVartheta starts ϑ at a copy of the given values. The default is θ's start.
// For a [OneLine] tuner it sets the previous estimate. Laws without momentum ignore it.
func WithVartheta(vartheta []float64) Initial {
	vartheta = slices.Clone(vartheta)
	return func(s *initial) { s.vartheta = vartheta }
}

// startingState returns fresh copies of the initial θ and ϑ.
func startingState(n int, options []Initial) (theta, vartheta []float64, err error) {
	if n < 1 {
		return nil, nil, fmt.Errorf("%w: %d parameters, want at least one", ErrLength, n)
	}
	if n > maxValues {
		return nil, nil, fmt.Errorf("%w: %d parameters are too many to hold", ErrLength, n)
	}
	var start initial
	for _, apply := range options {
		if apply != nil {
			apply(&start)
		}
	}
	if start.vartheta == nil {
		start.vartheta = start.theta
	}
	theta, err = startingVector("initial θ", start.theta, n)
	if err != nil {
		return nil, nil, err
	}
	vartheta, err = startingVector("initial ϑ", start.vartheta, n)
	if err != nil {
		return nil, nil, err
	}
	return theta, vartheta, nil
}

// startingVector returns a copy of values, or n zeros if values is nil.
func startingVector(name string, values []float64, n int) ([]float64, error) {
	if values != nil {
		if err := checkVector(name, values, n); err != nil {
			return nil, err
		}
	}
	vector := vec.Aligned(n)
	copy(vector, values)
	return vector, nil
}
