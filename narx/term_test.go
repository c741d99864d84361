package narx_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
)

func TestTermsHaveTheirNamesAndValues(t *testing.T) {
	ratio := narx.Custom("ratio", func(x ...float64) float64 { return x[0] / x[1] }, y(1), u(0))
	extra := append(narx.Fourier(u(0), 12, 1),
		narx.Abs(y(1)),
		narx.SignedRoot(y(1)),
		narx.Tanh(u(0), 0.5),
		narx.Saturation(y(1), -1, 1),
		ratio.Times(narx.Abs(y(1))),
	)
	structure := narx.Structure{NA: 1, ULags: [][]int{{0}}, Degree: 2, Constant: true, Extra: extra}
	terms := must(structure.Terms())

	// The values are those at y[k−1] = −4 and u[k] = 2.
	want := []struct {
		name  string
		value float64
	}{
		{name: "-y[k-1]", value: 4},
		{name: "u[k]", value: 2},
		{name: "y[k-1]^2", value: 16},
		{name: "y[k-1]*u[k]", value: -8},
		{name: "u[k]^2", value: 4},
		{name: "sin(0.5236*u[k])", value: math.Sqrt(3) / 2},
		{name: "cos(0.5236*u[k])", value: 0.5},
		{name: "abs(y[k-1])", value: 4},
		{name: "ssqrt(y[k-1])", value: -2},
		{name: "tanh(0.5*u[k])", value: math.Tanh(1)},
		{name: "sat(y[k-1], -1, 1)", value: -1},
		{name: "ratio(y[k-1], u[k])*abs(y[k-1])", value: -8},
		{name: "1", value: 1},
	}
	if len(terms) != len(want) {
		t.Fatalf("got the terms %v", terms)
	}
	phi, _, err := narx.Regressors(terms, 0, narx.SISO([]float64{9, 2}, []float64{-4, 7}))
	if err != nil {
		t.Fatal(err)
	}
	for i, term := range terms {
		value := phi.At(0, i)
		if term.String() != want[i].name || math.Abs(value-want[i].value) > 1e-14 {
			t.Errorf("term %d is %v = %v, want %v", i, term, value, want[i])
		}
	}
}

func TestStructureOrdersAndLimits(t *testing.T) {
	terms := must(narx.Structure{NA: 1, NB: 2, Delay: 3, Inputs: 2}.Terms())
	if fmt.Sprint(terms) != "[-y[k-1] u[k-4] u[k-5] u2[k-4] u2[k-5]]" {
		t.Errorf("got %v", terms)
	}
	for i, s := range []narx.Structure{
		{NA: 50, NB: 50, Degree: 9},
		{NA: math.MaxInt},
		{NA: 1, Degree: math.MaxInt},
		{NB: 1, Delay: math.MaxInt},
		{Extra: narx.Fourier(u(0), 12, math.MaxInt)},
	} {
		if _, err := s.Terms(); !errors.Is(err, narx.ErrTooLarge) {
			t.Errorf("structure %d: got %v", i, err)
		}
	}
}

func TestAnOutputIsNotItsOwnRegressor(t *testing.T) {
	equation := narx.Equation{Terms: []narx.Term{narx.Linear(y(0))}, Theta: []float64{1}}
	if _, err := narx.NewModel(equation); err == nil {
		t.Error("y[k] was accepted")
	}
}

func TestStreamedRegressorsEqualTheRecords(t *testing.T) {
	d := experiment(40, narx.Noise{Equation: 0.1})
	want, _, err := narx.Regressors(plantTerms, 0, d)
	if err != nil {
		t.Fatal(err)
	}
	lag := plant.Lag()
	r := must(narx.NewRegressor(plantTerms, 1, 1))
	for k := range d.Len() {
		_, err := r.Push([]float64{5}, []float64{math.NaN()})
		if !errors.Is(err, ht.ErrNotFinite) {
			t.Fatalf("NaN: got %v", err)
		}
		phi := must(r.Push(d.U[0][k:k+1], d.Y[0][k:k+1]))
		if k >= lag {
			near(t, "φ", phi, want.RawRowView(k-lag), 0)
		} else if phi != nil {
			t.Errorf("φ at sample %d, before the lags are filled", k)
		}
	}
	r.Gap()
	if phi := must(r.Push([]float64{1}, []float64{1})); phi != nil {
		t.Error("φ spans a gap")
	}
}
