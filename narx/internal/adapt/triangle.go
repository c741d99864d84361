package adapt

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// triangle is an upper triangular matrix U. Row i holds its elements from the diagonal on.
// UᵀU is the sum of xxᵀ over the rows x that have been added.
type triangle [][]float64

func newTriangle(n int) triangle {
	t := make(triangle, n)
	for i := range t {
		t[i] = make([]float64, n-i)
	}
	return t
}

// add adds xxᵀ to UᵀU by Givens rotations. It overwrites x.
func (t triangle) add(x []float64) {
	for i, row := range t {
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
}

func (t triangle) scale(factor float64) {
	for _, row := range t {
		floats.Scale(factor, row)
	}
}

// solve replaces x by U⁻¹x. An element whose diagonal is zero becomes zero.
func (t triangle) solve(x []float64) {
	for i := len(t) - 1; i >= 0; i-- {
		row := t[i]
		x[i] = quotient(x[i]-floats.Dot(row[1:], x[i+1:]), row[0])
	}
}

// solveTransposed replaces x by U⁻ᵀx, for a U whose diagonal is raised to at least floors.
// Each floor is at least the share ridge of a size, and an element that is mere rounding beside
// that size becomes zero.
func (t triangle) solveTransposed(x, floors []float64) {
	for i, row := range t {
		if math.Abs(x[i]) <= rounding/ridge*floors[i] {
			x[i] = 0
			continue
		}
		x[i] = quotient(x[i], max(row[0], floors[i]))
		floats.AddScaled(x[i+1:], -x[i], row[1:])
	}
}

// quotient returns a/b, or 0 if b is 0.
func quotient(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}
