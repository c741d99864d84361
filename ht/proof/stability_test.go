package proof_test

import (
	"math"
	"math/big"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof"
)

// The limits of the best weight, as a separate prototype found them to three decimals.
func TestStabilityLimits(t *testing.T) {
	for _, want := range []proof.Gains{
		proof.HB(0.5, 0.667), proof.HB(0.8, 1.333), proof.HB(1, 2), proof.HB(1.5, 0.667),
		proof.NA(0.1, 0.118), proof.NA(0.5, 2.928), proof.NA(0.9, 2.037), proof.NA(1, 2),
		proof.HB(0, 0), proof.HB(2, 0), proof.NA(math.NaN(), 0), {Law: ht.LawRLS, Beta: 0.5},
	} {
		if got := proof.StabilityLimit(want.Law, want.Beta); !(math.Abs(got-want.Gamma) < 6e-4) {
			t.Errorf("%s at β = %v: got %v, want %v", want.Law, want.Beta, got, want.Gamma)
		}
	}
	for g, want := range map[proof.Gains]bool{
		proof.HB(0.4, 0.5): true, proof.HB(0.4, 0.5001): false, proof.HB(0.5, 0.65): true,
		proof.NA(0.9, 2): true, proof.NA(0.9, 2.04): false, proof.HB(0.5, -1): false,
	} {
		if g.Stable() != want {
			t.Errorf("%v: stable is %v", g, !want)
		}
	}
}

// growthWhileTurning returns the largest factor by which a real tuner's error grows over many
// steps of a large regressor that turns in a plane, for any of several speeds.
func growthWhileTurning(g proof.Gains) float64 {
	const steps = 6000
	var largest float64
	for _, angle := range []float64{0.01, 0.03, 0.06, 0.1, 0.2, 0.5, 1, math.Pi / 2} {
		tuner := must(g.Spec().NewFrom(2, ht.WithTheta([]float64{1, 1})))
		for k := range steps {
			sin, cos := math.Sincos(angle * float64(k))
			if _, err := tuner.Step([]float64{1e3 * cos, 1e3 * sin}, 0); err != nil {
				return math.Inf(1)
			}
		}
		largest = max(largest, floats.Norm(tuner.Theta(), 2))
	}
	return largest
}

func TestATurningRegressorDivergesJustBeyondTheLimit(t *testing.T) {
	for _, g := range []proof.Gains{
		proof.HB(0.5, 0), proof.HB(0.8, 0), proof.HB(1, 0), proof.HB(1.4, 0),
		proof.NA(0.9, 0), proof.NA(1.3, 0),
	} {
		g.Gamma = proof.StabilityLimit(g.Law, g.Beta)
		within := growthWhileTurning(g)
		g.Gamma *= 1.1
		if beyond := growthWhileTurning(g); within > 5 || beyond < 100 {
			t.Errorf("%v: the error grows %.3g times, and %.3g at the limit", g, beyond, within)
		}
	}
}

func TestProveHBStability(t *testing.T) {
	result := must(proof.ProveHBStability(big.NewRat(1, 1)))
	if !result.Proved || len(result.Conditions) != 6 {
		t.Errorf("at the limit: %v", result)
	}
	result = must(proof.ProveHBStability(big.NewRat(1001, 1000)))
	c := result.Counterexample
	if result.Proved || c == nil || c.Gains.Stable() {
		t.Fatalf("beyond the limit: %v", result)
	}
	tuner := must(ht.NewHB(1, c.Gains.Beta, c.Gains.Gamma,
		ht.WithTheta(c.Start.Theta), ht.WithVartheta(c.Start.Vartheta)))
	weighted := func() float64 {
		v := tuner.Vartheta()[0]
		d := tuner.Theta()[0] - v
		return (v*v + math.Abs(1-c.Gains.Beta)*d*d) / c.Gains.Gamma
	}
	before := weighted()
	must(tuner.Step(c.Phi.RawRowView(0), 0))
	want, _ := c.DeltaV.Float64()
	if rise := weighted() - before; !(want > 0 && math.Abs(rise/want-1) < 1e-6) {
		t.Errorf("the real tuner's sum rises by %v, and the counterexample's by %v", rise, want)
	}
	if _, err := proof.ProveHBStability(nil); err == nil {
		t.Error("a nil scale was taken")
	}
}

// divergesWhileTurning reports whether a regressor that turns steadily in a plane makes the law
// diverge. In a frame that turns with it every step is the same, so an eigenvalue decides.
func divergesWhileTurning(g proof.Gains) bool {
	for _, s := range []float64{1, 0.9, 0.7} {
		var step, part mat.Dense
		step.Kronecker(g.StepMatrix(s), mat.NewDiagDense(2, []float64{1, 0})) // along φ
		part.Kronecker(g.StepMatrix(0), mat.NewDiagDense(2, []float64{0, 1})) // across φ
		step.Add(&step, &part)
		for angle := 1e-3; angle < 1.6; angle += min(0.1*angle, 0.01) {
			sin, cos := math.Sincos(angle)
			turn := mat.NewDense(2, 2, []float64{cos, sin, -sin, cos})
			part.Kronecker(mat.NewDiagDense(2, []float64{1, 1}), turn)
			part.Mul(&part, &step)
			var eigen mat.Eigen
			eigen.Factorize(&part, mat.EigenNone)
			if cmplxs.Norm(eigen.Values(nil), math.Inf(1)) > 1+1e-12 {
				return true
			}
		}
	}
	return false
}

// These are the gains at which a separate prototype saw divergence begin.
func TestWhereDivergenceBegins(t *testing.T) {
	for _, g := range []proof.Gains{
		proof.HB(0.5, 0.667), proof.HB(0.8, 1.334), proof.HB(1, 2),
		proof.NA(0.1, 0.118), proof.NA(0.5, 3), proof.NA(0.9, 2.037),
	} {
		below := g
		below.Gamma *= 0.994
		g.Gamma *= 1.006
		if divergesWhileTurning(below) || !divergesWhileTurning(g) {
			t.Errorf("divergence does not begin between %v and %v", below, g)
		}
	}
}

func TestNesterovsLimitIsTheTrueOneOutsideTwoRanges(t *testing.T) {
	for _, beta := range []float64{0.05, 0.2, 0.3, 0.36, 0.57, 0.7, 1.1, 1.5, 1.9} {
		g := proof.NA(beta, proof.StabilityLimit(ht.LawNA, beta))
		beyond := proof.NA(beta, 1.01*g.Gamma)
		if divergesWhileTurning(g) || !divergesWhileTurning(beyond) {
			t.Errorf("divergence does not begin between %v and %v", g, beyond)
		}
	}
}
