package vec

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// These kernels serve RLS. They work on an upper triangle R with as many rows as x has
// elements. Its rows start stride elements apart in a slice.

// Eliminate rotates the equation xᵀz = target into the system R·z = rhs, by one Givens
// rotation for each element of x, and stops before the first that is zero. It returns how many
// rotations it made, and what they left of target. Each x[i] is left as its rotation found it.
//
// R is written to to. Its diagonal is read from there too, and the rest is scale·from.
// The slices from and to may be the same. Both versions give the same bits on amd64, unless
// the compiler is told to fuse multiplications with additions.
func Eliminate(x, from, to, rhs []float64, stride int, scale, target float64) (int, float64) {
	n := len(x)
	if !hasAVX2 || n == 0 {
		return eliminateGo(x, from, to, rhs, stride, scale, target)
	}
	size := (n-1)*stride + n
	return eliminateAVX(n, stride,
		&x[0], &from[:size][0], &to[:size][0], &rhs[:n][0], scale, target)
}

func eliminateGo(x, from, to, rhs []float64, stride int, scale, target float64) (int, float64) {
	for i := range x {
		if x[i] == 0 {
			return i, target
		}
		source := from[i*stride:][:len(x)]
		r := to[i*stride:][:len(x)]
		length := math.Hypot(r[i], x[i])
		cos := r[i] / length
		sin := x[i] / length
		r[i] = length
		for j := i + 1; j < len(x); j++ {
			old := scale * source[j]
			r[j] = cos*old + sin*x[j]
			x[j] = cos*x[j] - sin*old
		}
		old := rhs[i]
		rhs[i] = cos*old + sin*target
		target = cos*target - sin*old
	}
	return len(x), target
}

// BackSubstitute overwrites x with R⁻¹x.
func BackSubstitute(x, r []float64, stride int) {
	// The assembly sums in another order. Up to this size it would gain little, so
	// results keep the bits that they had in the releases.
	const small = 64
	n := len(x)
	if !hasAVX2 || n <= small {
		backSubstituteGo(x, r, stride)
		return
	}
	backSubstituteAVX(n, stride, &x[0], &r[(n-1)*stride:][:n][0])
}

func backSubstituteGo(x, r []float64, stride int) {
	for i := len(x) - 1; i >= 0; i-- {
		row := r[i*stride:][:len(x)]
		x[i] = (x[i] - floats.Dot(row[i+1:], x[i+1:])) / row[i]
	}
}
