package adapt

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

const (
	// rounding is the share of a signal's size that is taken for rounding error.
	rounding = 1e-12
	// leastNoise keeps a signal that dies away from being stretched without end.
	leastNoise = 1e-100
	// resolution is the smallest singular value, against the largest, that is trusted.
	resolution = 1e-10
)

// survey measures a window by least squares: how noisy it is, and how far φ moves in
// each direction. Sizes are root mean squares. Once it has seen a full window it
// allocates nothing.
type survey struct {
	rows  int
	terms int // the elements of φ before any past errors
	// factor holds [Φ r]ᵀ, where r is the error y − φᵀθ, and then its LQ factorisation.
	// The rows of L have the lengths and angles of the columns of [Φ r].
	factor blas64.General

	mean, spread []float64 // of each element of φ
	blur         []float64 // how much of each element's movement could be noise
	swing        float64   // the standard deviation of y
	noise        float64   // the size of the error that no θ explains
	err          float64   // the size of r

	directions []direction
	trusted    bool // the review believes the window even where φ is mostly noise

	square, left, right blas64.General // a matrix and its singular vectors
	values, tau, work   []float64
}

// direction is one of the principal axes of the whitened regressors in the window.
type direction struct {
	weights []float64 // the component of z along it is weightsᵀφ
	size    float64   // of that component; 1 if the whitening suits the window
	blur    float64   // how much of the size could be noise
	misfit  float64   // the part of r that moving θ along weights would remove, with its sign
}

func newSurvey(n, pastErrors int) *survey {
	s := &survey{
		terms:      n - pastErrors,
		factor:     blas64.General{Rows: n + 1},
		mean:       make([]float64, n),
		spread:     make([]float64, n),
		blur:       make([]float64, n),
		directions: make([]direction, n),
		square:     mat.NewDense(n, n, nil).RawMatrix(),
		left:       mat.NewDense(n, n, nil).RawMatrix(),
		right:      mat.NewDense(n, n, nil).RawMatrix(),
		values:     make([]float64, n),
		tau:        make([]float64, n+1),
		work:       make([]float64, 64*(n+1)),
	}
	for i := range s.directions {
		s.directions[i].weights = make([]float64, n)
	}
	return s
}

// measure factorises the window, which needs more rows than terms, with the errors of
// theta. It reports false if they overflow.
func (s *survey) measure(w *window, theta []float64) bool {
	n := len(theta)
	s.rows = w.rows()
	s.factor.Cols = s.rows
	s.factor.Stride = s.rows
	size := (n + 1) * s.rows
	s.factor.Data = slices.Grow(s.factor.Data[:0], size)[:size]

	// Dividing by √rows turns lengths into root mean squares.
	scale := 1 / math.Sqrt(float64(s.rows))
	last := rowOf(s.factor, n)
	for k := range s.rows {
		phi, y := w.row(k)
		for j, x := range phi {
			s.factor.Data[j*s.rows+k] = x * scale
		}
		last[k] = y * scale
	}
	var meanY float64
	meanY, s.swing = moments(last)
	for j := range n {
		s.mean[j], s.spread[j] = moments(rowOf(s.factor, j))
		floats.AddScaled(last, -theta[j], rowOf(s.factor, j))
	}
	s.err = floats.Norm(last, 2)
	if !finite(s.err) {
		return false
	}
	lapack64.Gelqf(s.factor, s.tau, s.work, len(s.work))

	unexplained := math.Abs(last[n]) * math.Sqrt(float64(s.rows)/float64(s.rows-n))
	s.noise = unexplained + rounding*math.Abs(meanY) + rounding*s.swing + leastNoise

	// Each term is taken to be as noisy as the output, in proportion to its movement.
	// That needs no units. A past error is all noise, yet is known exactly.
	share := s.noise / max(s.swing, s.noise)
	for j := range s.terms {
		s.blur[j] = share*s.spread[j] + rounding*math.Abs(s.mean[j])
	}
	return true
}

// moments returns the mean and standard deviation of samples that were divided by the
// square root of their number.
func moments(scaled []float64) (mean, spread float64) {
	count := float64(len(scaled))
	centre := floats.Sum(scaled) / count
	var sum float64
	for _, x := range scaled {
		sum += (x - centre) * (x - centre)
	}
	return centre * math.Sqrt(count), math.Sqrt(sum)
}

// term returns the row of L for element j of φ, up to the diagonal.
func (s *survey) term(j int) []float64 {
	return rowOf(s.factor, j)[:j+1]
}

// excitation returns the smallest ratio of size to blur that any direction of φ has,
// past errors apart.
func (s *survey) excitation() float64 {
	clear(s.square.Data)
	for j, blur := range s.blur[:s.terms] {
		if blur < leastNoise {
			return 0
		}
		floats.ScaleTo(rowOf(s.square, j)[:j+1], 1/blur, s.term(j))
	}
	if !s.decompose() {
		return 0
	}
	return s.values[s.terms-1]
}

// findDirections finds the axes of z = white·φ, largest first. It reports false if z
// overflows.
func (s *survey) findDirections(white *mat.Dense) bool {
	n := len(s.directions)
	clear(s.square.Data)
	for i := range n {
		for j, weight := range white.RawRowView(i) {
			floats.AddScaled(rowOf(s.square, i)[:j+1], weight, s.term(j))
		}
	}
	if !s.decompose() {
		return false
	}
	explainable := rowOf(s.factor, n)[:n]
	for i := range s.directions {
		d := &s.directions[i]
		axis := blas64.Vector{N: n, Inc: n, Data: s.left.Data[i:]}
		weights := blas64.Vector{N: n, Inc: 1, Data: d.weights}
		blas64.Gemv(blas.Trans, 1, white.RawMatrix(), axis, 0, weights)
		d.size = s.values[i]
		d.blur = 0
		for j, weight := range d.weights {
			d.blur = math.Hypot(d.blur, weight*s.blur[j])
		}
		d.misfit = 0
		if d.size > resolution*s.values[0] && d.size > s.roundingAlong(d.weights) {
			d.misfit = floats.Dot(rowOf(s.right, i), explainable)
		}
	}
	return true
}

// roundingAlong returns the size that rounding alone could give to weightsᵀφ.
func (s *survey) roundingAlong(weights []float64) float64 {
	var sum float64
	for j, weight := range weights {
		sum += math.Abs(weight) * (math.Abs(s.mean[j]) + s.spread[j])
	}
	return rounding * sum
}

// decompose finds the singular values and vectors of s.square, which it overwrites.
// Asked for the values alone, gonum would allocate.
func (s *survey) decompose() bool {
	const job = lapack.SVDAll
	if !allFinite(s.square.Data) {
		return false
	}
	return lapack64.Gesvd(job, job, s.square, s.left, s.right, s.values, s.work, len(s.work))
}

func rowOf(m blas64.General, i int) []float64 {
	return m.Data[i*m.Stride : i*m.Stride+m.Cols]
}

func finite(x float64) bool {
	return math.Abs(x) <= math.MaxFloat64
}

func allFinite(xs []float64) bool {
	for _, x := range xs {
		if !finite(x) {
			return false
		}
	}
	return true
}
