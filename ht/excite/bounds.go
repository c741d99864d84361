package excite

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/regressors"
	"github.com/hotune/hotune/internal/sliding"
)

const roundoff = 0x1p-52

// lowerBounds yields a certified bound for each window, the larger of
//
//	Σ|φᵀw| ≥ √(Σ(φᵀw)²) ≥ √λmin(Σφφᵀ)
//	Σ|φᵀw| ≥ Σ(φᵀw)²/‖φ‖ ≥ λmin(Σφφᵀ/‖φ‖)
//
// over ΔT. The second does not decay as the window grows.
func (s *search) lowerBounds() iter.Seq2[int, float64] {
	n := s.n
	add := func(dst, rest []float64, i int) { // both sums, one after the other
		copy(dst, rest)
		phi := s.phi.RawRowView(i)
		norm := floats.Norm(phi, 2)
		for j, p := range phi {
			if p != 0 {
				floats.AddScaled(dst[j*n:(j+1)*n], p, phi)
				floats.AddScaled(dst[(n+j)*n:(n+j+1)*n], p/norm, phi)
			}
		}
	}
	sums := sliding.Monoid[[]float64]{
		New:     func() []float64 { return make([]float64, 2*n*n) },
		Prepend: func(dst []float64, i int, rest []float64) { add(dst, rest, i) },
		Append:  add,
		Join:    func(dst, first, second []float64) { floats.AddTo(dst, first, second) },
	}
	values, work := make([]float64, n), make([]float64, 3*n)
	least := func(sum []float64) float64 { // λmin, less what rounding could have added
		m := mat.NewSymDense(n, sum)
		trace := m.Trace()
		if trace < 1e-280 {
			return 0
		}
		// Eigenvalues within [1, 2] keep gonum from rescaling, on which it panics.
		floats.Scale(1/trace, sum)
		for i := range n {
			sum[i*n+i]++
		}
		if !lapack64.Syev(lapack.EVNone, m.RawSymmetric(), values, work, len(work)) {
			return 0
		}
		return trace * max(0, values[0]-1-8*float64(s.window+n)*roundoff)
	}
	return func(yield func(int, float64) bool) {
		for start, sum := range sums.Windows(s.phi.RawMatrix().Rows, s.window) {
			if !yield(start, max(math.Sqrt(least(sum[:n*n])), least(sum[n*n:]))/float64(s.window)) {
				return
			}
		}
	}
}

// spectrum returns a lower bound on the least singular value, its direction, and
// a basis of the directions whose singular values are zero to rounding.
func spectrum(rows *mat.Dense) (sigmaMin float64, weakest []float64, null [][]float64) {
	m, n := rows.Dims()
	kind := mat.SVDThinV
	if m < n {
		kind = mat.SVDFullV
	}
	var svd mat.SVD
	if !svd.Factorize(rows, kind) {
		weakest = make([]float64, n)
		weakest[0] = 1
		return 0, weakest, nil
	}
	var v mat.Dense
	svd.VTo(&v)
	values := svd.Values(nil)
	noise := float64(max(m, n)) * roundoff * values[0]
	for j := n - 1; j >= 0 && (j >= m || values[j] <= noise); j-- {
		null = append(null, oriented(mat.Col(nil, j, &v)))
	}
	return max(0, values[len(values)-1]-noise), mat.Col(nil, n-1, &v), null
}

// Unexcited returns an orthonormal basis of the directions to which every row of
// phi is orthogonal, up to rounding. No tuner can learn θ* along them.
func Unexcited(phi mat.Matrix) ([][]float64, error) {
	dense, _, err := regressors.Check(phi, 1)
	if err != nil {
		return nil, err
	}
	_, _, null := spectrum(dense)
	return null, nil
}
