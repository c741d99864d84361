package proof_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof"
)

// rotated turns three regressors by a random orthogonal matrix.
func rotated(rng *rand.Rand, phi *mat.Dense) *mat.Dense {
	var qr mat.QR
	qr.Factorize(mat.NewDense(3, 3, normal(rng, 9, 1)))
	var q, turned mat.Dense
	qr.QTo(&q)
	turned.Mul(phi, &q)
	return &turned
}

// rotatedSines are [3, 0.1 sin k, 0.1 sin 2k], rotated.
func rotatedSines(rng *rand.Rand, rows int) *mat.Dense {
	return rotated(rng, ht.Tabulate(rows, func(k int) []float64 {
		return []float64{3, 0.1 * math.Sin(float64(k)), 0.1 * math.Sin(2*float64(k))}
	}))
}

// rotatedGaussians have the deviations 3, 0.3 and 0.03, rotated.
func rotatedGaussians(rng *rand.Rand, rows int) *mat.Dense {
	return rotated(rng, ht.Tabulate(rows, func(int) []float64 {
		return []float64{3 * rng.NormFloat64(), 0.3 * rng.NormFloat64(), 0.03 * rng.NormFloat64()}
	}))
}

func halvesOf(phi *mat.Dense) (first, second mat.Matrix) {
	rows, n := phi.Dims()
	return phi.Slice(0, rows/2, 0, n), phi.Slice(rows/2, rows, 0, n)
}

func designed(t testing.TB, law ht.Law, phi mat.Matrix, options proof.DesignOptions) *proof.Design {
	t.Helper()
	design, err := proof.DesignGains(t.Context(), law, phi, options)
	if err != nil {
		t.Fatal(err)
	}
	return design
}

func rateOn(phi mat.Matrix, spec ht.Spec) float64 {
	return must(proof.RecordDecay(spec, phi)).Rate
}

// The baseline is the best NGD with α ≤ 2. BenchmarkRateTable has stronger rivals,
// and more records.
func TestDesignedGainsAccelerateOnUnseenRows(t *testing.T) {
	if testing.Short() {
		t.Skip("designs gains on two records of 4,000 rows")
	}
	for _, test := range []struct {
		law     ht.Law
		phi     *mat.Dense
		speedup float64
	}{
		{law: ht.LawHB, phi: rotatedSines(ht.NewRand(1), 8000), speedup: 40},
		{law: ht.LawNA, phi: rotatedGaussians(ht.NewRand(1), 8000), speedup: 8},
	} {
		seen, unseen := halvesOf(test.phi)
		design := designed(t, test.law, seen, proof.DesignOptions{})
		ngd := designed(t, ht.LawNGD, seen, proof.DesignOptions{Safe: true})
		speedup := rateOn(unseen, design.Best.Spec) / rateOn(unseen, ngd.Best.Spec)
		if speedup < test.speedup || !design.MomentumHelps() || design.Best.Safe() {
			t.Errorf("%.1f times as fast on unseen rows:\n%v", speedup, design)
		}
	}
}

// With the constant regressor 1, a step of NGD multiplies the error by 1 − α/2.
func TestNGDOnAConstantRegressor(t *testing.T) {
	phi := ht.Tabulate(10, func(int) []float64 { return []float64{1} })
	for alpha, factor := range map[float64]float64{1: 0.5, 5: 1.5} {
		got := must(proof.RecordDecay(ht.Spec{Law: ht.LawNGD, Alpha: alpha}, phi))
		peak := max(1, math.Pow(factor, 20))
		if math.Abs(got.Rate+2*math.Log(factor)) > 1e-12 || math.Abs(got.Peak/peak-1) > 1e-11 {
			t.Errorf("α = %v: rate %v, peak %v", alpha, got.Rate, got.Peak)
		}
	}
	design := designed(t, ht.LawNGD, phi, proof.DesignOptions{})
	if design.Best.Spec.Alpha != 2 || design.Best != design.NGD {
		t.Errorf("got %v", design)
	}
}

func TestDesignKeepsItsConstraintsAndBeatsOtherGains(t *testing.T) {
	phi := rotatedSines(ht.NewRand(2), size(200, 80))
	rng := ht.NewRand(3)
	constraints := []proof.DesignOptions{{Safe: true}, {MaxPeak: 1}, {MaxPeak: 30}, {}}
	for _, law := range laws {
		for _, options := range constraints {
			allowed := func(tuning proof.Tuning) bool {
				capped := options.MaxPeak == 0 || tuning.Decay.Peak <= options.MaxPeak
				return capped && (tuning.Safe() || !options.Safe)
			}
			design := designed(t, law, phi, options)
			best := design.Best
			if !allowed(best) || !allowed(design.NGD) {
				t.Errorf("%+v is not kept:\n%v", options, design)
			}
			if best.Decay != must(proof.RecordDecay(best.Spec, phi)) {
				t.Errorf("%+v: the bounds are not those of %v", options, best.Spec)
			}
			for range size(200, 50) {
				other := proof.Tuning{Spec: ht.Spec{Law: law, Beta: 2 * powerOfTen(rng, -2, 0)}}
				other.Spec.Gamma = powerOfTen(rng, -1.5, 0.5) / other.Spec.Beta
				other.Decay = must(proof.RecordDecay(other.Spec, phi))
				if allowed(other) && other.Decay.Rate > 1.02*best.Decay.Rate {
					t.Fatalf("%+v: %v beats %v", options, other, best)
				}
			}
		}
	}
}

// Regressors that take turns along the axes are learnt by NGD in one round.
func TestDesignSaysWhenMomentumGainsNothing(t *testing.T) {
	phi := ht.Tabulate(40, func(k int) []float64 {
		return []float64{float64(k % 2), float64(1 - k%2)}
	})
	design := designed(t, ht.LawHB, phi, proof.DesignOptions{})
	if design.MomentumHelps() || !strings.Contains(design.String(), "gains nothing") ||
		!strings.Contains(design.String(), "NA may do better") {
		t.Errorf("got %v", design)
	}
}

func TestDesignInWords(t *testing.T) {
	tuning := func(spec ht.Spec, rate, noise float64) proof.Tuning {
		decay := proof.Decay{Rows: 100, Rate: rate, Peak: 1}
		return proof.Tuning{Spec: spec, Decay: decay, Noise: noise}
	}
	ngd := ht.Spec{Law: ht.LawNGD, Alpha: 1}
	sensitive := tuning(proof.HB(0.5, 9).Spec(), 0.3, 10)
	sensitive.Sensitive = true
	for _, test := range []struct {
		design proof.Design
		want   []string
	}{
		{
			design: proof.Design{Best: sensitive, NGD: tuning(ngd, 0.1, 2)},
			want: []string{
				"Best gains:  HB", "Best NGD:    NGD", "0.3 per row", "error of 10σ", "Peak:",
				"HB decays 3 times as fast, with 5 times its error",
				"Cap the peak", "Covers:", "beyond the limit of stability, γ ≤ 0.6666",
			},
		},
		{
			design: proof.Design{
				Best: tuning(proof.NA(0.5, 1).Spec(), 0.001, 1),
				NGD:  tuning(ngd, 0.001, 1),
			},
			want: []string{"HB may do better", "too weak to matter", "inside the exact region"},
		},
		{
			design: proof.Design{Best: sensitive, NGD: tuning(ngd, -0.1, 2)},
			want:   []string{"No NGD is proved"},
		},
	} {
		for _, want := range test.want {
			if !strings.Contains(test.design.String(), want) {
				t.Errorf("want %q in\n%v", want, &test.design)
			}
		}
		if test.design.NGD.Decay.Rate < 0 && !math.IsInf(test.design.Speedup(), 1) {
			t.Errorf("the speedup over a diverging NGD is %v", test.design.Speedup())
		}
	}
}

// In exact arithmetic the best α here is 5, which offsets the growth in the last rows by
// nearly cancelling the error in the first. A real tuner cannot hold so small an error.
func TestDesignedGainsSurviveTheTunersRounding(t *testing.T) {
	const thetaStar = 1.1
	phi := ht.Tabulate(160, func(k int) []float64 {
		if k <= 120 {
			return []float64{0.5}
		}
		return []float64{9}
	})
	design := designed(t, ht.LawNGD, phi, proof.DesignOptions{})
	tuner := must(design.Best.Spec.New(1))
	for i := range design.Best.Decay.Rows {
		row := phi.RawRowView(i)
		must(tuner.Step(row, row[0]*thetaStar+1e-15)) // y is off in its last digits
	}
	if math.Abs(tuner.Theta()[0]-thetaStar) > 1e-4 {
		t.Errorf("θ ends at %v after\n%v", tuner.Theta(), design)
	}
}

func TestDesignFollowsTheScaleOfTheRegressors(t *testing.T) {
	var small mat.Dense
	small.Scale(1e-9, figure2(100))
	design := designed(t, ht.LawNA, &small, proof.DesignOptions{})
	if design.Best.Decay.Rate < 0.3 || design.NGD.Decay.Rate < 0.3 {
		t.Errorf("got %v", design)
	}
}

// The tuners are linear, so under white noise the mean square error is the sum of the
// squared responses to an impulse in each row.
func TestNoiseGainAgainstTheTuners(t *testing.T) {
	const rows = 30
	phi := figure2(rows)
	origin := make([]float64, 3)
	for _, spec := range []ht.Spec{
		{Law: ht.LawNGD, Alpha: 1.3}, proof.HB(0.2, 3).Spec(), proof.NA(0.3, 4).Spec(),
	} {
		var sum float64
		for impulse := range rows {
			tuner := must(spec.New(3))
			for i := impulse; i < rows; i++ {
				var y float64
				if i == impulse {
					y = 1
				}
				must(tuner.Step(phi.RawRowView(i), y))
				sum += math.Pow(floats.Distance(tuner.Theta(), origin, 2), 2)
			}
		}
		want := math.Sqrt(sum / rows)
		if got := must(proof.NoiseGain(spec, phi)); math.Abs(got/want-1) > 1e-10 {
			t.Errorf("%v: got %v, want %v", spec, got, want)
		}
	}
}

func TestDesignReportsProgressAndCanBeCancelled(t *testing.T) {
	var done, total int
	var options proof.DesignOptions
	options.Progress = func(trials, planned int) {
		done = trials
		total = planned
	}
	designed(t, ht.LawHB, figure2(50), options)
	if done == 0 || done != total {
		t.Errorf("ended at %d of %d", done, total)
	}
	// The first stop falls in the grid, and the second in a refinement.
	for _, stop := range []int{5, total - 100} {
		ctx, cancel := context.WithCancel(t.Context())
		options.Progress = func(done, _ int) {
			if done == stop {
				cancel()
			}
		}
		_, err := proof.DesignGains(ctx, ht.LawHB, figure2(50), options)
		cancel()
		if !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled at trial %d: %v", stop, err)
		}
	}
}

func TestDesignRefusals(t *testing.T) {
	for _, test := range []struct {
		law     ht.Law
		phi     mat.Matrix
		maxPeak float64
		want    string
	}{
		{law: ht.LawRLS, phi: figure2(9), want: `not "rls"`},
		{law: ht.LawHB, phi: nil, want: "no regressors"},
		{law: ht.LawHB, phi: figure2(9), maxPeak: 0.5, want: "at least 1"},
		{law: ht.LawHB, phi: figure2(9), maxPeak: math.NaN(), want: "at least 1"},
		{law: ht.LawHB, phi: figure2(2), want: "never excites"},
		{law: ht.LawNA, phi: mat.NewDiagDense(2, []float64{1e8, 1e-20}), want: "no gains"},
		{law: ht.LawNA, phi: mat.NewDiagDense(2, []float64{1e-200, 1e-200}), want: "no gains"},
		{law: ht.LawHB, phi: mat.NewDense(1, 1e6, nil), want: "GiB"},
	} {
		options := proof.DesignOptions{MaxPeak: test.maxPeak}
		_, err := proof.DesignGains(t.Context(), test.law, test.phi, options)
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want %q", err, test.want)
		}
	}
}
