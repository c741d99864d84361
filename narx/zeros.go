package narx

import (
	"fmt"
	"math/bits"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Zeros returns the zeros of a linear model's path from an input to an output, largest
// first. They are the roots of the numerator that stands over the denominator whose
// roots [Model.Poles] returns, so nothing is cancelled, and some may lie at 0. A path
// that carries nothing has no zeros.
//
// It fails with [ErrNonlinear] if the model is not linear, and with [ErrTooLarge] if it
// has more than 12 outputs or [MaxTerms] poles or zeros. It fails too if the model has
// no such input or output.
func (m *Model) Zeros(input, output int) ([]complex128, error) {
	const mostOutputs = 12 // the work doubles with each
	s, err := m.linearSystem()
	if err != nil {
		return nil, err
	}
	if err := s.checkPath(input, output); err != nil {
		return nil, err
	}
	if s.outputs > mostOutputs || s.order() > MaxTerms {
		return nil, fmt.Errorf("%w: it has %d outputs and %d poles",
			ErrTooLarge, s.outputs, s.order())
	}

	// Read in falling powers of z, the numerator needs as many coefficients as the
	// denominator has. Those that are zero at its start are a delay, and no root.
	numerator := s.numerator(input, output)
	for len(numerator) < s.order()+1 {
		numerator = append(numerator, 0)
	}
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
	companion := mat.NewDense(degree, degree, nil)
	for j, c := range numerator[1:] {
		companion.Set(0, j, -c/numerator[0])
	}
	for i := 1; i < degree; i++ {
		companion.Set(i, i-1, 1)
	}
	return eigenvalues(companion)
}

// numerator returns that of a path's transfer function. By Cramer's rule it is the
// determinant of A with the output's column replaced by the input's column of B.
func (s *linearSystem) numerator(input, output int) polynomial {
	one := polynomial{1}
	a := make([][]polynomial, s.outputs)
	for i := range a {
		a[i] = make([]polynomial, s.outputs)
		if i != output {
			a[i][i] = polynomial{1}
		}
	}
	for _, c := range s.feedback {
		if c.Channel != output {
			a[c.output][c.Channel] = a[c.output][c.Channel].plus(-c.value, c.Lag, one)
		}
	}
	for _, c := range s.drive {
		if c.Channel == input {
			a[c.output][output] = a[c.output][output].plus(c.value, c.Lag, one)
		}
	}
	return determinant(a)
}

// polynomial holds the coefficients of 1, z⁻¹, z⁻², …. It is 0 if it is empty.
type polynomial []float64

// plus returns p + scale·z^(−lag)·q. Like append, it may reuse p's memory.
func (p polynomial) plus(scale float64, lag int, q polynomial) polynomial {
	for len(p) < lag+len(q) {
		p = append(p, 0)
	}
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
