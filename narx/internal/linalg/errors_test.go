package linalg

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// θ is (ΦᵀΦ)⁻¹·Φᵀy, so its covariance is (ΦᵀΦ)⁻¹·FᵀF·(ΦᵀΦ)⁻¹.
func TestSensitivitiesAreTheRootsOfTheSandwichCovariance(t *testing.T) {
	phi := randomProblem(1, 40, 3).phi
	f := randomProblem(2, 25, 3).phi
	var inverse, covariance mat.Dense
	if err := inverse.Inverse(gram(phi)); err != nil {
		t.Fatal(err)
	}
	covariance.Product(&inverse, gram(f), &inverse)
	got := decompose(t, Compress(phi)).Sensitivities(Compress(f))
	for j := range 3 {
		if want := math.Sqrt(covariance.At(j, j)); !(math.Abs(got[j]-want) < 1e-12) {
			t.Errorf("parameter %d: got %v, want %v", j, got[j], want)
		}
	}
}

func TestOnlyDependentColumnsHaveNoSensitivity(t *testing.T) {
	triangle := Compress(mat.NewDense(3, 3, []float64{
		1, 2, 0,
		3, 6, 0,
		0, 0, 4,
	}))
	got := decompose(t, triangle).Sensitivities(triangle)
	if !math.IsNaN(got[0]) || !math.IsNaN(got[1]) || !(math.Abs(got[2]-0.25) < 1e-14) {
		t.Errorf("got %v, want [NaN NaN 0.25]", got)
	}
}
