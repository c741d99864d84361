package ht_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
)

// For uncorrelated columns, the cost (θ − θ*)² + σ(θ − Prior)² has its minimum at
// (θ* + σ·Prior)/(1 + σ).
func TestLeakageBiasesRLSByItsShare(t *testing.T) {
	const leakage = 0.001
	for _, forgetting := range []float64{1, 0.999} {
		for _, scale := range []float64{0.01, 1, 1000} {
			guards := ht.Robustness{Leakage: leakage, Prior: []float64{0, 100, 7}}
			tuner := must(ht.Robust(must(rlsSpec(forgetting).New(3)), guards))
			for k := range 50000 {
				phi := []float64{scale, scale * float64(1-2*(k%2)), 0}
				must(tuner.Step(phi, 20*phi[0]-3*phi[1]))
			}
			want := []float64{20 / (1 + leakage), (-3 + 100*leakage) / (1 + leakage), 7}
			if !floats.EqualApprox(tuner.Theta(), want, 1e-4) {
				t.Errorf("λ = %v, scale %v: %v, want %v", forgetting, scale, tuner.Theta(), want)
			}
		}
	}
}

func TestRLSStopsInTheDeadZone(t *testing.T) {
	rng := ht.NewRand(12)
	guards := ht.Robustness{DeadZone: 0.2, Leakage: 0.001}
	tuner := must(ht.Robust(must(rlsSpec(0.95).New(3)), guards))
	for k := range 2000 {
		phi := figure2(k)
		before := must(ht.Marshal(tuner))
		e := must(tuner.Step(phi, floats.Dot(phi, thetaStar)+0.1*rng.Float64()))
		unchanged := slices.Equal(before, must(ht.Marshal(tuner)))
		if unchanged != (math.Abs(e) <= guards.DeadZone) {
			t.Fatalf("sample %d has e = %v, and unchanged is %v", k, e, unchanged)
		}
	}
	if floats.Distance(tuner.Theta(), thetaStar, 2) > guards.DeadZone {
		t.Errorf("θ = %v, want about %v", tuner.Theta(), thetaStar)
	}
}

// With θ₂ held at 1, the best θ₁ for y = 2u + 3(u + w) is 4.
func TestProjectedRLSMakesUpForABound(t *testing.T) {
	for _, forgetting := range []float64{1, 0.99} {
		guards := ht.Robustness{Upper: []float64{math.Inf(1), 1}}
		tuner := must(ht.Robust(must(rlsSpec(forgetting).New(2)), guards))
		for k := range 1000 {
			w := 0.1 * float64(1-2*(k%2))
			must(tuner.Step([]float64{1, 1 + w}, 2+3*(1+w)))
		}
		if !floats.EqualApprox(tuner.Theta(), []float64{4, 1}, 1e-3) {
			t.Errorf("λ = %v: θ = %v, want [4 1]", forgetting, tuner.Theta())
		}
	}
}

// An estimate that a bound cut short at first must still reach a θ* within the bounds.
func TestProjectedRLSRecoversFromAnEarlyBound(t *testing.T) {
	rng := ht.NewRand(13)
	truth := []float64{2, 0.3}
	guards := ht.Robustness{Lower: []float64{-10, 0.1}, Upper: []float64{10, 0.5}}
	tuner := must(ht.Robust(must(rlsSpec(1).New(2)), guards))
	for range 200 {
		phi := []float64{1, 1 + 0.01*rng.NormFloat64()}
		must(tuner.Step(phi, floats.Dot(phi, truth)))
	}
	if !floats.EqualApprox(tuner.Theta(), truth, 1e-3) {
		t.Errorf("θ = %v, want %v", tuner.Theta(), truth)
	}
}

func TestGuardedTunerCopiesThetaWithoutAllocating(t *testing.T) {
	for _, law := range allLaws {
		tuner := must(ht.Robust(must(ht.Default(law).New(3)), ht.Robustness{}))
		feed(t, tuner, figure2Samples(5))
		copier := tuner.(interface{ CopyTheta(dst []float64) })
		got := make([]float64, 3)
		allocations := testing.AllocsPerRun(10, func() { copier.CopyTheta(got) })
		if allocations != 0 || !slices.Equal(got, tuner.Theta()) {
			t.Errorf("%s: got %v with %v allocations", law, got, allocations)
		}
	}
}

// A column that is always too weak for the noise could be one in small units, so RLS fits
// it. The other parameter does not suffer, and bounds keep θ of a sensible size.
func TestRLSWithAColumnThatIsAlwaysWeak(t *testing.T) {
	const bound = 10
	free := must(rlsSpec(0.98).New(2))
	bounded := must(ht.Robust(must(rlsSpec(0.98).New(2)), ht.Robustness{
		Lower: []float64{-bound, -bound},
		Upper: []float64{bound, bound},
	}))
	rng := ht.NewRand(4)
	for k := range 5000 {
		phi := []float64{rng.NormFloat64(), 1e-9 * rng.NormFloat64()}
		y := phi[0] + 2*phi[1] + 0.01*rng.NormFloat64()
		must(free.Step(phi, y))
		must(bounded.Step(phi, y))
		if k < 50 {
			continue
		}
		theta := bounded.Theta()
		if !near(free.Theta()[0], 1, 0.01) || !near(theta[0], 1, 0.01) {
			t.Fatalf("sample %d: θ = %v, and %v with bounds", k, free.Theta(), theta)
		}
		if !near(theta[1], 0, bound) {
			t.Fatalf("sample %d: θ = %v is out of bounds", k, theta)
		}
	}
}

// The information after one sample is 1/p₀ + (1 + σ)φ², which with p₀ = 1/5 and σ = 1/4
// comes half from the prior at φ = 2. The sample y = φθ and the leakage then move θ from
// 9 towards 1 by the share σφ²/information, and below φ = 2 by the share σ of the rest.
func TestAWeakColumnAlsoGetsThePlainLeakage(t *testing.T) {
	const leakage = 0.25
	for phi, plain := range map[float64]bool{0: true, 1.9: true, 2.1: false} {
		guards := ht.Robustness{Leakage: leakage, Prior: []float64{1}}
		tuner := must(ht.Robust(must(ht.NewRLS(1, 1, 0.2, ht.WithTheta([]float64{9}))), guards))
		must(tuner.Step([]float64{phi}, 9*phi))
		distance := 8 * (1 - leakage*phi*phi/(5+(1+leakage)*phi*phi))
		if plain {
			distance *= 1 - leakage
		}
		if got := tuner.Theta()[0]; !near(got, 1+distance, 1e-13) {
			t.Errorf("φ = %v: θ = %v, want %v", phi, got, 1+distance)
		}
	}
}
