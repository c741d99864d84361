package lti

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/series"
)

// FrequencyResponse returns the gain from an input to an output at each frequency, in
// radians per sample. narx.Model.FrequencyResponse says when it fails.
func FrequencyResponse(
	m *model.Model, input, output int, frequencies []float64,
) ([]complex128, error) {
	s, err := newSystem(m)
	if err != nil {
		return nil, err
	}
	if err := s.checkPath(input, output); err != nil {
		return nil, err
	}
	if i := series.FirstNotFinite(frequencies); i >= 0 {
		return nil, fmt.Errorf("frequency %d is %v: %w", i, frequencies[i], ht.ErrNotFinite)
	}
	path := s.path(input, output)
	response := make([]complex128, len(frequencies))
	for i, omega := range frequencies {
		response[i] = path.gain(input, output, omega)
	}
	return response, nil
}

// gain solves A(z)·y = B(z) for one input at z = exp(i·omega), and returns one output.
// Gonum solves only real equations, so the real parts are stacked above the imaginary.
func (s *system) gain(input, output int, omega float64) complex128 {
	n := s.outputs
	b := mat.NewDense(2*n, 1, nil)
	for _, c := range s.drive {
		if c.Channel == input {
			z := c.at(omega)
			addAt(b, c.output, 0, real(z))
			addAt(b, n+c.output, 0, imag(z))
		}
	}

	// A's condition number grows with the ratio of the outputs' units and says nothing of
	// a pole, so only a zero pivot counts as one. Solving again for what the first solution
	// leaves over makes the small outputs as accurate as the large.
	a := s.feedbackAt(omega)
	factors := mat.DenseCopyOf(a).RawMatrix()
	pivots := make([]int, 2*n)
	if !lapack64.Getrf(factors, pivots) {
		return cmplx.Inf()
	}
	y := mat.DenseCopyOf(b)
	lapack64.Getrs(blas.NoTrans, factors, y.RawMatrix(), pivots)
	var correction mat.Dense
	correction.Mul(a, y)
	correction.Sub(b, &correction)
	lapack64.Getrs(blas.NoTrans, factors, correction.RawMatrix(), pivots)
	y.Add(y, &correction)
	return complex(y.At(output, 0), y.At(n+output, 0))
}

// feedbackAt returns A at z = exp(i·omega) as the real matrix [Re −Im; Im Re]. An element
// whose coefficients cancel to rounding, as 1 − 1.9 + 0.9 does, is exactly zero.
func (s *system) feedbackAt(omega float64) *mat.Dense {
	const rounding = 0x1p-51
	n := s.outputs
	elements := make([]complex128, n*n)
	sizes := make([]float64, n*n)
	for i := range n {
		elements[i*n+i] = 1
	}
	for _, c := range s.feedback {
		elements[c.output*n+c.Channel] -= c.at(omega)
		sizes[c.output*n+c.Channel] += math.Abs(c.value)
	}
	a := mat.NewDense(2*n, 2*n, nil)
	for index, z := range elements {
		if cmplx.Abs(z) <= rounding*sizes[index] {
			continue
		}
		row := index / n
		column := index % n
		a.Set(row, column, real(z))
		a.Set(row, n+column, -imag(z))
		a.Set(n+row, column, imag(z))
		a.Set(n+row, n+column, real(z))
	}
	return a
}

// path returns the system without the feedback that plays no part between an input and an
// output, so that another output's integrator is no pole of this path.
func (s *system) path(input, output int) *system {
	driven := make([]bool, s.outputs) // by the input
	seen := make([]bool, s.outputs)   // by the output
	seen[output] = true
	for _, c := range s.drive {
		if c.Channel == input && c.value != 0 {
			driven[c.output] = true
		}
	}
	for range s.outputs - 1 {
		for _, c := range s.feedback {
			if c.value != 0 {
				driven[c.output] = driven[c.output] || driven[c.Channel]
				seen[c.Channel] = seen[c.Channel] || seen[c.output]
			}
		}
	}
	path := &system{inputs: s.inputs, outputs: s.outputs, drive: s.drive}
	for _, c := range s.feedback {
		if driven[c.Channel] && seen[c.output] {
			path.feedback = append(path.feedback, c)
		}
	}
	return path
}
