package proof_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof"
)

// opaque hides all of a tuner but Step and Theta.
type opaque struct{ ht.Tuner }

func opaqueFactory(spec ht.Spec, start ...ht.Initial) ht.Factory {
	return func(n int) (ht.Tuner, error) {
		tuner, err := spec.NewFrom(n, start...)
		return opaque{Tuner: tuner}, err
	}
}

func probed(t *testing.T, factory ht.Factory, phi mat.Matrix, drift float64) proof.Response {
	t.Helper()
	response, err := proof.Probe(t.Context(), factory, phi, proof.ProbeOptions{Drift: drift})
	if err != nil {
		t.Fatal(err)
	}
	return response
}

// The two methods share no code: one sums responses to impulses, and one follows a covariance.
func TestProbingEqualsTheCovariance(t *testing.T) {
	const drift = 0.4
	phi := figure2(60)
	elsewhere := ht.WithTheta([]float64{3, -1, 2})
	for _, spec := range everyLaw {
		response := probed(t, opaqueFactory(spec, elsewhere), phi, drift)
		got := []float64{response.Noise, response.Tracking}
		want := []float64{
			must(proof.NoiseGain(spec, phi)),
			must(proof.TrackingError(spec, phi, drift)),
		}
		if !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("%v: got %v, want %v", spec, got, want)
		}
	}
}

// This tuner's memory is longer than the spacing of the impulses, so their responses overlap.
func TestProbingALongRecordWithALongMemory(t *testing.T) {
	const drift = 0.01
	spec := ht.Spec{Law: ht.LawNGD, Alpha: 0.0005}
	phi := ht.Tabulate(size(6000, 2100), func(int) []float64 { return []float64{1} })
	response := probed(t, spec.New, phi, drift)
	noise := response.Noise / must(proof.NoiseGain(spec, phi))
	tracking := response.Tracking / must(proof.TrackingError(spec, phi, drift))
	if math.Abs(noise-1) > 0.02 || math.Abs(tracking-1) > 0.02 {
		t.Errorf("the estimates are %v and %v times the exact values", noise, tracking)
	}
}

// RLS without forgetting multiplies the initial error by (I + p₀·ΦᵀΦ)⁻¹.
func TestTheDecayOfRLS(t *testing.T) {
	const covariance = 2
	phi := figure2(40)
	var svd mat.SVD
	svd.Factorize(phi, mat.SVDNone)
	least := svd.Values(nil)[2]
	want := 2 * math.Log(1+covariance*least*least) / 40
	spec := ht.Spec{Law: ht.LawRLS, Forgetting: 1, Covariance: covariance}
	for name, decay := range map[string]proof.Decay{
		"RecordDecay":        must(proof.RecordDecay(spec, phi)),
		"Probe":              probed(t, spec.New, phi, 0).Decay,
		"Probe from outside": probed(t, opaqueFactory(spec), phi, 0).Decay,
	} {
		if math.Abs(decay.Rate/want-1) > 1e-9 || decay.Rows != 40 || !decay.Estimated {
			t.Errorf("%s: got %+v, want the rate %v", name, decay, want)
		}
	}
}

// On φ = 1, NGD multiplies the error by 1 − α/2 in each row.
func TestProbingFollowsTheErrorUntilRoundingHidesIt(t *testing.T) {
	phi := ht.Tabulate(400, func(int) []float64 { return []float64{1} })
	halving := ht.Spec{Law: ht.LawNGD, Alpha: 1}
	doubling := ht.Spec{Law: ht.LawNGD, Alpha: 6}
	for _, test := range []struct {
		factory    ht.Factory
		rows       int
		rate, peak float64
	}{
		{factory: halving.New, rows: 400, rate: 2 * math.Ln2, peak: 1},
		{factory: opaqueFactory(halving), rows: 40, rate: 2 * math.Ln2, peak: 1},
		{factory: doubling.New, rows: 400, rate: -2 * math.Ln2, peak: 0x1p800},
	} {
		got := probed(t, test.factory, phi, 0).Decay
		if got.Rows != test.rows || math.Abs(got.Rate/test.rate-1) > 0.005 ||
			math.Abs(got.Peak/test.peak-1) > 1e-6 {
			t.Errorf("got %+v, want %d rows, the rate %v and the peak %v",
				got, test.rows, test.rate, test.peak)
		}
	}
	overflowing := probed(t, ht.Spec{Law: ht.LawNGD, Alpha: 1e4}.New, phi, 1)
	if overflowing.Decay.Rate > -10 || !math.IsInf(overflowing.Decay.Peak, 1) ||
		!math.IsInf(overflowing.Noise, 1) || !math.IsInf(overflowing.Tracking, 1) {
		t.Errorf("a tuner that overflows has %+v", overflowing)
	}
}

// The one-line heavy ball runs one sample ahead of HB, so from rest both have the same errors.
func TestTheDecayOfAOneLineForm(t *testing.T) {
	phi := figure2(101)
	oneLine := ht.Spec{Law: ht.LawOneLineHB, Beta: 0.7, Gamma: 0.3 * 0.9}
	got := must(proof.RecordDecay(oneLine, phi.Slice(0, 100, 0, 3)))
	want := probed(t, proof.HB(0.3, 0.9).Spec().New, phi, 0).Decay
	if math.Abs(100*got.Rate-101*want.Rate) > 1e-9 || !strings.Contains(got.String(), "estimated") {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestProbeRefusals(t *testing.T) {
	phi := figure2(50)
	hb := ht.Default(ht.LawHB)
	shared := must(hb.New(3))
	deadZone := func(n int) (ht.Tuner, error) {
		return ht.Robust(must(hb.New(n)), ht.Robustness{DeadZone: 0.05})
	}
	for want, factory := range map[string]ht.Factory{
		"not linear in the outputs: at row": deadZone,
		"a new tuner at every call":         func(int) (ht.Tuner, error) { return shared, nil },
		"returned no tuner":                 func(int) (ht.Tuner, error) { return nil, nil },
		"row 0: wrong length":               func(n int) (ht.Tuner, error) { return hb.New(n + 1) },
		"unknown law":                       ht.Spec{}.New,
		"not nil":                           nil,
	} {
		_, err := proof.Probe(t.Context(), factory, phi, proof.ProbeOptions{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestProbeReportsProgressAndCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options := proof.ProbeOptions{Drift: 1}
	options.Progress = func(done, total int) {
		if done == 10 && total == 4*50 {
			cancel()
		}
	}
	_, err := proof.Probe(ctx, ht.Default(ht.LawHB).New, figure2(50), options)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// Leakage pulls θ towards zero, so only θ* = 0 is free of bias.
func TestProbeRefusesATunerThatIsBiasedAtItsStart(t *testing.T) {
	phi := figure2(50)
	for start, biased := range map[float64]bool{0: false, 0.01: true, 10: true} {
		factory := func(int) (ht.Tuner, error) {
			return leakyLMS{lms: lms{theta: []float64{start, start, start}}}, nil
		}
		_, err := proof.Probe(t.Context(), factory, phi, proof.ProbeOptions{})
		if (err != nil) != biased || (biased && !strings.Contains(err.Error(), "bias")) {
			t.Errorf("from %v: got %v", start, err)
		}
	}
	// This tuner has no bias, but magnifies the rounding of y.
	diverging := ht.Spec{Law: ht.LawNGD, Alpha: 6}
	probed(t, opaqueFactory(diverging, ht.WithTheta([]float64{0.1, 0.2, 0.3})), figure2(200), 0)
}

type leakyLMS struct{ lms }

func (t leakyLMS) Step(phi []float64, y float64) (float64, error) {
	floats.Scale(0.95, t.theta)
	return t.lms.Step(phi, y)
}

type motionless struct{ lms }

func (motionless) Step([]float64, float64) (float64, error) { return 0, nil }

func TestProbingATunerThatNeverMoves(t *testing.T) {
	factory := func(n int) (ht.Tuner, error) {
		return motionless{lms: lms{theta: make([]float64, n)}}, nil
	}
	text := probed(t, factory, figure2(50), 0).String()
	if !strings.Contains(text, " 0 per row: over 50 rows V is estimated not to change") {
		t.Error(text)
	}
}
