package linalg

import (
	"math/cmplx"
	"testing"
)

func TestNewtonStepUsesTheDerivativeOfThePolynomial(t *testing.T) {
	p := []float64{2, -1, 0.5, 3, -0.7}
	evaluate := func(z complex128) complex128 {
		var value complex128
		for i, c := range p {
			value += complex(c, 0) * cmplx.Pow(z, complex(float64(len(p)-1-i), 0))
		}
		return value
	}
	const h = 1e-6
	for _, z := range []complex128{0.3 + 0.4i, -0.9, 1.5 - 2i} { // inside the circle and outside
		derivative := (evaluate(z+h) - evaluate(z-h)) / (2 * h)
		want := evaluate(z) / derivative
		got, atRoot := newtonStep(p, z)
		if atRoot || !(cmplx.Abs(got-want) < 1e-7) {
			t.Errorf("at %v the step is %v (at a root: %v), want %v", z, got, atRoot, want)
		}
	}
}
