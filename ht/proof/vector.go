package proof

import "gonum.org/v1/gonum/floats"

// vector lets the lines of a proof be written as expressions.
type vector []float64

// plus returns a + c·b.
func (a vector) plus(c float64, b vector) vector {
	return floats.AddScaledTo(make(vector, len(a)), a, c, b)
}

func (a vector) minus(b vector) vector  { return a.plus(-1, b) }
func (a vector) times(c float64) vector { return floats.ScaleTo(make(vector, len(a)), c, a) }
func (a vector) dot(b vector) float64   { return floats.Dot(a, b) }
func (a vector) norm() float64          { return floats.Norm(a, 2) }
func (a vector) sq() float64            { return a.dot(a) }
