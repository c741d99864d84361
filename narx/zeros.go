package narx

import (
	"fmt"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/linalg"
)

const (
	// mostExpandedOutputs bounds [determinant], whose work doubles with each output.
	mostExpandedOutputs = 12
	// longLag is the degree beyond which a companion matrix's eigenvalues take too long.
	longLag = 100
)

// TransferFunction returns a linear model's transfer function from an input to an output,
// as coefficients of falling powers of z, which is how SciPy, python-control and MATLAB take
// them. The denominator starts with 1, and is never the shorter. It is the same for all paths
// but for the zeros that a delay adds at its end, so nothing is cancelled. Constant terms
// and limits play no part.
//
// It fails with [ErrNonlinear] if the model is not linear, and with [ErrTooLarge] if it has
// more than 12 outputs, or several and more than [MaxTerms] poles. It fails too if the model
// has no such input or output, or if a coefficient overflows.
func (m *Model) TransferFunction(input, output int) (numerator, denominator []float64, err error) {
	s, err := m.linearSystem()
	if err != nil {
		return nil, nil, err
	}
	if err := s.checkPath(input, output); err != nil {
		return nil, nil, err
	}
	if s.outputs > mostExpandedOutputs || (s.outputs > 1 && s.order() > MaxTerms) {
		return nil, nil, fmt.Errorf("%w: it has %d outputs and %d poles",
			ErrTooLarge, s.outputs, s.order())
	}
	above := s.numerator(input, output)
	below := s.denominator()
	if firstNotFinite(above) >= 0 || firstNotFinite(below) >= 0 {
		return nil, nil, fmt.Errorf("%w: the model's coefficients are too large", ht.ErrOverflow)
	}
	length := max(len(above), len(below))
	numerator = above.padded(length)
	for len(numerator) > 1 && numerator[0] == 0 {
		numerator = numerator[1:]
	}
	return numerator, below.padded(length), nil
}

// Zeros returns the zeros of a linear model's path from an input to an output, largest
// first. They are the roots of the numerator that stands over the denominator whose
// roots [Model.Poles] returns, so nothing is cancelled, and some may lie at 0. A path
// that carries nothing has no zeros.
//
// It fails with [ErrNonlinear] if the model is not linear, and with [ErrTooLarge] if it
// has more than 12 outputs or [MaxTerms] poles or zeros. It fails too if the model has
// no such input or output.
func (m *Model) Zeros(input, output int) ([]complex128, error) {
	s, err := m.linearSystem()
	if err != nil {
		return nil, err
	}
	if err := s.checkPath(input, output); err != nil {
		return nil, err
	}
	if s.outputs > mostExpandedOutputs || s.order() > MaxTerms {
		return nil, fmt.Errorf("%w: it has %d outputs and %d poles",
			ErrTooLarge, s.outputs, s.order())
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
	if degree > MaxTerms {
		return nil, fmt.Errorf("%w: it has %d zeros", ErrTooLarge, degree)
	}
	return roots(numerator)
}

// roots returns those of p[0]·zⁿ + … + p[n], largest first. p[0] must not be 0.
func roots(p []float64) ([]complex128, error) {
	var atOrigin []complex128
	for p[len(p)-1] == 0 {
		p = p[:len(p)-1]
		atOrigin = append(atOrigin, 0)
	}
	degree := len(p) - 1
	if degree == 0 {
		return atOrigin, nil
	}
	if degree > longLag {
		if found, ok := linalg.Roots(p); ok {
			slices.SortFunc(found, largerFirst)
			return append(found, atOrigin...), nil
		}
	}
	companion := mat.NewDense(degree, degree, nil)
	for j, c := range p[1:] {
		companion.Set(0, j, -c/p[0])
	}
	for i := 1; i < degree; i++ {
		companion.Set(i, i-1, 1)
	}
	found, err := eigenvalues(companion)
	if err != nil {
		return nil, err
	}
	return append(found, atOrigin...), nil
}

// denominator returns the determinant of A, which all paths share.
func (s *linearSystem) denominator() polynomial {
	return determinant(s.feedbackPolynomials())
}

// feedbackPolynomials returns A.
func (s *linearSystem) feedbackPolynomials() [][]polynomial {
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
func (s *linearSystem) numerator(input, output int) polynomial {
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

// polynomial holds the coefficients of 1, z⁻¹, z⁻², …. It is 0 if it is empty.
type polynomial []float64

// padded returns p with at least so many coefficients. Like append, it may reuse p's memory.
func (p polynomial) padded(length int) polynomial {
	for len(p) < length {
		p = append(p, 0)
	}
	return p
}

// plus returns p + scale·z^(−lag)·q. Like append, it may reuse p's memory.
func (p polynomial) plus(scale float64, lag int, q polynomial) polynomial {
	p = p.padded(lag + len(q))
	floats.AddScaled(p[lag:lag+len(q)], scale, q)
	return p
}

// determinant expands by minors, which unlike elimination needs no division and keeps
// the coefficients that are zero by structure exactly zero.
func determinant(a [][]polynomial) polynomial {
	// The bits of an index into minors are a set of columns. Its minor is the
	// determinant of those columns in as many of the first rows.
	minors := make([]polynomial, 1<<len(a))
	minors[0] = polynomial{1}
	for set := 1; set < len(minors); set++ {
		lastRow := a[bits.OnesCount(uint(set))-1]
		sign := 1.0
		for column := len(a) - 1; column >= 0; column-- {
			bit := 1 << column
			if set&bit == 0 {
				continue
			}
			for lag, c := range lastRow[column] {
				if c != 0 {
					minors[set] = minors[set].plus(sign*c, lag, minors[set-bit])
				}
			}
			sign = -sign
		}
	}
	return minors[len(minors)-1]
}
