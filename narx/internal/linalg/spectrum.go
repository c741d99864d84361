package linalg

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// dependent is the relative size below which a direction of the column-scaled
// regressors counts as a linear dependence.
const dependent = 1e-12

// ErrNoSignal marks a Φ that holds nothing but zeros.
var ErrNoSignal = errors.New("every regressor is zero throughout")

// Spectrum is the singular value decomposition UΣVᵀ of a triangle whose columns are
// scaled to unit length, which makes its rank independent of their units.
type Spectrum struct {
	// Rank is the number of independent directions among the columns.
	Rank int

	triangle Triangle
	scales   []float64 // what each column was divided by
	u, v     mat.Dense
	values   []float64 // the diagonal of Σ, largest first
}

// Decompose returns the spectrum of t, which must have a column. It fails with
// [ErrNoSignal] if all columns are zero, and if the decomposition does not converge.
func (t Triangle) Decompose() (*Spectrum, error) {
	s := &Spectrum{triangle: t}
	scaled := mat.NewDense(len(t.Target), len(t.Columns), nil)
	unit := make([]float64, len(t.Target))
	for j, column := range t.Columns {
		scale := floats.Norm(column, 2)
		if scale < 1/Huge {
			scale = math.Sqrt(float64(t.Rows)) // as if its mean square were 1
		}
		s.scales = append(s.scales, scale)
		floats.ScaleTo(unit, 1/scale, column)
		scaled.SetCol(j, unit)
	}

	var svd mat.SVD
	if !svd.Factorize(scaled, mat.SVDThin) {
		return nil, errors.New("the singular value decomposition of the regressors " +
			"did not converge")
	}
	s.values = svd.Values(nil)
	if s.values[0] < dependent {
		return nil, ErrNoSignal
	}
	s.Rank = svd.Rank(dependent)
	svd.UTo(&s.u)
	svd.VTo(&s.v)
	return s, nil
}

// Whitening returns the matrix W, with a row for each direction within the rank, under
// which z = Wφ has uncorrelated elements of unit mean square.
func (s *Spectrum) Whitening() *mat.Dense {
	rootRows := math.Sqrt(float64(s.triangle.Rows))
	w := mat.NewDense(s.Rank, len(s.scales), nil)
	for i := range s.Rank {
		for j, scale := range s.scales {
			weight := s.v.At(j, i) * rootRows / scale
			w.Set(i, j, weight/s.values[i])
		}
	}
	return w
}

// LeastSquares returns the θ that minimises ‖y − Φθ‖. If columns are dependent, it
// is the solution of least scaled norm, in which they share their weight.
func (s *Spectrum) LeastSquares() []float64 {
	// Whitened regressors are orthogonal, so each one's weight is a projection.
	target := mat.NewVecDense(len(s.triangle.Target), s.triangle.Target)
	rootRows := math.Sqrt(float64(s.triangle.Rows))
	white := mat.NewVecDense(s.Rank, nil)
	for i := range s.Rank {
		projection := mat.Dot(s.u.ColView(i), target)
		white.SetVec(i, projection/rootRows)
	}
	var theta mat.VecDense
	theta.MulVec(s.Whitening().T(), white)
	return theta.RawVector().Data
}

// Residual is [Triangle.Residual] of the triangle that was decomposed.
func (s *Spectrum) Residual(theta []float64) float64 { return s.triangle.Residual(theta) }
