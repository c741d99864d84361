package adapt

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/internal/givens"
)

// solve replaces x by U⁻¹x. An element whose diagonal is zero becomes zero.
func solve(t givens.Triangle, x []float64) {
	for i := len(t) - 1; i >= 0; i-- {
		row := t[i]
		x[i] = quotient(x[i]-floats.Dot(row[1:], x[i+1:]), row[0])
	}
}

// solveTransposed replaces x by U⁻ᵀx, for a U whose diagonal is raised to at least floors.
// Each floor is at least the share ridge of a size, and an element that is mere rounding beside
// that size becomes zero.
func solveTransposed(t givens.Triangle, x, floors []float64) {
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
