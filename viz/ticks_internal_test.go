package viz

import (
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestMultiplesIncludeBothEndsDespiteRounding(t *testing.T) {
	got := multiples(0.1, 0.30000000000000004, 0.7) // the quotients are above 3 and below 7
	want := []float64{0.3, 0.4, 0.5, 0.6, 0.7}
	if !floats.EqualApprox(got, want, 1e-15) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestMultiplesEndEvenIfTheStepIsLostInRounding(t *testing.T) {
	if got := len(multiples(1, 1e17, 1e17+64)); got != 50 {
		t.Errorf("got %d multiples", got)
	}
}
