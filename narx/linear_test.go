package narx_test

import (
	"errors"
	"fmt"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
)

func nearComplex(t *testing.T, what string, got, want []complex128) {
	t.Helper()
	same := func(a, b complex128) bool { return cmplx.Abs(a-b) < 1e-13 }
	if !slices.EqualFunc(got, want, same) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestPolesAndFrequencyResponse(t *testing.T) {
	m := model(plantTerms[:3], -1, 0.5, 2) // 2z⁻³/(1 − z⁻¹ + 0.5z⁻²)
	nearComplex(t, "poles", must(m.Poles()), []complex128{0.5 + 0.5i, 0.5 - 0.5i})

	delay := cmplx.Exp(-0.7i) // z⁻¹
	want := 2 * delay * delay * delay / (1 - delay + 0.5*delay*delay)
	got := must(m.FrequencyResponse(0, 0, []float64{0.7}))
	nearComplex(t, "response", got, []complex128{want})

	if _, err := plant.Poles(); !errors.Is(err, narx.ErrNonlinear) {
		t.Errorf("poles of a nonlinear model: %v", err)
	}
	if _, err := plant.Zeros(0, 0); !errors.Is(err, narx.ErrNonlinear) {
		t.Errorf("zeros of a nonlinear model: %v", err)
	}
}

func TestZerosOfOneOutput(t *testing.T) {
	// The denominator is z² − z + 0.5, and b holds the weights of u[k] … u[k−3].
	terms := must(narx.Structure{NA: 2, ULags: [][]int{{0, 1, 2, 3}}}.Terms())
	for _, c := range []struct {
		b    []float64
		want []complex128
	}{
		{b: []float64{1, 1, -6, 0}, want: []complex128{-3, 2}},
		{b: []float64{0, 2, -1, 0}, want: []complex128{0.5}},
		{b: []float64{0, 2, 0, 0}, want: []complex128{0}},
		{b: []float64{0, 0, 2, 1}, want: []complex128{-0.5}},
		{b: []float64{0, 0, 0, 1}},
		{b: []float64{0, 0, 0, 0}},
	} {
		theta := append([]float64{-1, 0.5}, c.b...)
		zeros := must(model(terms, theta...).Zeros(0, 0))
		nearComplex(t, fmt.Sprint("b = ", c.b), zeros, c.want)
	}
}

// A path's gain times ∏(z − pole)/∏(z − zero) must be the same at every frequency.
func TestZerosOfCoupledOutputsExplainTheirGain(t *testing.T) {
	const outputs = 3
	terms := must(narx.Structure{NA: 2, NB: 2, Inputs: 2, Outputs: outputs}.Terms())
	rng := ht.NewRand(1)
	var equations []narx.Equation
	for range outputs {
		theta := make([]float64, len(terms))
		for i := range theta {
			theta[i] = rng.NormFloat64()
		}
		equations = append(equations, narx.Equation{Terms: terms, Theta: theta})
	}
	m := must(narx.NewModel(equations...))
	poles := must(m.Poles())
	frequencies := []float64{0.3, 2}
	for output := range outputs {
		zeros := must(m.Zeros(1, output))
		gains := must(m.FrequencyResponse(1, output, frequencies))
		for i, omega := range frequencies {
			z := cmplx.Rect(1, omega)
			for _, pole := range poles {
				gains[i] *= z - pole
			}
			for _, zero := range zeros {
				gains[i] /= z - zero
			}
		}
		if cmplx.Abs(gains[0]/gains[1]-1) > 1e-9 {
			t.Errorf("output %d: the constant factor varies: %v", output, gains)
		}
	}
}
