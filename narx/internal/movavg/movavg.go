// Package movavg works with moving averages of white noise: e[k] + c₁·e[k−1] + … + cₙ·e[k−n].
//
// The polynomial C(z) = 1 + c₁z⁻¹ + … + cₙz⁻ⁿ is kept as c₁ … cₙ. The noise e is recovered
// by dividing by C, which is stable only if its roots are inside the unit circle. C is then
// called invertible.
package movavg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// MaxOrder is the largest n. The functions may panic beyond it.
	MaxOrder = 100
	// LargestRoot bounds the modulus of the roots of an estimate.
	LargestRoot = 0.9999
)

// Invertible reports whether every root of C is inside the unit circle.
func Invertible(c []float64) bool { return rootsWithin(c, 1) }

// AtBound reports whether C has a root about where [KeepInvertible] would leave it.
func AtBound(c []float64) bool { return !rootsWithin(c, 1-5*(1-LargestRoot)) }

// rootsWithin reports whether every root of C has a modulus below the radius, by the test
// of Schur and Cohn. It allocates nothing.
func rootsWithin(c []float64, radius float64) bool {
	var room [MaxOrder]float64
	a := room[:len(c)]
	copy(a, c)
	scaleRoots(a, 1/radius)
	for len(a) > 0 {
		reflection := a[len(a)-1]
		if inside := math.Abs(reflection) < 1; !inside { // so NaN is outside
			return false
		}
		a = a[:len(a)-1]
		scale := 1 - reflection*reflection
		for i := range (len(a) + 1) / 2 {
			j := len(a) - 1 - i
			front := a[i]
			back := a[j]
			a[i] = (front - reflection*back) / scale
			a[j] = (back - reflection*front) / scale
		}
	}
	return true
}

// scaleRoots multiplies every root of C by the factor.
func scaleRoots(c []float64, factor float64) {
	power := 1.0
	for i := range c {
		power *= factor
		c[i] *= power
	}
}

// KeepInvertible scales the roots of C towards 0 until all are within LargestRoot. Its
// steps grow, so it goes at most about twice as far as it must. A C that is not finite
// becomes 1.
func KeepInvertible(c []float64) {
	if size := floats.Norm(c, 1); math.IsNaN(size) || math.IsInf(size, 0) {
		clear(c)
	}
	for factor := LargestRoot; !rootsWithin(c, LargestRoot); factor *= factor {
		scaleRoots(c, factor)
	}
}

// Remember puts x at the front of a list of past values, and forgets the oldest.
func Remember(past []float64, x float64) {
	if len(past) > 0 {
		copy(past[1:], past)
		past[0] = x
	}
}

// CarriedOver returns c₁·e[k−1] + c₂·e[k−2] + …, without the errors from sample known on
// and those before the record.
func CarriedOver(c, e []float64, k, known int) float64 {
	var sum float64
	for i, weight := range c {
		earlier := k - 1 - i
		if earlier >= 0 && earlier < known {
			sum += weight * e[earlier]
		}
	}
	return sum
}

// Colour turns white noise e into C·e, in place.
func Colour(c, e []float64) {
	for k := range slices.Backward(e) {
		e[k] += CarriedOver(c, e, k, k)
	}
}
