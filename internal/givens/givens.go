// Package givens keeps the triangle of a QR factorisation up to date as rows arrive.
package givens

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Triangle is an upper triangular matrix U. Row i holds its elements from the diagonal on.
// UᵀU is the sum of xxᵀ over the rows x that have been added.
type Triangle [][]float64

// New returns an n×n triangle of zeros.
func New(n int) Triangle {
	t := make(Triangle, n)
	for i := range t {
		t[i] = make([]float64, n-i)
	}
	return t
}

// Add adds xxᵀ to UᵀU by Givens rotations, and overwrites x. It returns what the other
// columns leave of x's last element. For a row [φ y] that is its recursive residual.
func (t Triangle) Add(x []float64) (residual float64) {
	for i, row := range t {
		residual = x[i]
		if x[i] == 0 {
			continue
		}
		length := math.Hypot(row[0], x[i])
		cos := row[0] / length
		sin := x[i] / length
		rest := x[i:]
		for j, u := range row {
			row[j] = cos*u + sin*rest[j]
			rest[j] = cos*rest[j] - sin*u
		}
	}
	return residual
}

// Scale multiplies U by a factor.
func (t Triangle) Scale(factor float64) {
	for _, row := range t {
		floats.Scale(factor, row)
	}
}
