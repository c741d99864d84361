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

// linearSystem is a linear model, without its constants, as A(z)·y = B(z)·u.
type linearSystem struct {
	inputs, outputs int
	feedback        []coefficient // of the past outputs; A is the identity less these
	drive           []coefficient // of the inputs; they make B
}

// coefficient is the weight of a signal itself in an output's equation.
type coefficient struct {
	Var
	output int
	value  float64
}

// at returns value·z^(−lag) at z = exp(i·omega).
func (c coefficient) at(omega float64) complex128 {
	return cmplx.Rect(c.value, -omega*float64(c.Lag))
}

// linearSystem fails if the model is not valid, or not linear.
func (m *Model) linearSystem() (*linearSystem, error) {
	if _, err := m.compile(); err != nil {
		return nil, err
	}
	s := &linearSystem{inputs: len(m.Inputs), outputs: len(m.Outputs)}
	for output, e := range m.Equations {
		for i, t := range e.Terms {
			if t.isConstant() {
				continue
			}
			v, isLinear := t.linear()
			if !isLinear {
				name := t.name(m.Inputs, m.Outputs)
				return nil, fmt.Errorf("%w: it has the term %s", ErrNonlinear, name)
			}
			c := coefficient{Var: v, output: output, value: t.sign() * e.Theta[i]}
			if v.Input {
				s.drive = append(s.drive, c)
			} else {
				s.feedback = append(s.feedback, c)
			}
		}
	}
	return s, nil
}

func (m *Model) isLinear() bool {
	_, err := m.linearSystem()
	return err == nil
}

// checkPath fails unless the system has the input and the output.
func (s *linearSystem) checkPath(input, output int) error {
	if input < 0 || input >= s.inputs || output < 0 || output >= s.outputs {
		return fmt.Errorf("%w: the model has %d inputs and %d outputs",
			ht.ErrLength, s.inputs, s.outputs)
	}
	return nil
}

// order returns the number of poles: the past outputs that make up the state.
func (s *linearSystem) order() int {
	lag := 0
	for _, c := range s.feedback {
		lag = max(lag, c.Lag)
	}
	return s.outputs * lag
}

// Poles returns the poles of a linear model, largest first, without those that
// an input's delay puts at 0. The model is stable if all lie inside the unit circle.
//
// It fails with [ErrNonlinear] if the model is not linear, and with [ErrTooLarge] if it
// has more than [MaxTerms] poles.
func (m *Model) Poles() ([]complex128, error) {
	s, err := m.linearSystem()
	if err != nil {
		return nil, err
	}
	order := s.order()
	if order == 0 {
		return nil, nil
	}
	if order > MaxTerms {
		return nil, fmt.Errorf("%w: it has %d poles", ErrTooLarge, order)
	}
	if order/s.outputs > longLag && s.outputs <= mostExpandedOutputs {
		return roots(s.denominator().padded(order + 1))
	}
	// The companion matrix advances the state (y[k−1], y[k−2], …) by one sample. Its
	// first rows are the equations, and the rest shift the older outputs along.
	companion := mat.NewDense(order, order, nil)
	for _, c := range s.feedback {
		column := (c.Lag-1)*s.outputs + c.Channel
		addAt(companion, c.output, column, c.value)
	}
	for i := s.outputs; i < order; i++ {
		companion.Set(i, i-s.outputs, 1)
	}
	return eigenvalues(companion)
}

// eigenvalues returns those of a square matrix, largest first.
func eigenvalues(a *mat.Dense) ([]complex128, error) {
	if firstNotFinite(a.RawMatrix().Data) >= 0 {
		return nil, fmt.Errorf("%w: the model's coefficients are too large", ht.ErrOverflow)
	}
	var eigen mat.Eigen
	if !eigen.Factorize(a, mat.EigenNone) {
		return nil, errors.New("the eigenvalues of the model did not converge")
	}
	values := eigen.Values(nil)
	slices.SortFunc(values, largerFirst)
	return values, nil
}

// largerFirst orders by falling modulus, with the upper of a conjugate pair first.
func largerFirst(a, b complex128) int {
	byModulus := cmp.Compare(cmplx.Abs(b), cmplx.Abs(a))
	if byModulus != 0 {
		return byModulus
	}
	return cmp.Compare(imag(b), imag(a))
}

func addAt(a *mat.Dense, row, column int, x float64) {
	a.Set(row, column, a.At(row, column)+x)
}
