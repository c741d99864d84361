// Package series holds functions of sampled signals that know nothing of models: sizes,
// gaps, scores, correlations and tests of whiteness. NaN marks a gap.
package series

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hotune/hotune/narx/internal/linalg"
)

// HasGap reports whether sample k is missing from any of the channels.
func HasGap(channels [][]float64, k int) bool {
	for _, channel := range channels {
		if math.IsNaN(channel[k]) {
			return true
		}
	}
	return false
}

// Finite reports whether x is neither NaN nor ±Inf, for which x − x is NaN.
func Finite(x float64) bool { return x-x == 0 }

// FirstNotFinite returns the index of the first NaN or ±Inf in x, or −1.
func FirstNotFinite(x []float64) int {
	for i, v := range x {
		if !Finite(v) {
			return i
		}
	}
	return -1
}

// Zeros returns so many channels of zeros.
func Zeros(channels, length int) [][]float64 {
	signals := make([][]float64, channels)
	for i := range signals {
		signals[i] = make([]float64, length)
	}
	return signals
}

// Clone returns a copy of the channels that shares no memory with them.
func Clone(channels [][]float64) [][]float64 {
	clone := make([][]float64, len(channels))
	for i, channel := range channels {
		clone[i] = slices.Clone(channel)
	}
	return clone
}

// CountGaps returns the number of NaNs in x.
func CountGaps(x []float64) int {
	count := 0
	for _, value := range x {
		if math.IsNaN(value) {
			count++
		}
	}
	return count
}

// Huge is about the largest number whose square can still be summed.
const Huge = linalg.Huge

// Squared returns the squares of x, in a new slice.
func Squared(x []float64) []float64 {
	squares := make([]float64, len(x))
	floats.MulTo(squares, x, x)
	return squares
}

// RMS returns the root mean square of x.
func RMS(x []float64) float64 {
	return floats.Norm(x, 2) / math.Sqrt(float64(len(x)))
}

// Deviation is the population standard deviation, exactly 0 for a constant.
func Deviation(x []float64) float64 { return RMS(Centred(x)) }

// Centred returns x, which must not be empty, less its mean.
func Centred(x []float64) []float64 {
	c := slices.Clone(x)
	floats.AddConst(-x[0], c) // so that a constant gives exact zeros
	floats.AddConst(-stat.Mean(c, nil), c)
	return c
}

// Pick returns the elements at the indices.
func Pick[T any](all []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = all[index]
	}
	return picked
}
