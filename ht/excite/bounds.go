package excite

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/rounding"
	"github.com/hotune/hotune/internal/sliding"
)

// moments holds two n×n sums over regressors.
type moments struct {
	plain    []float64 // Σφφᵀ
	weighted []float64 // Σφφᵀ/‖φ‖
}

// set makes m the sums of rest and one more regressor.
func (m moments) set(rest moments, phi []float64) {
	copy(m.plain, rest.plain)
	copy(m.weighted, rest.weighted)
	n := len(phi)
	norm := floats.Norm(phi, 2)
	for j, p := range phi {
		if p != 0 {
			floats.AddScaled(m.plain[j*n:(j+1)*n], p, phi)
			floats.AddScaled(m.weighted[j*n:(j+1)*n], p/norm, phi)
		}
	}
}

// lowerBounds yields a proved lower bound for each window, the larger of
//
//	Σ|φᵀw| ≥ √(Σ(φᵀw)²) ≥ √λmin(Σφφᵀ)
//	Σ|φᵀw| ≥ Σ(φᵀw)²/‖φ‖ ≥ λmin(Σφφᵀ/‖φ‖)
//
// over ΔT. The second does not decay as the window grows. The bound is 0 where
// rounding hides both eigenvalues.
func (s *search) lowerBounds() iter.Seq2[int, float64] {
	n := s.n
	sums := sliding.Monoid[moments]{
		New: func() moments {
			return moments{plain: make([]float64, n*n), weighted: make([]float64, n*n)}
		},
		Prepend: func(dst moments, i int, rest moments) { dst.set(rest, s.phi.RawRowView(i)) },
		Append:  func(dst, rest moments, i int) { dst.set(rest, s.phi.RawRowView(i)) },
		Join: func(dst, first, second moments) {
			floats.AddTo(dst.plain, first.plain, second.plain)
			floats.AddTo(dst.weighted, first.weighted, second.weighted)
		},
	}
	return func(yield func(int, float64) bool) {
		for start, sum := range sums.Windows(s.phi.RawMatrix().Rows, s.window) {
			total := max(math.Sqrt(s.leastEigenvalue(sum.plain)), s.leastEigenvalue(sum.weighted))
			if !yield(start, max(0, rounding.Down(total/float64(s.window)))) {
				return
			}
		}
	}
}

// leastEigenvalue returns a lower bound, at least 0, on the eigenvalues of the
// exact sum that the computed one approximates.
//
// A term passes through at most 4n + 4 operations, most of them in ‖φ‖, and then
// ΔT additions. The terms' absolute values form a positive semidefinite matrix with
// the sum's own trace, which bounds its norm.
func (s *search) leastEigenvalue(sum []float64) float64 {
	var trace float64
	for i := range s.n {
		trace += sum[i*s.n+i]
	}
	sumError := rounding.Error(s.window+4*s.n+4)*trace + rounding.Underflow
	least := s.spectrum.LeastEigenvalue(sum) - sumError
	if !(least > 0) {
		return 0
	}
	return least
}

// singularBound returns a proved lower bound on σmin(rows)/ΔT, and so on ε. It is
// slower than lowerBounds, but is not affected by columns of unequal scale, and
// resolves columns that are dependent to within about 10⁻¹⁴.
//
// Write rows = SD, with D the columns' scales. For any matrix Z,
//
//	σmin(rows) ≥ σmin(SZ)/‖D⁻¹Z‖.
//
// A singular value decomposition of S gives the Z that makes SZ orthonormal,
// and so the inequality tight. The bound holds even if the decomposition is inaccurate.
func (s *search) singularBound(rows *mat.Dense) float64 {
	m, n := rows.Dims()
	scaled := mat.DenseCopyOf(rows)
	exponents := scaleColumns(scaled)
	values, z := decompose(scaled)
	if z == nil || !(values[n-1] > rounding.Error(1)*values[0]) {
		return 0
	}
	for i := range n {
		floats.Div(z.RawRowView(i), values)
	}

	// The product's error is within n roundings of |S||Z|. rounding.Error is twice
	// that, which also covers any underflow in scaling, since ‖S‖ ≥ 1/2.
	var transposed mat.Dense
	transposed.Mul(z.T(), scaled.T())
	productError := rounding.Error(n) * scaled.Norm(2) * z.Norm(2)
	numerator := s.spectrum.LeastSingularValue(transposed.RawMatrix().Data) - productError

	// D⁻¹Z is formed times the least of the scales, so that it cannot overflow.
	least := slices.Min(exponents)
	for i, exponent := range exponents {
		scaleByPowerOfTwo(z.RawRowView(i), least-exponent)
	}
	denominator := s.spectrum.Norm(z.RawMatrix().Data) + rounding.Underflow
	return max(0, rounding.Down(math.Ldexp(numerator/denominator/float64(m), least)))
}

// upperBound returns a proved upper bound on the mean of |φᵀw|/‖w‖, and so on ε,
// for a w of about unit length.
func upperBound(rows *mat.Dense, w []float64) float64 {
	m, n := rows.Dims()
	var sum, terms float64
	for i := range m {
		phi := rows.RawRowView(i)
		sum += math.Abs(floats.Dot(phi, w))
		for j, p := range phi {
			terms += math.Abs(p * w[j])
		}
	}
	sum += rounding.Error(n)*terms + float64(m*n)*math.SmallestNonzeroFloat64
	length := math.Sqrt(floats.Dot(w, w))
	factor := (1 + rounding.Error(m+n+4)) / (length * float64(m))
	return rounding.Up(sum * factor)
}
