package narx_test

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/hotune/hotune/narx"
)

// The model y[k] = p·y[k−1] + b·u[k−1] settles at b/(1 − p) times its input.
func TestStaticGainOfAFirstOrderModel(t *testing.T) {
	model := func(input narx.Term, p, b float64) *narx.Model {
		return &narx.Model{
			Inputs:  []string{"u"},
			Outputs: []string{"y"},
			Equations: []narx.Equation{{
				Terms: []narx.Term{narx.Linear(narx.Y(1)), input},
				Theta: []float64{-p, b},
			}},
		}
	}
	for _, test := range []struct{ p, b, want float64 }{
		{p: 0.8, b: 0.5, want: 2.5},
		{p: -0.5, b: -3, want: -2},
		{p: 1 - 2e-7, b: 1, want: 5e6},
		{p: 1 - 5e-8, b: 1, want: math.Inf(1)},
		{p: 1, b: -1, want: math.Inf(1)},
		{p: 1 + 1e-13, b: 1, want: math.Inf(1)},
	} {
		got, err := model(narx.Linear(narx.U(1)), test.p, test.b).StaticGain(0, 0)
		if err != nil || !scalar.EqualWithinRel(got, test.want, 1e-8) {
			t.Errorf("%+v: got %v, %v", test, got, err)
		}
	}
	_, err := model(narx.Abs(narx.U(1)), 0.8, 0.5).StaticGain(0, 0)
	if !errors.Is(err, narx.ErrNonlinear) {
		t.Errorf("a nonlinear model gives the error %v", err)
	}
}
