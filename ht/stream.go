package ht

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/fault"
	"github.com/hotune/hotune/internal/provenance"
)

// Tabulate returns the matrix whose rows are phi(1) … phi(steps). The function
// may reuse its result's memory. With no steps the matrix is empty.
//
// Like gonum's constructors, Tabulate panics on a shape that cannot be: if phi is
// nil, steps is negative, or the rows are empty or differ in length.
func Tabulate(steps int, phi func(k int) []float64) *mat.Dense {
	if steps == 0 {
		return new(mat.Dense)
	}
	if phi == nil {
		panic("ht: Tabulate was given a nil function")
	}
	first := phi(1)
	n := len(first)
	if steps < 0 || n == 0 || steps > math.MaxInt/n {
		panic(fmt.Sprintf("ht: Tabulate cannot make %d rows of %d elements", steps, n))
	}
	rows := mat.NewDense(steps, n, nil)
	rows.SetRow(0, first)
	for k := 2; k <= steps; k++ {
		row := phi(k)
		if len(row) != n {
			panic(fmt.Sprintf("ht: φ(%d) has %d elements, but φ(1) has %d", k, len(row), n))
		}
		rows.SetRow(k-1, row)
	}
	return rows
}

// Samples streams the rows of phi with the outputs y. It copies both, so later
// changes to them do not reach the stream. The stream can be used many times, also
// concurrently. A loop of your own over it may keep φ or append to it, but must
// not change its elements.
//
// If there are not as many outputs as rows, the stream ends in a sample that has
// a NaN for y, which [Run] and [Feed] refuse with [ErrLength]. A nil phi
// gives only such a sample.
func Samples(phi mat.Matrix, y []float64) Stream {
	if fault.IsNil(phi) {
		return func(yield func([]float64, float64) bool) { yield(nil, mismatch(nilMatrix, 0, 0)) }
	}
	rows, _ := phi.Dims()
	return streamOf(phi, y, mismatch(outputCount, rows, len(y)))
}

// streamOf is [Samples], with the NaN that ends the stream if y does not match the rows.
func streamOf(phi mat.Matrix, y []float64, noOutput float64) Stream {
	rows, n := phi.Dims()
	var values []float64
	if rows > 0 && n > 0 {
		values = mat.DenseCopyOf(phi).RawMatrix().Data
	}
	y = slices.Clone(y)
	if len(y) < rows {
		y = append(y, noOutput)
	}
	return func(yield func([]float64, float64) bool) {
		for i, output := range y {
			if i == rows {
				yield(nil, noOutput)
				return
			}
			end := (i + 1) * n
			if !yield(values[i*n:end:end], output) {
				return
			}
		}
	}
}

// Noiseless is [Samples] with y = φᵀθ*. If phi is nil or θ* has the wrong length,
// [Run] and [Feed] refuse the first sample with [ErrLength].
func Noiseless(phi mat.Matrix, thetaStar []float64) Stream {
	if fault.IsNil(phi) {
		return Samples(nil, nil)
	}
	rows, n := phi.Dims()
	if rows == 0 || n == 0 || n != len(thetaStar) {
		return streamOf(phi, nil, mismatch(thetaLength, n, len(thetaStar)))
	}
	y := mat.NewVecDense(rows, nil)
	y.MulVec(phi, mat.NewVecDense(n, thetaStar))
	return Samples(phi, y.RawVector().Data)
}

// NewRand returns a generator for the seed, which an exported notebook page then
// lists among the seeds used.
func NewRand(seed uint64) *rand.Rand { return provenance.Rand(seed, "user") }
