package proof_test

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof"
)

// everyLaw has gains at which each law forgets within some tens of rows.
var everyLaw = []ht.Spec{
	{Law: ht.LawNGD, Alpha: 0.6},
	{Law: ht.LawHB, Beta: 0.3, Gamma: 0.9},
	{Law: ht.LawNA, Beta: 0.4, Gamma: 1.5},
	{Law: ht.LawOneLineHB, Beta: 0.5, Gamma: 0.2},
	{Law: ht.LawOneLineNA, Beta: 0.6, Gamma: 0.3},
	{Law: ht.LawNLMS, Alpha: 0.5, Epsilon: 0.01},
	{Law: ht.LawAP, Alpha: 0.3, Epsilon: 0.1, Order: 3},
	{Law: ht.LawRLS, Forgetting: 0.9, Covariance: 1},
	{Law: ht.LawKalman, Drift: 0.2, Covariance: 0.5},
}

// simulatedTracking returns the RMS error of real tuners over runs with random noise and drift.
func simulatedTracking(factory ht.Factory, phi *mat.Dense, drift float64, runs int) float64 {
	rows, n := phi.Dims()
	rng := ht.NewRand(7)
	var sum float64
	for range runs {
		tuner := must(factory(n))
		thetaStar := make([]float64, n)
		for k := range rows {
			row := phi.RawRowView(k)
			must(tuner.Step(row, floats.Dot(row, thetaStar)+rng.NormFloat64()))
			floats.Add(thetaStar, normal(rng, n, drift))
			distance := floats.Distance(tuner.Theta(), thetaStar, 2)
			sum += distance * distance
		}
	}
	return math.Sqrt(sum / float64(runs*rows))
}

func TestTrackingErrorAgreesWithMonteCarlo(t *testing.T) {
	records := []*mat.Dense{figure2(200), rotatedGaussians(ht.NewRand(1), 200)}
	runs := size(2000, 300)
	var worst float64
	for _, phi := range records {
		for _, spec := range everyLaw {
			for _, drift := range []float64{0, 0.3} {
				got := must(proof.TrackingError(spec, phi, drift))
				want := simulatedTracking(spec.New, phi, drift, runs)
				worst = max(worst, math.Abs(got/want-1))
				if !(math.Abs(got/want-1) < 0.05) {
					t.Errorf("%v at the drift %v: got %v, and %v by simulation",
						spec, drift, got, want)
				}
			}
		}
	}
	t.Logf("the largest difference is %.2f%%", 100*worst)
}

// On φ = 1, NGD has the gain g = α/2, and the variance obeys P ← (1 − g)²P + g² + q². The Kalman
// filter's obeys P ← P/(1 + P) + q².
func TestTrackingErrorOfOneParameter(t *testing.T) {
	const (
		rows  = 50
		gain  = 0.25
		drift = 0.3
	)
	var ngd, kalman, ngdSum, kalmanSum float64
	for range rows {
		ngd = (1-gain)*(1-gain)*ngd + gain*gain + drift*drift
		kalman = kalman/(1+kalman) + drift*drift
		ngdSum += ngd
		kalmanSum += kalman
	}
	phi := ht.Tabulate(rows, func(int) []float64 { return []float64{1} })
	for spec, sum := range map[ht.Spec]float64{
		{Law: ht.LawNGD, Alpha: 2 * gain}: ngdSum,
		{Law: ht.LawKalman, Drift: drift}: kalmanSum,
	} {
		got := must(proof.TrackingError(spec, phi, drift))
		if want := math.Sqrt(sum / rows); math.Abs(got/want-1) > 1e-12 {
			t.Errorf("%v: got %v, want %v", spec, got, want)
		}
	}
}

func TestNoTunerTracksBetterThanTheKalmanFilter(t *testing.T) {
	for seed := range uint64(10) {
		rng := ht.NewRand(seed)
		phi := rotatedGaussians(rng, 60)
		drift := powerOfTen(rng, -3, 1)
		floor := must(proof.TrackingError(ht.Spec{Law: ht.LawKalman, Drift: drift}, phi, drift))
		for _, spec := range everyLaw {
			if got := must(proof.TrackingError(spec, phi, drift)); got < floor {
				t.Errorf("seed %d: %v has %v, below the floor %v", seed, spec, got, floor)
			}
		}
	}
}

// worstAttained returns an error that a real tuner reaches at the last row under noise of ±1.
// It alternates between the signs that push θ furthest along a direction, and the direction
// that those signs give.
func worstAttained(spec ht.Spec, phi *mat.Dense) float64 {
	rows, n := phi.Dims()
	final := func(noise []float64) []float64 {
		tuner := must(spec.New(n))
		for k, e := range noise {
			must(tuner.Step(phi.RawRowView(k), e))
		}
		return tuner.Theta()
	}
	responses := make([][]float64, rows)
	for k := range responses {
		impulse := make([]float64, rows)
		impulse[k] = 1
		responses[k] = final(impulse)
	}
	var worst float64
	for seed := range uint64(10) {
		direction := normal(ht.NewRand(seed), n, 1)
		signs := make([]float64, rows)
		for range 10 {
			for k, response := range responses {
				signs[k] = math.Copysign(1, floats.Dot(response, direction))
			}
			direction = final(signs)
		}
		worst = max(worst, floats.Norm(direction, 2))
	}
	return worst
}

// A separate prototype had the bound 1.16 for HB here, with 1.00 attained.
func TestErrorBoundIsNearTheWorstNoise(t *testing.T) {
	phi := figure2(400)
	for spec, mostRatio := range map[ht.Spec]float64{
		ht.Default(ht.LawHB):    1.16,
		ht.Default(ht.LawNA):    1.16,
		ht.Default(ht.LawNGD):   1.16,
		proof.NA(0.2, 3).Spec(): 2,
	} {
		const noise = 0.25
		bound := must(proof.ErrorBound(spec, phi, noise)) / noise
		attained := worstAttained(spec, phi)
		t.Logf("%v: the bound is %.3f, and %.3f is attained", spec, bound, attained)
		if bound < attained || bound > mostRatio*attained {
			t.Errorf("%v: the bound is %v, and %v is attained", spec, bound, attained)
		}
	}
}

func TestNoiseAndDriftRefusals(t *testing.T) {
	hb := ht.Default(ht.LawHB)
	phi := figure2(10)
	for _, level := range []float64{-1, math.NaN(), math.Inf(1)} {
		_, ofDrift := proof.TrackingError(hb, phi, level)
		_, ofNoise := proof.ErrorBound(hb, phi, level)
		if !errors.Is(ofDrift, ht.ErrGain) || !errors.Is(ofNoise, ht.ErrGain) {
			t.Errorf("at %v: got %v and %v", level, ofDrift, ofNoise)
		}
	}
	if _, err := proof.ErrorBound(ht.Default(ht.LawRLS), phi, 1); err == nil {
		t.Error("a bound was proved for RLS")
	}
	if bound := must(proof.ErrorBound(hb, phi, 0)); bound != 0 {
		t.Errorf("without noise the bound is %v", bound)
	}
	diverging := proof.HB(0.5, 100).Spec()
	if bound := must(proof.ErrorBound(diverging, figure2(500), 1)); !math.IsInf(bound, 1) {
		t.Errorf("a tuner that diverges has the bound %v", bound)
	}
}
