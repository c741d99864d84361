package movavg_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/movavg"
)

// randomPolynomial returns a C with up to four pairs of roots, and their largest modulus.
func randomPolynomial(rng *rand.Rand) (c []float64, largest float64) {
	whole := []float64{1}
	for range 1 + rng.IntN(4) {
		modulus := 1.2 * rng.Float64()
		pair := []float64{-2 * modulus * math.Cos(math.Pi*rng.Float64()), modulus * modulus}
		whole = append(whole, 0, 0)
		movavg.Colour(pair, whole)
		largest = max(largest, modulus)
	}
	return whole[1:], largest
}

func TestInvertibilityFollowsTheRoots(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		c, largest := randomPolynomial(rng)
		if movavg.Invertible(c) != (largest < 1) {
			t.Fatalf("%v has a root of modulus %v", c, largest)
		}
		kept := slices.Clone(c)
		movavg.KeepInvertible(kept)
		left := largest * kept[0] / c[0] // c₁ is minus the sum of the roots
		least := min(largest, 0.999/largest)
		if left > movavg.LargestRoot || left < least-1e-12 {
			t.Fatalf("a root of modulus %v was moved to %v", largest, left)
		}
	}
}

func TestThePredictorOfOnePastError(t *testing.T) {
	const c = 0.9
	p := movavg.NewPredictor([]float64{c}, 1000)
	for _, k := range []int{0, 1, 2, 10, 999} {
		want := c * (1 - math.Pow(c, float64(2*k))) / (1 - math.Pow(c, float64(2*k+2)))
		if got := p.Weights(k); !floats.EqualApprox(got, []float64{want}, 1e-11) {
			t.Errorf("sample %d: got %v, want %v", k, got, want)
		}
	}
}
