package narx

import (
	"cmp"
	"errors"
	"fmt"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
)

// ErrNonlinear marks a request that only a linear model can answer.
var ErrNonlinear = errors.New("the model is not linear")

// coefficient is the weight of a signal itself in an output's equation.
type coefficient struct {
	Var
	output int
	value  float64
}

func (m *Model) coefficients() ([]coefficient, error) {
	if _, err := m.compile(); err != nil {
		return nil, err
	}
	var all []coefficient
	for output, e := range m.Equations {
		for i, t := range e.Terms {
			if v, ok := t.linear(); ok {
				all = append(all, coefficient{v, output, t.sign() * e.Theta[i]})
			} else if len(t.factors) > 0 {
				return nil, fmt.Errorf("%w: it has the term %s", ErrNonlinear, t.name(m.Inputs, m.Outputs))
			}
		}
	}
	return all, nil
}

// Poles returns the poles of a linear model, largest first, without those that
// an input's delay puts at 0. The model is stable if all lie inside the unit circle.
func (m *Model) Poles() ([]complex128, error) {
	all, err := m.coefficients()
	all = slices.DeleteFunc(all, func(c coefficient) bool { return c.Input })
	if err != nil || len(all) == 0 {
		return nil, err
	}
	outputs := len(m.Outputs)
	size := outputs * slices.MaxFunc(all, func(a, b coefficient) int { return a.Lag - b.Lag }).Lag
	if size > MaxTerms {
		return nil, fmt.Errorf("%w: it has %d poles", ErrTooLarge, size)
	}
	companion := mat.NewDense(size, size, nil)
	for _, c := range all {
		column := (c.Lag-1)*outputs + c.Channel
		companion.Set(c.output, column, companion.At(c.output, column)+c.value)
	}
	for i := outputs; i < size; i++ {
		companion.Set(i, i-outputs, 1)
	}
	var eigen mat.Eigen
	if !eigen.Factorize(companion, mat.EigenNone) {
		return nil, errors.New("the eigenvalues of the model did not converge")
	}
	poles := eigen.Values(nil)
	slices.SortFunc(poles, func(a, b complex128) int {
		return cmp.Or(cmp.Compare(cmplx.Abs(b), cmplx.Abs(a)), cmp.Compare(imag(b), imag(a)))
	})
	return poles, nil
}

// FrequencyResponse returns a linear model's gain from an input to an output at
// each frequency, in radians per sample. It is infinite at a pole.
func (m *Model) FrequencyResponse(input, output int, frequencies []float64) ([]complex128, error) {
	all, err := m.coefficients()
	if err != nil {
		return nil, err
	}
	n := len(m.Outputs)
	if input < 0 || input >= len(m.Inputs) || output < 0 || output >= n {
		return nil, fmt.Errorf("%w: the model has %d inputs and %d outputs", ht.ErrLength, len(m.Inputs), n)
	}
	response := make([]complex128, len(frequencies))
	for i, omega := range frequencies {
		// A(z)·y = B(z), with real parts stacked above imaginary ones.
		a, b := mat.NewDense(2*n, 2*n, nil), mat.NewVecDense(2*n, nil)
		addToA := func(row, column int, z complex128) {
			for j, part := range [4]float64{real(z), -imag(z), imag(z), real(z)} {
				r, c := row+n*(j/2), column+n*(j%2)
				a.Set(r, c, a.At(r, c)+part)
			}
		}
		for j := range n {
			addToA(j, j, 1)
		}
		for _, c := range all {
			z := cmplx.Rect(c.value, -omega*float64(c.Lag))
			if !c.Input {
				addToA(c.output, c.Channel, -z)
			} else if c.Channel == input {
				b.SetVec(c.output, b.AtVec(c.output)+real(z))
				b.SetVec(n+c.output, b.AtVec(n+c.output)+imag(z))
			}
		}
		var y mat.VecDense
		if response[i] = cmplx.Inf(); y.SolveVec(a, b) == nil {
			response[i] = complex(y.AtVec(output), y.AtVec(n+output))
		}
	}
	return response, nil
}
