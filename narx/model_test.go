package narx_test

import (
	"math"
	"slices"
	"testing"

	"github.com/hotune/hotune/narx"
)

func TestEquationReadsAsOneWritesIt(t *testing.T) {
	past := narx.Linear(narx.Y(1))
	input := narx.Linear(narx.U(2))
	square := narx.Product(narx.Y(1), narx.Y(1))
	for _, test := range []struct {
		name     string
		equation narx.Equation
		want     string
	}{
		{
			name: "a past output takes its sign into the coefficient",
			equation: narx.Equation{
				Terms: []narx.Term{past, narx.Linear(narx.Y(2)), input},
				Theta: []float64{-1.5, 0.7, 2},
			},
			want: "y[k] = 1.5 * y[k-1]\n     - 0.7 * y[k-2]\n     + 2 * u[k-2]",
		},
		{
			name: "a product keeps its sign, and a constant stands alone",
			equation: narx.Equation{
				Terms: []narx.Term{square, narx.Constant()},
				Theta: []float64{-0.25, -3},
			},
			want: "y[k] = -0.25 * y[k-1]^2\n     - 3",
		},
		{
			name: "zero has no sign",
			equation: narx.Equation{
				Terms: []narx.Term{past, input},
				Theta: []float64{0, math.Copysign(0, -1)},
			},
			want: "y[k] = 0 * y[k-1]\n     + 0 * u[k-2]",
		},
		{name: "no terms sum to zero", want: "y[k] = 0"},
	} {
		model := narx.Model{Outputs: []string{"y"}, Equations: []narx.Equation{test.equation}}
		if got := model.String(); got != test.want {
			t.Errorf("%s: got\n%s\nwant\n%s", test.name, got, test.want)
		}
	}
}

func TestPrintingKeepsTheSignsOfThetaAndNames(t *testing.T) {
	model := narx.Model{
		Outputs: []string{"-Δp"},
		Equations: []narx.Equation{{
			Terms: []narx.Term{narx.Linear(narx.Y(1)), narx.Constant()},
			Theta: []float64{-0.5, 1},
		}},
	}
	const want = "-Δp[k] = 0.5 * -Δp[k-1]\n       + 1"
	if got := model.String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	wantRow := []string{"-Δp", "--Δp[k-1]", "-0.5"}
	if got := model.Table()[1]; !slices.Equal(got, wantRow) {
		t.Errorf("got the row %q, want %q", got, wantRow)
	}
}
