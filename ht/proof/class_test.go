package proof_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof"
)

// The expected rates are those of a separate program in NumPy, to its four decimals.
func TestClassRatesOnFigure2(t *testing.T) {
	const maxN = 8.25
	for _, test := range []struct {
		gains                     proof.Gains
		window                    int
		epsilon                   float64
		fromEpsilon, fromSpectrum float64
	}{
		{
			gains: proof.HB(0.5, 0.09), window: 6, epsilon: 0.72883,
			fromEpsilon: 0.0474, fromSpectrum: 0.1174,
		},
		{
			gains: proof.HB(0.5, 0.09), window: 20, epsilon: 0.83614,
			fromEpsilon: 0.0917, fromSpectrum: 0.2136,
		},
		{
			gains: proof.NA(0.5, 0.09), window: 6, epsilon: 0.72883,
			fromEpsilon: 0.0470, fromSpectrum: 0.1164,
		},
		{
			gains: proof.NA(0.5, 0.09), window: 20, epsilon: 0.83614,
			fromEpsilon: 0.0919, fromSpectrum: 0.2142,
		},
	} {
		papers := proof.Class{
			Window:     test.window,
			Eigenvalue: float64(test.window) * test.epsilon * test.epsilon / maxN,
			MaxS:       1 - 1/maxN,
		}
		own := must(proof.ClassOf(figure2(499+test.window), test.window))
		got := []float64{must(papers.Rate(test.gains)), must(own.Rate(test.gains))}
		want := []float64{test.fromEpsilon, test.fromSpectrum}
		if !floats.EqualApprox(got, want, 6e-5) {
			t.Errorf("%v over %d rows: got %.5f, want %v", test.gains, test.window, got, want)
		}
	}
}

// Rows of 3·e₁ and 2·e₂ have s = 9/10 and 4/5. The weakest window of three has one of the second.
func TestClassOfAlternatingAxes(t *testing.T) {
	phi := mat.NewDense(4, 2, []float64{0, 2, 3, 0, 0, 2, 3, 0})
	c := must(proof.ClassOf(phi, 3))
	isTight := c.Eigenvalue > 0.8-1e-12 && c.MaxS < 0.9+1e-12
	if c.Eigenvalue >= 0.8 || c.MaxS <= 0.9 || !isTight || c.Window != 3 {
		t.Errorf("got %+v, want bounds just beyond 0.8 and 0.9", c)
	}
}

// The rate must hold for every member of a class, so also for the record that gave the class.
// Regressors that turn slowly come closest to it.
func TestNoRecordDecaysMoreSlowlyThanItsClass(t *testing.T) {
	closest := math.Inf(1)
	for seed := range uint64(size(2000, 200)) {
		rng := ht.NewRand(seed)
		window := 2 + rng.IntN(12)
		length := powerOfTen(rng, -1, 1)
		turn := math.Pi * rng.Float64()
		phi := ht.Tabulate(window, func(k int) []float64 {
			sin, cos := math.Sincos(turn * float64(k) * (1 + 0.1*rng.NormFloat64()))
			return []float64{length * cos, length * sin}
		})
		g := proof.Gains{Law: laws[rng.IntN(2)], Beta: 2 * rng.Float64()}
		g.Gamma = proof.ExactLimit(g.Law, g.Beta) * powerOfTen(rng, -2, 0.3)
		rate := must(must(proof.ClassOf(phi, window)).Rate(g))
		own, _, err := proof.WindowRate(g, phi, window)
		if err != nil || (rate > 0 && rate > own+1e-11) {
			t.Fatalf("seed %d, %v: the class has %v, and the record %v (%v)",
				seed, g, rate, own, err)
		}
		if rate > 0 {
			closest = min(closest, own/rate)
		}
	}
	if closest > 1.01 {
		t.Errorf("no record is within 1%% of its class's rate: the closest has %v times", closest)
	}
}

func TestClassRefusals(t *testing.T) {
	g := proof.HB(0.5, 0.09)
	for want, c := range map[string]proof.Class{
		"window is 0":       {Eigenvalue: 1, MaxS: 1},
		"window is -1":      {Window: -1},
		"MaxS is 8.25":      {Window: 6, Eigenvalue: 1, MaxS: 8.25},
		"eigenvalue is 4":   {Window: 6, Eigenvalue: 4, MaxS: 0.5},
		"eigenvalue is NaN": {Window: 6, Eigenvalue: math.NaN(), MaxS: 0.5},
	} {
		if _, err := c.Rate(g); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	unexcited := must(proof.ClassOf(mat.NewDense(2, 2, []float64{1, 2, 2, 4}), 2))
	if rate := must(unexcited.Rate(g)); rate != 0 {
		t.Errorf("dependent rows have the rate %v", rate)
	}
}
