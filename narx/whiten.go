package narx

import (
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/regressors"
	"github.com/hotune/hotune/narx/internal/linalg"
)

// Whitening is a fixed linear map z = Wφ under which the regressors have unit
// mean square in every direction. Since y = φᵀθ* = zᵀw* with θ* = Wᵀw*, the
// theorems apply to z as they stand, with far better excitation. Directions in
// which φ never moves are left out.
type Whitening struct{ w *mat.Dense }

// NewWhitening returns the map that whitens the rows of phi. It fails if phi is nil,
// empty or all zeros, or holds a value that is not finite or is too large.
func NewWhitening(phi mat.Matrix) (*Whitening, error) {
	if _, _, err := regressors.Check(phi, 1); err != nil {
		return nil, err
	}
	s, err := linalg.Compress(phi).Decompose()
	if err != nil {
		return nil, err
	}
	return &Whitening{w: s.Whitening()}, nil
}

// Rank returns the length of z: the number of independent directions of φ.
func (w *Whitening) Rank() int { return w.w.RawMatrix().Rows }

// Apply returns the whitened rows of phi. It panics unless they have φ's length.
func (w *Whitening) Apply(phi mat.Matrix) *mat.Dense {
	var z mat.Dense
	z.Mul(phi, w.w.T())
	return &z
}

// Theta maps an estimate learnt on z back to the original terms. It panics unless the
// estimate has [Whitening.Rank] elements.
func (w *Whitening) Theta(estimate []float64) []float64 {
	var theta mat.VecDense
	theta.MulVec(w.w.T(), mat.NewVecDense(len(estimate), estimate))
	return theta.RawVector().Data
}
