package linalg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Residual returns ‖y − Φθ‖.
func (t Triangle) Residual(theta []float64) float64 {
	residual := slices.Clone(t.Target)
	for j, column := range t.Columns {
		floats.AddScaled(residual, -theta[j], column)
	}
	return floats.Norm(residual, 2)
}

// Sensitivities returns the standard deviation of each least-squares parameter if
// Φᵀy has the covariance FᵀF, where F holds the columns of the given triangle. For white
// noise of unit variance in y, that is the spectrum's own triangle. A parameter that
// dependent columns leave open gets NaN.
func (s *Spectrum) Sensitivities(f Triangle) []float64 {
	columns := mat.NewDense(len(f.Target), len(f.Columns), nil)
	for j, column := range f.Columns {
		columns.SetCol(j, column)
	}
	// (ΦᵀΦ)⁻¹ is WᵀW/rows. Whitening F first keeps ill-conditioning from being squared.
	w := s.Whitening()
	var white, influence mat.Dense
	white.Mul(columns, w.T())
	influence.Mul(&white, w)

	deviations := make([]float64, len(f.Columns))
	for j := range deviations {
		deviations[j] = mat.Norm(influence.ColView(j), 2) / float64(s.triangle.Rows)
		if !s.determines(j) {
			deviations[j] = math.NaN()
		}
	}
	return deviations
}

// determines reports whether a column takes no part in any linear dependence.
func (s *Spectrum) determines(column int) bool {
	const rounding = 1e-10
	within := s.v.RawRowView(column)[:s.Rank]
	return floats.Dot(within, within) > 1-rounding
}
