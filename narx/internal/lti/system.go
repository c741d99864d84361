// Package lti analyses a model that is linear and time-invariant: its poles, zeros,
// transfer functions and frequency response.
package lti

import (
	"errors"
	"fmt"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/term"
)

// ErrNonlinear marks a request that only a linear model can answer.
var ErrNonlinear = errors.New("the model is not linear")

// system is a linear model, without its constants, as A(z)·y = B(z)·u.
type system struct {
	inputs, outputs int
	feedback        []coefficient // of the past outputs; A is the identity less these
	drive           []coefficient // of the inputs; they make B
}

// coefficient is the weight of a signal itself in an output's equation.
type coefficient struct {
	term.Var
	output int
	value  float64
}

// at returns value·z^(−lag) at z = exp(i·omega).
func (c coefficient) at(omega float64) complex128 {
	return cmplx.Rect(c.value, -omega*float64(c.Lag))
}

// newSystem fails if the model is not valid, or not linear.
func newSystem(m *model.Model) (*system, error) {
	if _, err := m.Compile(); err != nil {
		return nil, err
	}
	s := &system{inputs: len(m.Inputs), outputs: len(m.Outputs)}
	for output, e := range m.Equations {
		for i, t := range e.Terms {
			if t.IsConstant() {
				continue
			}
			v, isLinear := t.Linear()
			if !isLinear {
				name := t.Name(m.Inputs, m.Outputs)
				return nil, fmt.Errorf("%w: it has the term %s", ErrNonlinear, name)
			}
			c := coefficient{Var: v, output: output, value: t.Sign() * e.Theta[i]}
			if v.Input {
				s.drive = append(s.drive, c)
			} else {
				s.feedback = append(s.feedback, c)
			}
		}
	}
	return s, nil
}

// IsLinear reports whether the model is valid, and linear but for its constants.
func IsLinear(m *model.Model) bool {
	_, err := newSystem(m)
	return err == nil
}

// checkPath fails unless the system has the input and the output.
func (s *system) checkPath(input, output int) error {
	if input < 0 || input >= s.inputs || output < 0 || output >= s.outputs {
		return fmt.Errorf("%w: the model has %d inputs and %d outputs",
			ht.ErrLength, s.inputs, s.outputs)
	}
	return nil
}

// order returns the number of poles: the past outputs that make up the state.
func (s *system) order() int {
	lag := 0
	for _, c := range s.feedback {
		lag = max(lag, c.Lag)
	}
	return s.outputs * lag
}

func addAt(a *mat.Dense, row, column int, x float64) {
	a.Set(row, column, a.At(row, column)+x)
}
