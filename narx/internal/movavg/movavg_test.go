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

func TestOnlyARootNearTheLargestIsAtTheBound(t *testing.T) {
	for root, want := range map[float64]bool{0.9994: false, 0.9996: true, -1: true} {
		if got := movavg.AtBound([]float64{-root}); got != want {
			t.Errorf("a root at %v: got %v", root, got)
		}
	}
}

func TestAPolynomialThatIsNotFiniteBecomesOne(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
		c := []float64{0.5, bad}
		movavg.KeepInvertible(c)
		if !slices.Equal(c, []float64{0, 0}) {
			t.Errorf("%v: got %v", bad, c)
		}
	}
}

func TestRememberShiftsThePast(t *testing.T) {
	past := []float64{1, 2, 3}
	movavg.Remember(past, 7)
	if !slices.Equal(past, []float64{7, 1, 2}) {
		t.Errorf("got %v", past)
	}
}
