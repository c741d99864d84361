package excite

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/regressors"
)

// Along returns the mean of |φᵀw|/‖w‖ over the rows of phi. That is the excitation
// in one direction, and up to rounding an upper bound on ε. It is NaN if phi is nil
// or empty, or if w is zero or has the wrong length.
func Along(phi mat.Matrix, w []float64) float64 {
	rows, n := regressors.Dims(phi)
	if rows == 0 || n == 0 || n != len(w) {
		return math.NaN()
	}
	direction := slices.Clone(w)
	scaleToUnit(direction) // the length of w must not make the products overflow
	var projections mat.VecDense
	projections.MulVec(phi, mat.NewVecDense(n, direction))
	return projections.Norm(1) / float64(rows) / floats.Norm(direction, 2)
}

// weakestDirection returns a unit vector along which the rows are poorly excited.
// It starts from the least singular vector and improves on it by iteratively
// reweighted least squares, which finds a local minimum at best.
func weakestDirection(rows *mat.Dense) []float64 {
	const (
		iterations = 12
		smoothing  = 1e-6 // keeps the weight of a row orthogonal to w finite
	)
	m, n := rows.Dims()
	scaled := mat.DenseCopyOf(rows)
	scaleToUnit(scaled.RawMatrix().Data)
	w := leastSingularVector(scaled)
	level := Along(scaled, w)
	weighted := mat.NewDense(m, n, nil)
	for iteration := 0; iteration < iterations && level > 0; iteration++ {
		for i := range m {
			phi := scaled.RawRowView(i)
			relative := math.Abs(floats.Dot(phi, w)) / level
			floats.ScaleTo(weighted.RawRowView(i), 1/math.Sqrt(smoothing+relative), phi)
		}
		next := leastSingularVector(weighted)
		nextLevel := Along(scaled, next)
		if !(nextLevel < level) {
			break
		}
		w = next
		level = nextLevel
	}
	orient(w)
	return w
}

// leastSingularVector returns the unit w that minimises ‖aw‖, or the first axis if
// the decomposition fails.
func leastSingularVector(a *mat.Dense) []float64 {
	_, n := a.Dims()
	w := make([]float64, n)
	_, vectors := decompose(a)
	if vectors == nil {
		w[0] = 1
		return w
	}
	return mat.Col(w, n-1, vectors)
}
