package linalg

import (
	"math"
	"math/cmplx"
	"slices"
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

// withRoots returns the coefficients of 3·Π(z − root).
func withRoots(roots []complex128) []float64 {
	p := []complex128{3}
	for _, root := range roots {
		p = append(p, 0)
		for i := len(p) - 1; i > 0; i-- {
			p[i] -= root * p[i-1]
		}
	}
	var coefficients []float64
	for _, c := range p {
		coefficients = append(coefficients, real(c))
	}
	return coefficients
}

func TestRootsAreFoundExactlyRealOrPaired(t *testing.T) {
	for _, want := range [][]complex128{
		{0.5},
		{1i, -1i},
		{-2, 0.1, 0.9, 0.3 + 0.8i, 0.3 - 0.8i, -1 + 4i, -1 - 4i},
		{1e-8, 1, 1e8},
		{1e100, -2e100},
	} {
		got, ok := Roots(withRoots(want))
		if !ok || len(got) != len(want) {
			t.Fatalf("got %v and %v, want %v", got, ok, want)
		}
		for _, root := range want {
			isNear := func(z complex128) bool { return cmplx.Abs(z/root-1) < 1e-12 }
			i := slices.IndexFunc(got, isNear)
			if i < 0 || !slices.Contains(got, cmplx.Conj(got[i])) {
				t.Errorf("%v lacks %v or its exact conjugate", got, root)
			}
		}
	}
}

func TestRootsFailOnNaN(t *testing.T) {
	if got, ok := Roots([]float64{1, math.NaN(), 1}); ok {
		t.Errorf("got %v", got)
	}
}

func TestRepulsionIsTheSumOfReciprocalDistances(t *testing.T) {
	z := []complex128{1 + 2i, -3 + 0.5i, 0.25 - 1i}
	want := 1/(z[1]-z[0]) + 1/(z[1]-z[2])
	if got := repulsion(z, 1); !(cmplx.Abs(got-want) < 1e-15) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRootsThatDoNotPairAreAllKept(t *testing.T) {
	scattered := []complex128{1 + 1e-5i, 1 + 2e-5i, 1 - 3e-5i}
	if got := inConjugatePairs(scattered); !slices.Equal(got, scattered) {
		t.Errorf("got %v", got)
	}
}
