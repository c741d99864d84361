package narx_test

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/hotune/hotune/narx"
)

// twoOutputs returns y₁[k] = a·y₁[k−1] + b·y₂[k−1] + u[k−1], y₂[k] = c·y₁[k−1] + d·y₂[k−1].
func twoOutputs(a, b, c, d float64) *narx.Model {
	terms := must(narx.Structure{NA: 1, NB: 1, Outputs: 2}.Terms())
	return must(narx.NewModel(
		narx.Equation{Terms: terms, Theta: []float64{-a, -b, 1}},
		narx.Equation{Terms: terms, Theta: []float64{-c, -d, 0}},
	))
}

func TestTheResponseDoesNotDependOnUnits(t *testing.T) {
	const omega = 0.3
	z := cmplx.Rect(1, omega)
	determinant := (z-0.5)*(z-0.6) - 0.1*0.2
	for _, scale := range []float64{1e-30, 1e-8, 1, 1e8, 1e9, 1e30} {
		m := twoOutputs(0.5, 0.1/scale, 0.2*scale, 0.6)
		for output, numerator := range []complex128{z - 0.6, complex(0.2*scale, 0)} {
			got := must(m.FrequencyResponse(0, output, []float64{omega}))[0]
			ratio := got / (numerator / determinant)
			parts := []float64{real(ratio), imag(ratio)}
			near(t, "gain over the truth", parts, []float64{1, 0}, 1e-13)
		}
	}
}

func TestOnlyAPathThatIntegratesHasNoStaticGain(t *testing.T) {
	atRest := []float64{0}
	m := twoOutputs(0.5, 0, 1, 1)
	if gain := must(m.FrequencyResponse(0, 0, atRest))[0]; gain != 2 {
		t.Errorf("before the integrator: %v, want 2", gain)
	}
	if gain := must(m.FrequencyResponse(0, 1, atRest))[0]; !cmplx.IsInf(gain) {
		t.Errorf("after it: %v", gain)
	}
	rounded := model(secondOrder[:3], -1.9, 0.9, 1)
	if gain := must(rounded.FrequencyResponse(0, 0, atRest))[0]; !cmplx.IsInf(gain) {
		t.Errorf("with coefficients that cancel to rounding: %v", gain)
	}
}

func TestThePolesOfALongLag(t *testing.T) {
	// (1 − 0.5·z⁻¹)(1 − 0.3·z⁻¹⁴⁴⁰) has the pole 0.5, and 1,440 evenly spaced on a circle.
	const lag = 1440
	terms := must(narx.Structure{YLags: []int{1, lag, lag + 1}}.Terms())
	poles := must(model(terms, -0.5, -0.3, 0.15).Poles())
	if len(poles) != lag+1 || cmplx.Abs(poles[lag]-0.5) > 1e-12 {
		t.Fatalf("%d poles, the smallest %v", len(poles), poles[len(poles)-1])
	}
	seen := map[int]bool{}
	for _, pole := range poles[:lag] {
		turn := math.Round(cmplx.Phase(pole) * lag / (2 * math.Pi))
		want := cmplx.Rect(math.Pow(0.3, 1.0/lag), 2*math.Pi*turn/lag)
		if cmplx.Abs(pole-want) > 1e-12 || seen[int(turn)] {
			t.Fatalf("got %v, want %v once", pole, want)
		}
		seen[int(turn)] = true
	}
}

func BenchmarkPolesOfALongLag(b *testing.B) {
	m := model(must(narx.Structure{YLags: []int{1, 2, 1440}}.Terms()), -0.5, 0.1, -0.3)
	for b.Loop() {
		must(m.Poles())
	}
}
