package rounding

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// Spectrum proves bounds on the eigenvalues and singular values of matrices with
// n rows, stored row by row. LAPACK estimates the value, and a Cholesky
// factorisation, whose rounding is bounded, proves it. A Spectrum is working
// memory, and must not be used by two goroutines at once.
type Spectrum struct {
	n       int
	matrix  []float64 // the symmetric matrix under examination
	scratch []float64
	values  []float64
	work    []float64
}

// NewSpectrum returns a Spectrum for matrices with n ≥ 1 rows.
func NewSpectrum(n int) *Spectrum {
	return &Spectrum{
		n:       n,
		matrix:  make([]float64, n*n),
		scratch: make([]float64, n*n),
		values:  make([]float64, n),
		work:    make([]float64, 3*n),
	}
}

// LeastEigenvalue returns a lower bound on the eigenvalues of the symmetric matrix
// with a's lower triangle. It is −Inf if a is not finite.
func (s *Spectrum) LeastEigenvalue(a []float64) float64 {
	n := s.n
	for i := range n {
		for j := range i + 1 {
			s.matrix[i*n+j] = -a[i*n+j]
			s.matrix[j*n+i] = -a[i*n+j]
		}
	}
	return -s.largestEigenvalue()
}

// LeastSingularValue returns a lower bound on ‖aᵀz‖ for unit z. It is 0 where
// rounding hides the value, which is below about 10⁻⁷‖a‖.
func (s *Spectrum) LeastSingularValue(a []float64) float64 {
	gramError := s.setGram(a)
	floats.Scale(-1, s.matrix)
	least := -s.largestEigenvalue() - gramError
	if !(least > 0) {
		return 0
	}
	return Down(math.Sqrt(least))
}

// Norm returns an upper bound on the spectral norm of a. It is +Inf if the squares
// of a's elements are not finite.
func (s *Spectrum) Norm(a []float64) float64 {
	gramError := s.setGram(a)
	if math.IsNaN(gramError) {
		return math.Inf(1)
	}
	return Up(math.Sqrt(s.largestEigenvalue() + gramError))
}

// NormAtMost reports whether the spectral norm of a is proved to be at most limit.
// It is several times as fast as [Spectrum.Norm].
func (s *Spectrum) NormAtMost(a []float64, limit float64) bool {
	if !(limit > 0) {
		return false
	}
	gramError := s.setGram(a)
	return s.eigenvaluesAtMost(Down(Down(limit*limit) - gramError))
}

// setGram sets the matrix to aaᵀ and returns a bound on the norm of its error.
// Each element is a dot product, so the error is within Error(length) of |a||a|ᵀ,
// whose norm is at most its trace.
func (s *Spectrum) setGram(a []float64) float64 {
	n := s.n
	length := len(a) / n
	var trace float64
	for i := range n {
		row := a[i*length : (i+1)*length]
		for j := range i + 1 {
			dot := floats.Dot(row, a[j*length:(j+1)*length])
			s.matrix[i*n+j] = dot
			s.matrix[j*n+i] = dot
		}
		trace += s.matrix[i*n+i]
	}
	return Error(length)*trace + Underflow
}

// largestEigenvalue returns an upper bound on the matrix's eigenvalues.
func (s *Spectrum) largestEigenvalue() float64 {
	size := floats.Norm(s.matrix, 2)
	if !(size < math.MaxFloat64/4) {
		return math.Inf(1)
	}
	// No eigenvalue exceeds the Frobenius norm.
	normBound := 2*size + Underflow
	if size < Underflow {
		return normBound
	}
	estimate := s.estimateLargest(size)
	margin := 2*s.choleskyError(estimate) + Error(4)*size
	for ; estimate+margin < normBound; margin *= 4 {
		if s.eigenvaluesAtMost(estimate + margin) {
			return estimate + margin
		}
	}
	return normBound
}

// estimateLargest returns LAPACK's value for the largest eigenvalue of the matrix,
// whose Frobenius norm is size.
func (s *Spectrum) estimateLargest(size float64) float64 {
	// Eigenvalues within [1, 3] keep gonum from rescaling, on which it panics.
	const shift = 2
	n := s.n
	floats.ScaleTo(s.scratch, 1/size, s.matrix)
	for i := range n {
		s.scratch[i*n+i] += shift
	}
	shifted := blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: s.scratch}
	if !lapack64.Syev(lapack.EVNone, shifted, s.values, s.work, len(s.work)) {
		return size
	}
	return (s.values[n-1] - shift) * size
}

// eigenvaluesAtMost reports whether level·I − matrix is proved to be positive
// semidefinite.
//
// If the Cholesky factorisation of a matrix B runs to its end in floating point,
// its factor satisfies LLᵀ = B + Δ, where |Δ| is within n + 1 roundings of |L||L|ᵀ.
// The norm of that is at most its trace, which is B's up to rounding. LLᵀ has no
// negative eigenvalue, so B has none below −‖Δ‖. Here B is lowered beforehand by
// more than ‖Δ‖ and the two roundings that form its diagonal.
func (s *Spectrum) eigenvaluesAtMost(level float64) bool {
	n := s.n
	lowered := level - s.choleskyError(level)
	factor := s.scratch
	for i := range n {
		row := factor[i*n : i*n+i+1]
		for j := range row {
			rest := -s.matrix[i*n+j]
			if j == i {
				rest += lowered
			}
			for k, element := range factor[j*n : j*n+j] {
				rest -= row[k] * element
			}
			switch {
			case j < i:
				row[j] = rest / factor[j*n+j]
			case rest > 0 && rest <= math.MaxFloat64:
				row[j] = math.Sqrt(rest)
			default:
				return false
			}
		}
	}
	return true
}

// choleskyError bounds the norm of the rounding error in eigenvaluesAtMost.
func (s *Spectrum) choleskyError(level float64) float64 {
	var trace float64
	for i := range s.n {
		trace += math.Abs(level) + math.Abs(s.matrix[i*s.n+i])
	}
	return Error(s.n+3)*trace + Underflow
}
