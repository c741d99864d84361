package transition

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
)

func randomRecord(rng *rand.Rand, rows, n int) *mat.Dense {
	phi := mat.NewDense(rows, n, nil)
	phi.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, phi)
	return phi
}

// ones is the constant regressor 1, on which a step of NGD multiplies the error by 1 − α/2.
func ones(rows int) *mat.Dense {
	return ht.Tabulate(rows, func(int) []float64 { return []float64{1} })
}

// tunerGrowth returns the most that ln V rises in a real tuner over rows from … to−1.
func tunerGrowth(t *testing.T, spec ht.Spec, phi *mat.Dense, from, to int) float64 {
	_, n := phi.Dims()
	return 2 * math.Log(spectralNorm(tunerJacobian(t, spec, phi.Slice(from, to, 0, n))))
}

// isTightBound reports whether the bound is just above the value. It may be below by the
// rounding of the value.
func isTightBound(bound, value float64) bool { return bound > value-1e-12 && bound < value+1e-8 }

func TestGrowthBoundsMatchTheTuners(t *testing.T) {
	const rows, window = 12, 4
	rng := ht.NewRand(1)
	for range 60 {
		spec := randomSpec(rng)
		phi := randomRecord(rng, rows, 2)

		var peak float64
		for to := 1; to <= rows; to++ {
			peak = max(peak, tunerGrowth(t, spec, phi, 0, to))
		}
		end := tunerGrowth(t, spec, phi, 0, rows)
		got, err := lawOf(spec).Follow(t.Context(), phi, math.Inf(1))
		if err != nil || !isTightBound(got.End, end) || !isTightBound(got.Peak, peak) {
			t.Errorf("%v: got %+v, %v; want the end %v and the peak %v", spec, got, err, end, peak)
		}

		growths := make([]float64, rows-window+1)
		for from := range growths {
			growths[from] = tunerGrowth(t, spec, phi, from, from+window)
		}
		bound, worst, err := lawOf(spec).WorstWindow(phi, window)
		if err != nil || worst != floats.MaxIdx(growths) || !isTightBound(bound, growths[worst]) {
			t.Errorf("%v: got %v at row %d, %v; want the most of %v",
				spec, bound, worst, err, growths)
		}
	}
}

// Over 3,000 rows these products are far outside the range of a float64.
func TestLongProductsStayInRange(t *testing.T) {
	const rows = 3000
	for alpha, factor := range map[float64]float64{1: 0.5, 10: 4} {
		want := 2 * rows * math.Log(factor)
		growth, err := NGD(alpha).Follow(t.Context(), ones(rows), math.Inf(1))
		if err != nil || !isTightBound(growth.End/rows, want/rows) {
			t.Errorf("α = %v: got %+v, %v; want %v", alpha, growth, err, want)
		}
		bound, _, err := NGD(alpha).WorstWindow(ones(rows+100), rows)
		if err != nil || !isTightBound(bound/rows, want/rows) {
			t.Errorf("α = %v: got %v, %v for a window; want %v", alpha, bound, err, want)
		}
	}
}

// The second parameter is never excited, so V can stay exactly as it is.
func TestNoGrowthIsReportedWhereNoStepExpands(t *testing.T) {
	phi := mat.NewDense(3, 2, []float64{1, 0, 2, 0, 3, 0})
	for _, law := range []Law{NGD(1), HB(0.5, 0.1), NA(0.5, 0.1)} {
		growth, err := law.Follow(t.Context(), phi, math.Inf(1))
		if err != nil || growth != (Growth{}) {
			t.Errorf("%+v: got %+v, %v", law, growth, err)
		}
		bound, worst, err := law.WorstWindow(phi, 2)
		if err != nil || bound != 0 || worst != 0 {
			t.Errorf("%+v: got %v at row %d, %v", law, bound, worst, err)
		}
	}
}

func TestAPeakAboveTheLimitIsInfinite(t *testing.T) {
	want := 2 * 5 * math.Log(4)
	for _, limit := range []float64{want - 0.1, want + 0.1} {
		growth, err := NGD(10).Follow(t.Context(), ones(5), limit)
		infinite := math.IsInf(growth.Peak, 1)
		if err != nil || infinite != (limit < want) || !isTightBound(growth.End, want) {
			t.Errorf("limit %v: got %+v, %v", limit, growth, err)
		}
	}
}

// On the regressor 1, NGD's error obeys x ← ax + (α/2)e with a = 1 − α/2. Its variance after k
// steps is (α/2)² times the geometric sum (1 − a²ᵏ)/(1 − a²).
func TestNoiseAndMagnificationOfNGD(t *testing.T) {
	const rows = 7
	for _, alpha := range []float64{0.6, 5} {
		a := 1 - alpha/2
		sum := func(k int) float64 { return (1 - math.Pow(a, float64(2*k))) / (1 - a*a) }
		var mean float64
		for k := 1; k <= rows; k++ {
			mean += sum(k) / rows
		}
		noise, err := NGD(alpha).RMSError(t.Context(), ones(rows), 0)
		if want := alpha / 2 * math.Sqrt(mean); err != nil || math.Abs(noise/want-1) > 1e-13 {
			t.Errorf("α = %v: got the noise %v, %v; want %v", alpha, noise, err, want)
		}
		factor, err := NGD(alpha).Magnification(t.Context(), ones(rows))
		if want := math.Sqrt(sum(rows)); err != nil || math.Abs(factor/want-1) > 1e-13 {
			t.Errorf("α = %v: got the magnification %v, %v; want %v", alpha, factor, err, want)
		}
	}
}

// The error added in each step reaches a later row through the steps between them.
func TestMagnificationMatchesTheTuners(t *testing.T) {
	const rows, n = 6, 2
	rng := ht.NewRand(2)
	for range 20 {
		spec := randomSpec(rng)
		phi := randomRecord(rng, rows, n)
		var largest float64
		for to := 1; to <= rows; to++ {
			variance := float64(lawOf(spec).parts * n)
			for from := 1; from < to; from++ {
				variance += square(tunerJacobian(t, spec, phi.Slice(from, to, 0, n)).Norm(2))
			}
			largest = max(largest, math.Sqrt(variance))
		}
		got, err := lawOf(spec).Magnification(t.Context(), phi)
		if err != nil || math.Abs(got/largest-1) > 1e-10 {
			t.Errorf("%v: got %v, %v; want %v", spec, got, err, largest)
		}
	}
}

func TestNoiseAndMagnificationOverflowToInfinity(t *testing.T) {
	phi := randomRecord(ht.NewRand(3), 500, 2)
	noise, err := HB(0.5, 1000).RMSError(t.Context(), phi, 0)
	if err != nil || !math.IsInf(noise, 1) {
		t.Errorf("got the noise %v, %v", noise, err)
	}
	factor, err := HB(0.5, 1000).Magnification(t.Context(), phi)
	if err != nil || !math.IsInf(factor, 1) {
		t.Errorf("got the magnification %v, %v", factor, err)
	}
}

func TestFailures(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	passes := func(ctx context.Context, law Law, phi *mat.Dense) []error {
		_, follow := law.Follow(ctx, phi, math.Inf(1))
		_, noise := law.RMSError(ctx, phi, 0)
		_, magnification := law.Magnification(ctx, phi)
		_, _, window := law.WorstWindow(phi, phi.RawMatrix().Rows)
		return []error{follow, window, noise, magnification}
	}
	for i, err := range passes(cancelled, NGD(1), ones(1)) {
		const worstWindow = 1 // takes no context
		if i != worstWindow && !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled, call %d: %v", i, err)
		}
	}
	for _, law := range []Law{HB(1e50, 1), HB(1, 1e50)} {
		for i, err := range passes(t.Context(), law, ones(1)) {
			if !errors.Is(err, ht.ErrOverflow) {
				t.Errorf("%+v, call %d: %v", law, i, err)
			}
		}
	}
	// These gains are allowed, but the square of a step is too large.
	for i, err := range passes(t.Context(), NA(1e40, 1e40), ones(3))[:2] {
		if !errors.Is(err, ht.ErrOverflow) {
			t.Errorf("a huge step, call %d: %v", i, err)
		}
	}
	// Four matrices of 8,400² numbers take 2.1 GiB.
	for i, err := range passes(cancelled, HB(1, 1), mat.NewDense(1, 4200, nil)) {
		if err == nil || !strings.Contains(err.Error(), "GiB") {
			t.Errorf("4,200 regressors, call %d: %v", i, err)
		}
	}
}
