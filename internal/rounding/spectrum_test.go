package rounding

import (
	"math"
	"math/rand/v2"
	"testing"
)

// reflected returns H·diag(values)·H for the reflection H = I − 11ᵀ/2. With small
// whole values every step is exact, so the eigenvalues are known without rounding.
func reflected(values [4]float64) []float64 {
	h := func(i, j int) float64 {
		if i == j {
			return 0.5
		}
		return -0.5
	}
	a := make([]float64, 16)
	for i := range 4 {
		for j := range 4 {
			for k, value := range values {
				a[4*i+j] += h(i, k) * value * h(k, j)
			}
		}
	}
	return a
}

func TestBoundsEncloseKnownSpectraTightly(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	s := NewSpectrum(4)
	for range 2000 {
		scale := math.Ldexp(1, rng.IntN(800)-400)
		var values [4]float64
		least := math.Inf(1)
		var largest float64
		for i := range values {
			values[i] = scale * float64(1+rng.IntN(1000))
			least = min(least, values[i])
			largest = max(largest, values[i])
		}
		a := reflected(values)
		if got := s.LeastEigenvalue(a); got > least || got < least-1e-12*largest {
			t.Fatalf("%v: least eigenvalue %v", values, got)
		}
		if got := s.LeastSingularValue(a); got > least || got < least*(1-1e-6) {
			t.Fatalf("%v: least singular value %v", values, got)
		}
		if got := s.Norm(a); got < largest || got > largest*(1+1e-12) {
			t.Fatalf("%v: norm %v", values, got)
		}
		if s.NormAtMost(a, math.Nextafter(largest, 0)) || !s.NormAtMost(a, largest*(1+1e-12)) {
			t.Fatalf("%v: the norm is misjudged", values)
		}
	}
}

func TestExtremeElementsProveNothingFalse(t *testing.T) {
	s := NewSpectrum(2)
	for _, x := range []float64{0, 5e-324, 1e-200, 1e200, math.MaxFloat64, math.Inf(1)} {
		a := []float64{x, 0, 0, x}
		if !(s.Norm(a) >= x && s.LeastEigenvalue(a) <= x && s.LeastSingularValue(a) <= x) {
			t.Errorf("%v·I is not enclosed", x)
		}
		if x > 0 && s.NormAtMost(a, x/2) {
			t.Errorf("%v·I has a norm below %v", x, x/2)
		}
	}
	a := []float64{1, 0, 0, math.NaN()}
	if !math.IsInf(s.Norm(a), 1) || s.NormAtMost(a, 10) {
		t.Error("a matrix with a NaN has a bound")
	}
}
