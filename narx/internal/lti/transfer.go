package lti

import (
	"fmt"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/term"
)

const (
	// mostExpandedOutputs bounds [determinant], whose work doubles with each output.
	mostExpandedOutputs = 12
	// longLag is the degree beyond which a companion matrix's eigenvalues take too long.
	longLag = 100
)

// TransferFunction returns the coefficients of falling powers of z from an input to an
// output. narx.Model.TransferFunction says when it fails.
func TransferFunction(
	m *model.Model, input, output int,
) (numerator, denominator []float64, err error) {
	s, err := newSystem(m)
	if err != nil {
		return nil, nil, err
	}
	if err := s.checkPath(input, output); err != nil {
		return nil, nil, err
	}
	if s.outputs > mostExpandedOutputs || (s.outputs > 1 && s.order() > term.MaxTerms) {
		return nil, nil, fmt.Errorf("%w: it has %d outputs and %d poles",
			term.ErrTooLarge, s.outputs, s.order())
	}
	above := s.numerator(input, output)
	below := s.denominator()
	if series.FirstNotFinite(above) >= 0 || series.FirstNotFinite(below) >= 0 {
		return nil, nil, fmt.Errorf("%w: the model's coefficients are too large", ht.ErrOverflow)
	}
	length := max(len(above), len(below))
	numerator = above.padded(length)
	for len(numerator) > 1 && numerator[0] == 0 {
		numerator = numerator[1:]
	}
	return numerator, below.padded(length), nil
}

// Zeros returns the roots of the numerator from an input to an output, largest first.
// narx.Model.Zeros says when it fails.
func Zeros(m *model.Model, input, output int) ([]complex128, error) {
	s, err := newSystem(m)
	if err != nil {
		return nil, err
	}
	if err := s.checkPath(input, output); err != nil {
		return nil, err
	}
	if s.outputs > mostExpandedOutputs || s.order() > term.MaxTerms {
		return nil, fmt.Errorf("%w: it has %d outputs and %d poles",
			term.ErrTooLarge, s.outputs, s.order())
	}

	// Read in falling powers of z, the numerator needs as many coefficients as the
	// denominator has. Those that are zero at its start are a delay, and no root.
	numerator := s.numerator(input, output).padded(s.order() + 1)
	for len(numerator) > s.order()+1 && numerator[len(numerator)-1] == 0 {
		numerator = numerator[:len(numerator)-1]
	}
	for len(numerator) > 0 && numerator[0] == 0 {
		numerator = numerator[1:]
	}
	degree := len(numerator) - 1
	if degree < 1 {
		return nil, nil
	}
	if degree > term.MaxTerms {
		return nil, fmt.Errorf("%w: it has %d zeros", term.ErrTooLarge, degree)
	}
	return roots(numerator)
}

// denominator returns the determinant of A, which all paths share.
func (s *system) denominator() polynomial {
	return determinant(s.feedbackPolynomials())
}

// feedbackPolynomials returns A.
func (s *system) feedbackPolynomials() [][]polynomial {
	a := make([][]polynomial, s.outputs)
	for i := range a {
		a[i] = make([]polynomial, s.outputs)
		a[i][i] = polynomial{1}
	}
	for _, c := range s.feedback {
		a[c.output][c.Channel] = a[c.output][c.Channel].plus(-c.value, c.Lag, polynomial{1})
	}
	return a
}

// numerator returns that of a path's transfer function. By Cramer's rule it is the
// determinant of A with the output's column replaced by the input's column of B.
func (s *system) numerator(input, output int) polynomial {
	a := s.feedbackPolynomials()
	for _, row := range a {
		row[output] = nil
	}
	for _, c := range s.drive {
		if c.Channel == input {
			a[c.output][output] = a[c.output][output].plus(c.value, c.Lag, polynomial{1})
		}
	}
	return determinant(a)
}
