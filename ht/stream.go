package ht

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/provenance"
)

// Tabulate returns the matrix whose rows are phi(1) … phi(steps). Like gonum's
// constructors it panics if the matrix would be empty or ragged.
func Tabulate(steps int, phi func(k int) []float64) *mat.Dense {
	first := phi(1)
	rows := mat.NewDense(steps, len(first), nil)
	rows.SetRow(0, first)
	for k := 2; k <= steps; k++ {
		rows.SetRow(k-1, phi(k))
	}
	return rows
}

// Samples streams the rows of phi with the outputs y. Where their lengths
// differ, the first unmatched sample has no φ or a NaN y, which a tuner refuses.
// The stream can be used many times, also concurrently.
func Samples(phi mat.Matrix, y []float64) Stream {
	dense, ok := phi.(*mat.Dense)
	if !ok {
		dense = mat.DenseCopyOf(phi)
	}
	raw := dense.RawMatrix()
	return func(yield func([]float64, float64) bool) {
		for i := range min(raw.Rows, len(y)) {
			if !yield(raw.Data[i*raw.Stride:i*raw.Stride+raw.Cols], y[i]) {
				return
			}
		}
		if raw.Rows > len(y) {
			yield(dense.RawRowView(len(y)), math.NaN())
		} else if raw.Rows < len(y) {
			yield(nil, y[raw.Rows])
		}
	}
}

// Noiseless streams the rows of phi with y = φᵀθ*. If θ* has the wrong length,
// y is NaN, which a tuner refuses.
func Noiseless(phi mat.Matrix, thetaStar []float64) Stream {
	rows, n := phi.Dims()
	if n != len(thetaStar) || rows == 0 {
		return Samples(phi, nil)
	}
	y := make([]float64, rows)
	mat.NewVecDense(rows, y).MulVec(phi, mat.NewVecDense(n, thetaStar))
	return Samples(phi, y)
}

// NewRand returns a generator for the seed, which an exported notebook page then
// lists among the seeds used.
func NewRand(seed uint64) *rand.Rand { return provenance.Rand(seed, "user") }
