package ht

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// triangle is a least-squares problem reduced to R·x = rhs, with R upper triangular.
// RᵀR is the information matrix. The diagonal elements of R are called pivots.
type triangle struct {
	n    int
	root []float64 // R, n×n by rows
	rhs  []float64
}

func newTriangle(n int) triangle {
	return triangle{n: n, root: make([]float64, n*n), rhs: make([]float64, n)}
}

func (t *triangle) row(i int) []float64 { return t.root[i*t.n : (i+1)*t.n] }

func (t *triangle) pivot(i int) float64 { return t.root[i*t.n+i] }

// absorb adds the equation rowᵀx = target by Givens rotations. It leaves in row[i]
// the part of that element which the earlier columns do not explain.
func (t *triangle) absorb(row []float64, target float64) {
	for i := range row {
		if row[i] == 0 {
			continue
		}
		r := t.row(i)
		length := math.Hypot(r[i], row[i])
		cos := r[i] / length
		sin := row[i] / length
		r[i] = length
		for j := i + 1; j < len(row); j++ {
			old := r[j]
			r[j] = cos*old + sin*row[j]
			row[j] = cos*row[j] - sin*old
		}
		old := t.rhs[i]
		t.rhs[i] = cos*old + sin*target
		target = cos*target - sin*old
	}
}

// solve overwrites rhs with the solution x, and returns it.
func (t *triangle) solve() []float64 {
	x := t.rhs
	for i := t.n - 1; i >= 0; i-- {
		r := t.row(i)
		x[i] = (x[i] - floats.Dot(r[i+1:], x[i+1:])) / r[i]
	}
	return x
}
