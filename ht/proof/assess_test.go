package proof_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof"
)

func assessed(
	t *testing.T, law ht.Law, phi mat.Matrix, options proof.DesignOptions,
) (*proof.Design, *proof.Assessment) {
	t.Helper()
	design := designed(t, law, phi, options)
	assessment, err := proof.AssessDesign(t.Context(), design, phi, options)
	if err != nil {
		t.Fatal(err)
	}
	return design, assessment
}

func TestADesignForDriftBeatsAGridAndNotTheKalmanFilter(t *testing.T) {
	phi := rotatedSines(ht.NewRand(1), size(600, 150))
	for _, drift := range []float64{1e-4, 0.1, 30} {
		design := designed(t, ht.LawNA, phi, proof.DesignOptions{Drift: drift})
		best := must(proof.TrackingError(design.Best.Spec, phi, drift))
		floor := design.Kalman.Tracking
		if best != design.Best.Tracking || !(floor > 0) || best < floor {
			t.Errorf("the error is %v after\n%v", best, design)
		}
		for beta := 0.002; beta < 2; beta *= 3 {
			for gamma := 1e-7; gamma < 300; gamma *= 3 {
				g := proof.NA(beta, gamma)
				if other := must(proof.TrackingError(g.Spec(), phi, drift)); other < 0.995*best {
					t.Errorf("%v has the error %v, against\n%v", g, other, design)
				}
			}
		}
	}
}

func TestADesignKeepsToStableGainsAndToItsCapUnderDrift(t *testing.T) {
	phi := rotatedSines(ht.NewRand(1), 200)
	for _, drift := range []float64{0, 1} {
		design := func(options proof.DesignOptions) proof.Tuning {
			options.Drift = drift
			return designed(t, ht.LawHB, phi, options).Best
		}
		stable := design(proof.DesignOptions{Stable: true})
		beta := stable.Spec.Beta
		limit := 2 * (1 - math.Abs(1-beta)) / (1 + math.Abs(1-beta))
		if stable.Spec.Gamma > limit || !stable.Stable() || design(proof.DesignOptions{}).Stable() {
			t.Errorf("at the drift %v the stable design is %v", drift, stable.Spec)
		}
		if capped := design(proof.DesignOptions{MaxPeak: 2}); capped.Decay.Peak > 2 {
			t.Errorf("at the drift %v the peak is %v", drift, capped.Decay.Peak)
		}
	}

	// Small regressors and fast drift call for the largest gains that are allowed.
	small := ht.Tabulate(50, func(int) []float64 { return []float64{0.3} })
	stable := designed(t, ht.LawHB, small, proof.DesignOptions{Stable: true, Drift: 10}).Best
	if stable.Safe() || !stable.Stable() {
		t.Errorf("the stable design %v lies in the exact region, or is not stable", stable.Spec)
	}
}

// Real tuners must show what the assessment says: the same noise, and the same decay.
func TestRivalsAreTunedToTheDesignsNoise(t *testing.T) {
	phi := rotatedSines(ht.NewRand(1), size(1000, 300))
	design, assessment := assessed(t, ht.LawHB, phi, proof.DesignOptions{})
	var names []string
	for _, rival := range assessment.Rivals {
		factory := rival.Spec.New
		if rival.Whitened {
			factory = whitenedBy(phi, rival.Spec.Alpha)
		}
		measured := probed(t, factory, phi, 0)
		got := []float64{rival.Noise, rival.Decay.Rate}
		want := []float64{measured.Noise, measured.Decay.Rate}
		if !floats.EqualApprox(got, want, 1e-6) || rival.Noise > design.Best.Noise {
			t.Errorf("%v has the noise and rate %v, and %v when it is run", rival, got, want)
		}
		// More noise would make these three faster, so they must use what they are allowed.
		isLimited := rival.Whitened || rival.Spec.Law == ht.LawAP || rival.Spec.Law == ht.LawRLS
		if isLimited && rival.Noise < 0.98*design.Best.Noise {
			t.Errorf("%v has the noise %v, against %v", rival, rival.Noise, design.Best.Noise)
		}
		names = append(names, fmt.Sprint(rival.Spec.Law, " ", rival.Multiplications))
	}
	if got := strings.Join(names, ", "); got != "ngd 9, nlms 9, ap 18, ngd 18, rls 27" {
		t.Errorf("the rivals and their costs are %s", got)
	}
	const want = "As good or better here: AP, whitened NGD, RLS."
	if !strings.Contains(assessment.String(), want) {
		t.Errorf("want %q in\n%v", want, assessment)
	}
}

// These gains are 77 times as fast as NGD on the sines, and diverge at a lower frequency.
func TestAnAssessmentFindsGainsThatSuitOneFrequency(t *testing.T) {
	sines := func(frequency, scale float64) *mat.Dense {
		return ht.Tabulate(size(2000, 600), func(k int) []float64 {
			angle := frequency * float64(k)
			faint := 0.1 * scale
			return []float64{3 * scale, faint * math.Sin(angle), faint * math.Sin(2*angle)}
		})
	}
	spec := proof.HB(0.04707, 17.67).Spec()
	design := &proof.Design{Best: proof.Tuning{Spec: spec, Noise: 4.42}}
	assessment := must(proof.AssessDesign(t.Context(), design, sines(1, 1), proof.DesignOptions{}))
	exact := []*mat.Dense{sines(0.95, 1), sines(1.05, 1), sines(1, 0.95), sines(1, 1.05)}
	for i, changed := range exact {
		change := assessment.Changes[i]
		if want := rateOn(changed, spec); math.Abs(change.Decay.Rate-want) > 0.003 {
			t.Errorf("%s: the rate is %v, and %v on exact sines",
				change.Name, change.Decay.Rate, want)
		}
	}
	const want = "can grow on regressors that are 5% slower, so"
	if !strings.Contains(assessment.String(), want) {
		t.Errorf("want %q in\n%v", want, assessment)
	}
}

func TestHeldOutGainsHaveNotSeenTheSecondHalf(t *testing.T) {
	phi := ht.Tabulate(100, func(k int) []float64 {
		if k <= 50 {
			return []float64{0.5}
		}
		return []float64{1}
	})
	// The first half has s = 1/5, so its best α is near 5. On the second, where s = 1/2, that
	// multiplies the error by 1 − α/2.
	_, assessment := assessed(t, ht.LawNGD, phi, proof.DesignOptions{})
	heldOut := assessment.HeldOut
	want := -2 * math.Log(heldOut.Spec.Alpha/2-1)
	if math.Abs(heldOut.Spec.Alpha-5) > 0.01 || math.Abs(heldOut.Decay.Rate-want) > 1e-9 ||
		!strings.Contains(assessment.String(), "that are held out") {
		t.Errorf("want α = 5 and the rate %v in\n%v", want, assessment)
	}

	for _, diagonal := range [][]float64{{1}, {1, 2}} {
		short := mat.NewDiagDense(len(diagonal), diagonal)
		_, assessment := assessed(t, ht.LawHB, short, proof.DesignOptions{})
		if assessment.HeldOut != nil {
			t.Errorf("half of %v allows a design", mat.Formatted(short))
		}
	}
}

func TestAnAssessmentReportsProgressAndCanBeCancelled(t *testing.T) {
	phi := figure2(40)
	design := designed(t, ht.LawNA, phi, proof.DesignOptions{Drift: 0.1})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var left int
	options := proof.DesignOptions{Drift: 0.1}
	options.Progress = func(done, total int) { left = total - done }
	if _, err := proof.AssessDesign(ctx, design, phi, options); err != nil || left != 0 {
		t.Errorf("it ends with %d trials left, and the error %v", left, err)
	}
	options.Progress = func(int, int) { cancel() }
	if _, err := proof.AssessDesign(ctx, design, phi, options); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if _, err := proof.AssessDesign(t.Context(), design, phi, proof.DesignOptions{}); err == nil {
		t.Error("a design for drift was assessed without it")
	}
}

// gaussianRows returns independent regressors with the given deviations.
func gaussianRows(rows int, deviations ...float64) *mat.Dense {
	rng := ht.NewRand(1)
	return ht.Tabulate(rows, func(int) []float64 {
		var row []float64
		for _, deviation := range deviations {
			row = append(row, deviation*rng.NormFloat64())
		}
		return row
	})
}

// gridOf returns gains of a rival's law, evenly spaced on a logarithmic scale.
func gridOf(rival proof.Rival, phi mat.Matrix) []contender {
	var grid []contender
	for step := 1.9; step > 1e-13; step /= 4 {
		spec := ht.Spec{Law: rival.Spec.Law, Alpha: step, Order: rival.Spec.Order}
		switch {
		case rival.Whitened:
			grid = append(grid, contender{whitened: whitenedBy(phi, step)})
		case spec.Law == ht.LawNGD:
			grid = append(grid, contender{spec: spec})
		case spec.Law == ht.LawRLS:
			for covariance := 1e-13; covariance < 1e6 && step > 1e-5; covariance *= 10 {
				spec := ht.Spec{Law: ht.LawRLS, Forgetting: 1 - step/2, Covariance: covariance}
				grid = append(grid, contender{spec: spec})
			}
		default:
			for spec.Epsilon = 1e-6; spec.Epsilon < 1e5; spec.Epsilon *= 100 {
				grid = append(grid, contender{spec: spec})
			}
		}
	}
	return grid
}

func TestNoRivalIsBeatenByAGridUnderDrift(t *testing.T) {
	for _, phi := range []*mat.Dense{gaussianRows(60, 1, 1, 1), gaussianRows(60, 3, 0.03)} {
		for _, drift := range []float64{1e-6, 1e-3, 0.03, 100} {
			_, assessment := assessed(t, ht.LawNGD, phi, proof.DesignOptions{Drift: drift})
			for _, rival := range assessment.Rivals {
				least := math.Inf(1)
				for _, other := range gridOf(rival, phi) {
					least = min(least, other.rmsError(phi, drift))
				}
				if rival.Tracking > 1.02*least {
					t.Errorf("at the drift %v, %v has the error %.4g, and the grid %.4g",
						drift, rival, rival.Tracking, least)
				}
			}
		}
	}
}

func TestADesignOfNGDIsListedOnceUnlessItsRivalIsBetter(t *testing.T) {
	// These regressors call for an α above 2.
	phi := gaussianRows(40, 0.2, 0.2)
	for stable, want := range map[bool]int{false: 1, true: 2} {
		options := proof.DesignOptions{Drift: 100, Stable: stable}
		_, assessment := assessed(t, ht.LawNGD, phi, options)
		if got := strings.Count(assessment.String(), "\n  NGD ("); got != want {
			t.Errorf("want %d rows of NGD in\n%v", want, assessment)
		}
	}
}

func TestAnAssessmentSaysWhenNoRivalDoesAsWell(t *testing.T) {
	_, assessment := assessed(t, ht.LawHB, figure2(20), proof.DesignOptions{Drift: 0.1})
	for i := range assessment.Rivals {
		assessment.Rivals[i].Tracking *= 10
	}
	if !strings.Contains(assessment.String(), "No rival does as well here.") {
		t.Error(assessment)
	}
}

func TestAnAssessmentNeedsAContextAndADesign(t *testing.T) {
	phi := figure2(20)
	var options proof.DesignOptions
	var noContext context.Context
	_, withoutContext := proof.AssessDesign(noContext, designed(t, ht.LawNGD, phi, options),
		phi, options)
	_, withoutDesign := proof.AssessDesign(t.Context(), nil, phi, options)
	for _, err := range []error{withoutContext, withoutDesign} {
		if err == nil || !strings.Contains(err.Error(), "not nil") {
			t.Errorf("got %v", err)
		}
	}
}

func TestTheOtherLawIsNotAdvisedNearTheKalmanFilter(t *testing.T) {
	phi := gaussianRows(60, 1, 1, 1)
	for drift, want := range map[float64]string{
		1e-3: "no tuner can do much better", 100: "NA may do better",
	} {
		design := designed(t, ht.LawHB, phi, proof.DesignOptions{Drift: drift})
		if !strings.Contains(design.String(), want) {
			t.Errorf("want %q in\n%v", want, design)
		}
	}
}
