package narx

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/regressors"
)

// dependent is the relative size below which a direction of the column-scaled
// regressors counts as a linear dependence.
const dependent = 1e-12

// Whitening is a fixed linear map z = Wφ under which the regressors have unit
// mean square in every direction. Since y = φᵀθ* = zᵀw* with θ* = Wᵀw*, the
// theorems apply to z as they stand, with far better excitation. Directions in
// which φ never moves are left out.
type Whitening struct{ w *mat.Dense }

// NewWhitening returns the map that whitens the rows of phi.
func NewWhitening(phi mat.Matrix) (*Whitening, error) {
	if _, _, err := regressors.Check(phi, 1); err != nil {
		return nil, err
	}
	s, err := compressMatrix(phi).decompose()
	if err != nil {
		return nil, err
	}
	return s.whitening(s.rank), nil
}

// Rank returns the length of z: the number of independent directions of φ.
func (w *Whitening) Rank() int { return w.w.RawMatrix().Rows }

// Apply returns the whitened rows of phi, which must have φ's length.
func (w *Whitening) Apply(phi mat.Matrix) *mat.Dense {
	var z mat.Dense
	z.Mul(phi, w.w.T())
	return &z
}

// Theta maps an estimate learnt on z back to the original terms.
func (w *Whitening) Theta(estimate []float64) []float64 {
	var theta mat.VecDense
	theta.MulVec(w.w.T(), mat.NewVecDense(len(estimate), estimate))
	return theta.RawVector().Data
}

func (w *Whitening) applyTo(z, phi []float64) []float64 {
	for i := range z {
		z[i] = floats.Dot(w.w.RawRowView(i), phi)
	}
	return z
}

// spectrum is the singular value decomposition of a triangle whose columns are
// scaled to unit length, which makes its rank independent of the units.
type spectrum struct {
	triangle
	u, v           mat.Dense
	values, scales []float64
	rank           int
}

func (t triangle) decompose() (*spectrum, error) {
	s := &spectrum{triangle: t}
	scaled := mat.NewDense(len(t.target), len(t.columns), nil)
	unit := make([]float64, len(t.target))
	for j, column := range t.columns {
		norm := floats.Norm(column, 2)
		if norm < 1/hugeValue {
			norm = math.Sqrt(float64(t.rows))
		}
		s.scales = append(s.scales, norm)
		scaled.SetCol(j, floats.ScaleTo(unit, 1/norm, column))
	}
	var svd mat.SVD
	if !svd.Factorize(scaled, mat.SVDThin) {
		return nil, errors.New("the singular value decomposition of the regressors did not converge")
	}
	if s.values = svd.Values(nil); s.values[0] < dependent {
		return nil, errNoSignal
	}
	s.rank = svd.Rank(dependent)
	svd.UTo(&s.u)
	svd.VTo(&s.v)
	return s, nil
}

var errNoSignal = errors.New("every regressor is zero throughout")

// whitening returns the map onto the first directions. Those beyond the rank
// are only scaled, not stretched.
func (s *spectrum) whitening(directions int) *Whitening {
	w := mat.NewDense(directions, len(s.scales), nil)
	w.Apply(func(i, j int, _ float64) float64 {
		weight := s.v.At(j, i) * math.Sqrt(float64(s.rows)) / s.scales[j]
		if i < s.rank {
			weight /= s.values[i]
		}
		return weight
	}, w)
	return &Whitening{w}
}

// leastSquares returns the solution of least scaled norm.
func (s *spectrum) leastSquares() []float64 {
	white := make([]float64, s.rank)
	for i := range white {
		white[i] = mat.Dot(s.u.ColView(i), mat.NewVecDense(len(s.target), s.target)) / math.Sqrt(float64(s.rows))
	}
	return s.whitening(s.rank).Theta(white)
}
