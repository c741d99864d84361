package ht_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hotune/hotune/ht"
)

func ngdContender(alpha float64) ht.Contender {
	return ht.Contender{Name: fmt.Sprint(alpha), New: ht.Spec{Law: ht.LawNGD, Alpha: alpha}.New}
}

// stepFunc is a tuner whose law is a function of its estimate and the sample.
type stepFunc struct {
	theta []float64
	step  func(theta, phi []float64, y float64) error
}

func (s stepFunc) Theta() []float64 { return s.theta }

func (s stepFunc) Step(phi []float64, y float64) (float64, error) {
	e := floats.Dot(phi, s.theta) - y
	return e, s.step(s.theta, phi, y)
}

func ownContender(step func(theta, phi []float64, y float64) error) ht.Contender {
	return ht.Contender{Name: "own", New: func(n int) (ht.Tuner, error) {
		return stepFunc{theta: make([]float64, n), step: step}, nil
	}}
}

// scalarExperiment has φ = 1, on which NGD closes the share g = α/2 of its error a step.
func scalarExperiment() ht.Experiment {
	return ht.Experiment{
		Runs:      50,
		Steps:     60,
		From:      31,
		Seed:      1,
		ThetaStar: []float64{3},
		Drift:     0.2,
		Noise:     0.5,
		Draw:      func(s *ht.Sample, _ *rand.Rand) { s.Phi[0] = 1 },
	}
}

// steadyVariance is the fixed point of P ← (1 − g)²P + g²σ² + q² for scalarExperiment.
func steadyVariance(alpha float64) float64 {
	g := alpha / 2
	return (g*g*0.25 + 0.04) / (g * (2 - g))
}

func TestCompareFindsNGDsSteadyError(t *testing.T) {
	experiment := scalarExperiment()
	experiment.Runs = 4000
	alphas := []float64{0.5, 1.6}
	contenders := []ht.Contender{ngdContender(alphas[0]), ngdContender(alphas[1])}
	result := must(ht.Compare(t.Context(), experiment, contenders))
	for i, alpha := range alphas {
		param := math.Sqrt(steadyVariance(alpha))
		prediction := math.Sqrt(steadyVariance(alpha) + 0.25)
		got := []float64{result.ParamError[i].Overall, result.PredictionError[i].Overall}
		if !near(got[0]/param, 1, 0.015) || !near(got[1]/prediction, 1, 0.015) {
			t.Errorf("α = %v: got %v, want %v and %v", alpha, got, param, prediction)
		}
		// The RMS of n normal numbers has the standard error σ/√(2n).
		want := param / math.Sqrt(2*4000)
		if got := stat.Mean(result.ParamError[i].StdErr[30:], nil); !near(got/want, 1, 0.03) {
			t.Errorf("α = %v: the standard error at a sample is %v, want %v", alpha, got, want)
		}
	}
}

// Errors divided by right standard errors have the deviation 1, and 95% lie within ±2.
func TestCompareStandardErrorsCoverTheTruth(t *testing.T) {
	const studies = 400
	contenders := []ht.Contender{ngdContender(0.5), ngdContender(0.6)}
	truth := math.Sqrt(steadyVariance(0.6))
	ratio := truth / math.Sqrt(steadyVariance(0.5))
	scores := map[string][]float64{}
	experiment := scalarExperiment()
	for seed := range uint64(studies) {
		experiment.Seed = seed
		c := must(ht.Compare(t.Context(), experiment, contenders, ht.Workers(1))).ParamError[1]
		scores["sample"] = append(scores["sample"], (c.RMS[59]-truth)/c.StdErr[59])
		scores["overall"] = append(scores["overall"], (c.Overall-truth)/c.OverallStdErr)
		scores["ratio"] = append(scores["ratio"], (c.Ratio-ratio)/c.RatioStdErr)
	}
	for name, z := range scores {
		covered := float64(floats.Count(func(z float64) bool { return math.Abs(z) < 2 }, z))
		deviation := stat.StdDev(z, nil)
		t.Logf("%s: %.3f covered, deviation %.3f", name, covered/studies, deviation)
		if !near(covered/studies, 0.95, 0.04) || !near(deviation, 1.05, 0.15) {
			t.Errorf("%s: the standard error is wrong", name)
		}
	}
}

func TestCompareUsesTheEstimateBeforeEachSample(t *testing.T) {
	jump := []float64{11}
	experiment := ht.Experiment{Runs: 2, Steps: 5, From: 3, To: 4, ThetaStar: []float64{8}}
	experiment.Draw = func(s *ht.Sample, _ *rand.Rand) {
		s.Phi[0] = 1
		if s.K == 3 {
			s.ThetaStar = jump
		}
	}
	// NGD halves its error at each step, and θ* jumps by 3 at k = 3.
	for start, want := range map[bool][]float64{
		false: {8, 4, 5, 2.5, 1.25},
		true:  {0, 0, 3, 1.5, 0.75},
	} {
		experiment.StartAtThetaStar = start
		result := must(ht.Compare(t.Context(), experiment, []ht.Contender{ngdContender(1)}))
		overall := math.Hypot(want[2], want[3]) / math.Sqrt2
		for _, c := range []ht.LearningCurve{result.ParamError[0], result.PredictionError[0]} {
			exact := floats.Norm(c.StdErr, 1) == 0
			if !slices.Equal(c.RMS, want) || !near(c.Overall, overall, 1e-14) || !exact {
				t.Errorf("got %+v, want %v and %v overall", c, want, overall)
			}
		}
	}
	experiment.Drift = 1
	must(ht.Compare(t.Context(), experiment, []ht.Contender{ngdContender(1)}))
	if jump[0] != 11 {
		t.Errorf("the drift changed the caller's slice to %v", jump)
	}
}

func TestCompareStartsEveryLawAtThetaStar(t *testing.T) {
	experiment := ht.Experiment{Runs: 2, Steps: 9, ThetaStar: thetaStar, StartAtThetaStar: true}
	experiment.Draw = func(s *ht.Sample, _ *rand.Rand) { s.Phi = figure2(s.K) }
	for _, law := range slices.Concat(allLaws, []ht.Law{ht.LawNLMS, ht.LawAP, ht.LawKalman}) {
		contenders := []ht.Contender{{Name: "a", New: ht.Default(law).New}}
		got := must(ht.Compare(t.Context(), experiment, contenders)).ParamError[0].Overall
		if got > 1e-12 {
			t.Errorf("%s: the error is %v, want 0", law, got)
		}
	}
}

func TestASampleKeepsItsValues(t *testing.T) {
	experiment := ht.Experiment{Runs: 2, Steps: 3, ThetaStar: []float64{10, 1}}
	experiment.Draw = func(s *ht.Sample, _ *rand.Rand) {
		s.Phi = []float64{s.Phi[0] + 1, s.PreviousY}
		s.Disturbance += 0.5
	}
	idle := ownContender(func(_, _ []float64, _ float64) error { return nil })
	result := must(ht.Compare(t.Context(), experiment, []ht.Contender{idle}))
	// With θ = 0 the prediction error is yₖ = 10k + yₖ₋₁ + k/2.
	want := []float64{10.5, 31.5, 63}
	if got := result.PredictionError[0].RMS; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCompareDependsOnTheSeedAlone(t *testing.T) {
	experiment := scalarExperiment()
	experiment.Draw = func(s *ht.Sample, rng *rand.Rand) { s.Phi[0] += rng.NormFloat64() }
	ngd := ngdContender(0.5)
	want := must(ht.Compare(t.Context(), experiment, []ht.Contender{ngd}, ht.Workers(1)))

	writesPhi := ownContender(func(_, phi []float64, _ float64) error { clear(phi); return nil })
	twin := ht.Contender{Name: "twin", New: ngd.New}
	for _, workers := range []int{1, 2, 7, math.MaxInt} {
		contenders := []ht.Contender{twin, writesPhi, ngd}
		got := must(ht.Compare(t.Context(), experiment, contenders, ht.Workers(workers)))
		if !reflect.DeepEqual(got.ParamError[2], want.ParamError[0]) {
			t.Errorf("%d workers and other contenders change the result", workers)
		}
	}
	experiment.Seed++
	if reflect.DeepEqual(must(ht.Compare(t.Context(), experiment, []ht.Contender{ngd})), want) {
		t.Error("the seed changes nothing")
	}
}

func TestCompareReportsDivergence(t *testing.T) {
	experiment := scalarExperiment()
	experiment.To = 35 // before the divergence
	rareRuns := 0
	experiment.Draw = func(s *ht.Sample, rng *rand.Rand) {
		s.Phi[0] = 1
		if s.K == 40 && rng.IntN(5) == 0 {
			s.Phi[0] = 2
			rareRuns++
		}
	}
	for _, value := range []float64{math.NaN(), math.Inf(1), 1e100, 1e20} {
		rareRuns = 0
		fragile := ownContender(func(theta, phi []float64, _ float64) error {
			if phi[0] == 2 {
				theta[0] = value
			}
			return nil
		})
		contenders := []ht.Contender{fragile, ngdContender(0.5)}
		result := must(ht.Compare(t.Context(), experiment, contenders, ht.Workers(1)))
		for _, c := range []ht.LearningCurve{result.ParamError[0], result.PredictionError[0]} {
			infinite := math.IsInf(c.Overall, 1) && math.IsInf(floats.Min(c.RMS[40:]), 1)
			if c.Diverged != rareRuns || !infinite || !(c.RMS[38] < 10) {
				t.Errorf("θ = %v in %d runs: got %+v", value, rareRuns, c)
			}
		}
		if c := result.ParamError[1]; c.Diverged > 0 || !(c.Overall < 1) || !math.IsNaN(c.Ratio) {
			t.Errorf("θ = %v: the other tuner has %+v", value, c)
		}
	}
}

func TestAFarStartIsNoDivergence(t *testing.T) {
	experiment := scalarExperiment()
	experiment.Steps = 300
	experiment.From = 200
	far := ht.Contender{Name: "far", New: func(n int) (ht.Tuner, error) {
		return ht.NewNGD(n, 1, ht.WithTheta([]float64{1e20}))
	}}
	c := must(ht.Compare(t.Context(), experiment, []ht.Contender{far})).ParamError[0]
	if want := math.Sqrt(steadyVariance(1)); !near(c.Overall/want, 1, 0.05) {
		t.Errorf("got %v, want %v", c.Overall, want)
	}
}

func TestComparisonAsText(t *testing.T) {
	curves := []ht.LearningCurve{
		{Name: "a", Overall: 0.53149, OverallStdErr: 0.00234, Ratio: 1},
		{Name: "b", Overall: 1.23456e-9, OverallStdErr: 2e-11, Ratio: math.NaN()},
		{Name: "c", Diverged: 3},
	}
	result := &ht.Comparison{Runs: 9, From: 2, To: 5, ParamError: curves, PredictionError: curves}
	const want = `9 runs, samples 2 to 5, ± one standard error
tuner  RMS ‖θ − θ*‖             ratio to a  RMS prediction error
a      0.5315 ± 0.0023          1           0.5315 ± 0.0023
b      1.235e-09 ± 2.0e-11      –           1.235e-09 ± 2.0e-11
c      diverged in 3 of 9 runs  –           –`
	if got := result.String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestCompareRefusesABadExperiment(t *testing.T) {
	type experiment = ht.Experiment
	atSample7 := func(change func(*ht.Sample)) func(*experiment) {
		return func(e *experiment) {
			e.Draw = func(s *ht.Sample, _ *rand.Rand) {
				if s.K == 7 {
					change(s)
				}
			}
		}
	}
	for want, spoil := range map[string]func(*experiment){
		"Runs is 1":           func(e *experiment) { e.Runs = 1 },
		"Steps is 0":          func(e *experiment) { e.Steps = 0 },
		"Steps is 1000000000": func(e *experiment) { e.Steps = 1e9 },
		"From is 61":          func(e *experiment) { e.From = 61 },
		"From is -1":          func(e *experiment) { e.From = -1 },
		"To is 61":            func(e *experiment) { e.To = 61 },
		"ThetaStar is empty":  func(e *experiment) { e.ThetaStar = nil },
		"ThetaStar[0] is NaN": func(e *experiment) { e.ThetaStar[0] = math.NaN() },
		"Noise is -1":         func(e *experiment) { e.Noise = -1 },
		"Drift is NaN":        func(e *experiment) { e.Drift = math.NaN() },
		"needs a Draw":        func(e *experiment) { e.Draw = nil },

		"φ has 0 elements":       atSample7(func(s *ht.Sample) { s.Phi = nil }),
		"θ*[0] is NaN":           atSample7(func(s *ht.Sample) { s.ThetaStar[0] = math.NaN() }),
		"the disturbance is NaN": atSample7(func(s *ht.Sample) { s.Disturbance = math.NaN() }),
		"itself diverges":        atSample7(func(s *ht.Sample) { s.Phi[0] = 1e80 }),
		"run 1, sample 7: panic": atSample7(func(s *ht.Sample) { s.Phi[1] = 0 }),
	} {
		e := scalarExperiment()
		spoil(&e)
		_, err := ht.Compare(t.Context(), e, []ht.Contender{ngdContender(1)})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCompareRefusesABadContender(t *testing.T) {
	always := func(tuner ht.Tuner) []ht.Contender {
		return []ht.Contender{{Name: "a", New: func(int) (ht.Tuner, error) { return tuner, nil }}}
	}
	refuses := ownContender(func(_, _ []float64, _ float64) error { return errors.New("no") })
	panics := ownContender(func(_, _ []float64, _ float64) error { panic("oh") })
	for want, contenders := range map[string][]ht.Contender{
		"at least one contender":          nil,
		"contender 1 needs":               {{Name: "a"}},
		`two contenders are named "1"`:    {ngdContender(1), ngdContender(1)},
		"α is -1":                         {ngdContender(-1)},
		"the tuner is nil":                always(nil),
		"θ has 2 elements, want 1":        always(must(ht.NewNGD(2, 1))),
		"share their estimate":            always(must(ht.NewNGD(1, 1))),
		"own: run 1, sample 1: no":        {ngdContender(1), refuses},
		"own: run 1, sample 1: panic: oh": {panics},
	} {
		_, err := ht.Compare(t.Context(), scalarExperiment(), contenders)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	experiment := scalarExperiment()
	experiment.StartAtThetaStar = true
	_, err := ht.Compare(t.Context(), experiment, []ht.Contender{refuses})
	if err == nil || !strings.Contains(err.Error(), "Adjustable") {
		t.Errorf("got %v for a tuner that cannot start at θ*", err)
	}
}

func TestCompareReportsProgressAndStopsWithinARun(t *testing.T) {
	contenders := []ht.Contender{ngdContender(1)}
	experiment := scalarExperiment()
	experiment.Runs = 3
	var reports []int
	experiment.Progress = func(done, total int) { reports = append(reports, done, total) }
	must(ht.Compare(t.Context(), experiment, contenders))
	if !slices.Equal(reports, []int{1, 3, 2, 3, 3, 3}) {
		t.Errorf("got the reports %v", reports)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	drawn := 0
	experiment.Steps = 10000
	experiment.Draw = func(*ht.Sample, *rand.Rand) {
		drawn++
		cancel()
	}
	_, err := ht.Compare(ctx, experiment, contenders)
	if !errors.Is(err, context.Canceled) || drawn > 1000 {
		t.Errorf("got %v after %d samples", err, drawn)
	}
}

func BenchmarkCompare(b *testing.B) {
	experiment := scalarExperiment()
	experiment.Runs = 200
	experiment.Steps = 2000
	contenders := []ht.Contender{ngdContender(0.2), ngdContender(0.5), ngdContender(1)}
	for b.Loop() {
		must(ht.Compare(b.Context(), experiment, contenders))
	}
}
