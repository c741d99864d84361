package linalg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Merge returns the triangle of the rows of all the given ones, which must have the same
// columns. It panics if there is none.
func Merge(triangles ...Triangle) Triangle {
	c := NewCompressor(len(triangles[0].Columns))
	rows := 0
	for _, t := range triangles {
		c.addTriangle(t)
		rows += t.Rows
	}
	merged := c.Triangle()
	merged.Rows = rows
	return merged
}

// addTriangle adds rows with the lengths and angles of t's columns.
func (c *Compressor) addTriangle(t Triangle) {
	row := make([]float64, len(t.Columns))
	for i, y := range t.Target {
		for j, column := range t.Columns {
			row[j] = column[i]
		}
		c.Add(row, y)
	}
}

// Ridge returns the θ that minimises ‖y − Φθ‖² + Σ (penalties[j]·θ[j])². Each penalty is
// raised, if need be, to the least that keeps dependent columns from making θ huge.
func (t Triangle) Ridge(penalties []float64) []float64 {
	n := len(t.Columns)
	c := NewCompressor(n)
	c.addTriangle(t)
	row := make([]float64, n)
	for j, column := range t.Columns {
		row[j] = max(penalties[j], 100*dependent*floats.Norm(column, 2), 1/Huge)
		c.Add(row, 0)
		row[j] = 0
	}

	// Back-substitution, a column of R at a time.
	r := c.Triangle()
	theta := slices.Clone(r.Target[:n])
	for j := n - 1; j >= 0; j-- {
		theta[j] /= r.Columns[j][j]
		floats.AddScaled(theta[:j], -theta[j], r.Columns[j][:j])
	}
	return theta
}

// Span is the space of some vectors, held as orthonormal ones.
type Span [][]float64

// NewSpan returns the span of the vectors, which must be equally long.
func NewSpan(vectors ...[]float64) Span {
	var s Span
	for _, x := range vectors {
		if unit, isNew := s.Direction(x); isNew {
			s = append(s, unit)
		}
	}
	return s
}

// Remainder returns the part of x that lies outside the span.
func (s Span) Remainder(x []float64) []float64 {
	remainder := slices.Clone(x)
	for _, unit := range s {
		removeDirection(remainder, unit)
	}
	return remainder
}

// Direction returns the unit vector along the remainder of x. It reports false if x lies in
// the span, to rounding.
func (s Span) Direction(x []float64) (unit []float64, isNew bool) {
	const leastShare = 1e-9
	unit = s.Remainder(x)
	length := math.Sqrt(floats.Dot(unit, unit))
	if !(length > leastShare*math.Sqrt(floats.Dot(x, x))) {
		return nil, false
	}
	floats.Scale(1/length, unit)
	return unit, true
}
