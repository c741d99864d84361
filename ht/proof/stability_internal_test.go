package proof

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof/internal/poly"
)

// Whatever weight the search ends at, the limit must hold for it in rational arithmetic. The
// claim runs NA's update law, so it does not depend on the expanded cubic.
func TestNesterovsLimitHoldsInExactArithmetic(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, beta := range []float64{
		1e-4, 0.1, 0.37, 0.45, 0.55, 1 - 1e-9, 1.5, 1.97, 2 * rng.Float64(), 2 * rng.Float64(),
	} {
		weight, limit := nesterovStabilityLimit(beta)
		claim := neverRises(gainRegion{})
		claim.law = ht.LawNA
		claim.discount = poly.Frac(1, 1).Sub(poly.Const(ratOf(weight)))
		q := claim.slackMatrix()
		holdsUpTo := func(gamma float64) bool {
			one := poly.Frac(1, 1)
			for _, p := range []poly.Poly{q.vv, q.dd, q.determinant()} {
				p = p.Substitute(betaAxis, poly.Const(ratOf(beta)), one)
				p = p.Substitute(gammaAxis, poly.Const(ratOf(gamma)), one)
				if p.Reduced().Sign(400).Least.Sign() < 0 {
					return false
				}
			}
			return true
		}
		if !holdsUpTo(limit) || holdsUpTo(1.001*limit) {
			t.Errorf("β = %v: the weight %v does not have the limit %v", beta, weight, limit)
		}
	}
}

func TestGoldenSectionFindsAMinimumBesideInfinity(t *testing.T) {
	for _, wall := range []float64{0.002, 0.7, 1e3} {
		f := func(x float64) float64 {
			if x > wall {
				return math.Inf(1)
			}
			return x + 4/x
		}
		x, value := goldenSection(f, 1e-3, 1e3, 40)
		if want := min(2, wall); math.Abs(x/want-1) > 1e-6 || value != f(x) {
			t.Errorf("below %v: got %v with the value %v, want %v", wall, x, value, want)
		}
	}
}

func TestResamplingChangesOnlyTheFrequency(t *testing.T) {
	wave := func(speed float64) func(int) []float64 {
		return func(k int) []float64 { return []float64{3, math.Sin(2 * speed * float64(k-1))} }
	}
	for speed, rows := range map[float64]int{0.95: 200, 1.05: 190} {
		got := resampled(ht.Tabulate(200, wave(1)), speed)
		want := ht.Tabulate(rows, wave(speed))
		if got.RawMatrix().Rows != rows ||
			!mat.EqualApprox(got.Slice(10, 180, 0, 2), want.Slice(10, 180, 0, 2), 0.01) {
			t.Errorf("at the speed %v the rows are not those of the sine", speed)
		}
	}
}

func TestAScanPassesAHigherMinimum(t *testing.T) {
	f := func(x float64) float64 { return min(x, math.Abs(math.Log(x/50))-1) }
	least := scanAndRefine(f, interval{low: 1e-6, high: 100}, false, 8, 30)
	if math.Abs(least+1) > 1e-4 {
		t.Errorf("the least value is %v, want −1 at x = 50", least)
	}
}
