package narx_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hotune/hotune/narx"
)

func TestIntervalsCoverTheTruthWithANoiseModel(t *testing.T) {
	skipIfShort(t)
	inEquation := narx.Noise{Equation: 0.3}
	two := narx.FitOptions{LeastSquares: true, Noise: 2}
	selected := narx.FitOptions{Noise: 1, Select: narx.SelectOptions{Criterion: narx.BIC}}
	series := withNoise(model([]narx.Term{narx.Constant(), narx.Linear(u(1))}, 1, 0.5), 0.6)
	for name, c := range map[string]trial{
		"least squares":      {plant: armax, noise: inEquation, options: extended},
		"HB":                 {plant: armax, noise: inEquation, options: narx.FitOptions{Noise: 1}},
		"few rows":           {plant: armax, noise: inEquation, options: extended, samples: 100},
		"one error too many": {plant: armax, noise: inEquation, options: two},
		"no past outputs":    {plant: series, noise: inEquation, options: extended},
		"selected": {
			plant: armax, terms: secondOrder, noise: inEquation, options: selected,
		},
		"nonlinear": {
			plant: withNoise(plant, -0.6), noise: narx.Noise{Equation: 0.1}, options: extended,
		},
		"not positive real": {
			plant: withNoise(linearPlant, 1.5, 0.75), noise: inEquation, options: two,
		},
	} {
		covered, given := c.coverage(100)
		t.Logf("%s: %.1f%% covered, of the %.0f%% given", name, 100*covered, 100*given)
		if covered < 0.90 || covered > 0.99 || given < 0.9 {
			t.Errorf("%s: want 90 to 99%% covered, of at least 90%% given", name)
		}
	}
}

func TestTheCheckOfANoiseModelAgreesWithStatsmodels(t *testing.T) {
	peer := statsmodelsFit(t)
	d := narx.SISO(peer.U, peer.Y)
	result := must(narx.Fit(lagOne, narx.FitOptions{LeastSquares: true, Noise: 2}, d))
	quality := must(result.Check(d))
	near(t, "standard errors", quality.Outputs[0].StandardErrors, peer.StandardErrors, 0.002)
	if len(quality.Warnings) > 0 || !strings.Contains(quality.String(), "e[k-2]") {
		t.Errorf("got %q and\n%v", quality.Warnings, quality)
	}
	score := must(narx.NewScore(d.Y[0], must(result.Model.Predict(d, 1))[0], 1))
	near(t, "one step", []float64{quality.Outputs[0].OneStep.RMSE}, []float64{score.RMSE}, 1e-12)
}

func TestTheCheckGivesAdviceOnNoiseModels(t *testing.T) {
	inEquation := narx.Noise{Equation: 0.3}
	for advice, c := range map[string]trial{
		"try a noise model (--noise": {plant: armax, noise: inEquation, options: leastSquares},
		"try more past errors": {
			plant: withNoise(armax, 0, 0, 0.8), noise: inEquation, options: extended,
		},
		"fitted afterwards": {
			plant:   withNoise(armax),
			noise:   narx.Noise{Measurement: 0.1},
			options: narx.FitOptions{Refine: true, Noise: 1, Raw: true, Passes: 1},
		},
	} {
		m, quality := c.run(1)
		last := len(m.TermNames(0)) - 1
		if !strings.Contains(quality.Note, advice) || !math.IsNaN(quality.StandardErrors[last]) {
			t.Errorf("%s: got %+v", advice, quality)
		}
	}
}

// warningsOf fits a noise model of so many past errors, and checks it.
func warningsOf(order int, d narx.Data) (string, narx.OutputQuality) {
	options := narx.FitOptions{LeastSquares: true, SkipGaps: true, Noise: order}
	quality := must(must(narx.Fit(lagOne, options, d)).Check(d))
	return strings.Join(quality.Warnings, "\n"), quality.Outputs[0]
}

func TestADoubtfulNoiseModelDrawsAWarning(t *testing.T) {
	var all string
	for seed := range uint64(100) {
		short := underWhiteInput(armax, 30, narx.Noise{Equation: 1, Seed: seed})
		warnings, quality := warningsOf(4, short)
		if strings.Contains(warnings, "noise model") && !math.IsNaN(quality.StandardErrors[0]) {
			t.Errorf("seed %d: standard errors are given, though %s", seed, warnings)
		}
		all += warnings
	}
	for _, want := range []string{"at the unit circle", "did not settle"} {
		if !strings.Contains(all, want) {
			t.Errorf("no short record draws %q", want)
		}
	}

	gappy := underWhiteInput(armax, 4000, narx.Noise{Equation: 1, Seed: 1})
	for k := 0; k < gappy.Len(); k += 6 {
		gappy.Y[0][k] = math.NaN()
	}
	if warnings, _ := warningsOf(1, gappy); !strings.Contains(warnings, "forgets too slowly") {
		t.Errorf("with many gaps: %s", warnings)
	}
}

func TestStrongNoiseDrawsNoWarningButAWrongInputDoes(t *testing.T) {
	d := underWhiteInput(armax, 2000, narx.Noise{Equation: 1, Seed: 1})
	if warnings, _ := warningsOf(1, d); warnings != "" {
		t.Error(warnings)
	}
	slices.Reverse(d.U[0])
	if warnings, _ := warningsOf(1, d); !strings.Contains(warnings, "next to nothing") {
		t.Errorf("with the input reversed: %s", warnings)
	}
}

func TestAForecastUsesTheNoiseModel(t *testing.T) {
	d := underWhiteInput(armax, 50, narx.Noise{Equation: 1, Seed: 1})
	future := d
	future.Y = [][]float64{slices.Clone(d.Y[0])}
	var want []float64
	for k := 47; k < 50; k++ {
		future.Y[0][k] = math.NaN()
		want = append(want, must(armax.Predict(d, k-46))[0][k])
	}
	near(t, "forecast", must(armax.Forecast(future, 1)).Y[0][47:], want, 1e-12)
}

func TestResidualTestsUseTheNoiseModel(t *testing.T) {
	d := underWhiteInput(armax, 5000, narx.Noise{Equation: 1, Seed: 1})
	with := must(armax.ResidualTests(d, 0, 1))[0].Values
	without := must(withNoise(armax).ResidualTests(d, 0, 1))[0].Values
	near(t, "0, and c/(1 + c²)", slices.Concat(with, without), []float64{0, 0.488}, 0.03)
}

func TestACheckSeesWhetherThetaWasFittedWithItsNoiseModel(t *testing.T) {
	d := underWhiteInput(armax, 2000, narx.Noise{Equation: 0.5, Seed: 1})
	together := must(narx.Fit(lagOne, extended, d)).Model
	apart := withNoise(must(narx.Fit(lagOne, leastSquares, d)).Model, 0.75)
	for m, want := range map[*narx.Model]string{
		together: "assume that the terms and the noise model are right",
		apart:    "fit the two together",
	} {
		if note := must(m.Check(d)).Outputs[0].Note; !strings.Contains(note, want) {
			t.Errorf("got %q, want %q", note, want)
		}
	}
}
