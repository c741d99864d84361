package narx_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

var linearPlant = model(secondOrder, -1.2, 0.5, 0.5, 0.3, 0.2)

// trial is a plant, and a way to measure and to fit it.
type trial struct {
	plant   *narx.Model
	terms   []narx.Term // by default the plant's
	noise   narx.Noise
	samples int // by default 400
	options narx.FitOptions
	auto    bool
}

// run returns the model of one experiment, and its quality.
func (c trial) run(seed uint64) (*narx.Model, narx.OutputQuality) {
	if c.samples == 0 {
		c.samples = 400
	}
	if c.terms == nil {
		c.terms = c.plant.Equations[0].Terms
	}
	c.noise.Seed = seed
	d := must(c.plant.Generate(c.noise, signal.RandomSteps(c.samples, 3, seed)))
	if c.auto {
		result := must(narx.Auto(narx.AutoOptions{MaxOrder: 2, MaxDelay: 4}, d))
		return result.Model, must(result.Check(d)).Outputs[0]
	}
	result := must(narx.Fit(c.terms, c.options, d))
	return result.Model, must(result.Check(d)).Outputs[0]
}

// coverage returns the share of the 95% intervals that hold the truth, which is 0 for a term
// that the plant lacks, and the share of the parameters that have an interval.
func (c trial) coverage(experiments uint64) (covered, given float64) {
	truth := map[string]float64{}
	for i, name := range c.plant.TermNames(0) {
		truth[name] = parametersOf(c.plant, 0)[i]
	}
	var all float64
	for seed := range experiments {
		m, quality := c.run(seed)
		for i, name := range m.TermNames(0) {
			all++
			if math.IsNaN(quality.StandardErrors[i]) {
				continue
			}
			given++
			if math.Abs(parametersOf(m, 0)[i]-truth[name]) <= 1.96*quality.StandardErrors[i] {
				covered++
			}
		}
	}
	return covered / given, given / all
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	skipIfShort(t)
	inEquation := narx.Noise{Equation: 0.1}
	inSensor := narx.Noise{Measurement: 0.1}
	slightlyInSensor := narx.Noise{Equation: 0.1, Measurement: 0.03}
	both := narx.Noise{Equation: 0.05, Measurement: 0.1}
	refined := narx.FitOptions{LeastSquares: true, Refine: true}
	selected := narx.FitOptions{LeastSquares: true, Select: narx.SelectOptions{Criterion: narx.BIC}}
	quadratic := must(narx.Structure{NA: 2, NB: 3, Degree: 2, Constant: true}.Terms())
	twice := append(slices.Clone(secondOrder), narx.Abs(u(7)), narx.Abs(u(7)))
	noFeedback := model(secondOrder[2:], 0.5, 0.3, 0.2)
	slow := model(secondOrder[:3], -1.45, 0.475, 0.1)
	ngd := narx.FitOptions{Tuner: ht.Default(ht.LawNGD).New}
	rls := narx.FitOptions{Tuner: ht.Default(ht.LawRLS).New}
	for name, c := range map[string]trial{
		"least squares": {plant: linearPlant, noise: inEquation, options: leastSquares},
		"few rows": {
			plant: linearPlant, noise: inEquation, options: leastSquares, samples: 30,
		},
		"HB":              {plant: linearPlant, noise: inEquation},
		"HB, long":        {plant: linearPlant, noise: inEquation, samples: 4000},
		"NGD, nonlinear":  {plant: plant, noise: inEquation, options: ngd},
		"RLS":             {plant: linearPlant, noise: inEquation, options: rls},
		"no past outputs": {plant: noFeedback, noise: inSensor, options: leastSquares},
		"dependent terms": {
			plant: linearPlant, terms: twice, noise: inEquation, options: leastSquares,
		},
		"selected": {plant: plant, terms: quadratic, noise: inEquation, options: selected},

		"refined, sensor noise":   {plant: linearPlant, noise: inSensor, options: refined},
		"refined, equation noise": {plant: linearPlant, noise: inEquation, options: refined},
		"refined, both":           {plant: linearPlant, noise: both, options: refined},
		"refined, nonlinear":      {plant: plant, noise: inSensor, options: refined},
		"refined, slow, sensor":   {plant: slow, noise: inSensor, options: refined},
		"refined, slow, equation": {
			plant: slow, noise: inEquation, options: refined, samples: 2000,
		},
		"slight sensor noise": {
			plant: linearPlant, noise: slightlyInSensor, options: leastSquares,
		},
	} {
		covered, given := c.coverage(100)
		t.Logf("%s: %.1f%% covered, of the %.0f%% given", name, 100*covered, 100*given)
		if covered < 0.90 || covered > 0.99 || given < 0.6 {
			t.Errorf("%s: want 90 to 99%% covered, of at least 60%% given", name)
		}
	}
}

func TestStandardErrorsAreWithheldWithAReason(t *testing.T) {
	noise := narx.Noise{Equation: 0.1}
	oneRawPass := narx.FitOptions{Passes: 1, Raw: true}
	for reason, c := range map[string]trial{
		"sensor noise": {plant: linearPlant, noise: narx.Noise{Measurement: 0.1}},
		"not the best": {plant: linearPlant, noise: noise, options: oneRawPass},
		"only imitate": {plant: plant, noise: narx.Noise{Measurement: 0.02}, auto: true},
		"too few rows": {plant: linearPlant, noise: noise, samples: 14},
	} {
		_, quality := c.run(1)
		if !math.IsNaN(quality.StandardErrors[0]) || !strings.Contains(quality.Note, reason) {
			t.Errorf("%s: got %+v", reason, quality)
		}
	}
}

func TestTheStandardErrorOfAMean(t *testing.T) {
	// Nine samples of 0, nine of 2 and one of 1 have mean 1 and variance 1.
	d := timeSeries(0, 0, 2, 0, 2, 2, 2, 0, 0, 1, 2, 0, 2, 2, 0, 0, 0, 2, 2)
	quality := must(model([]narx.Term{narx.Constant()}, 1).Check(d))
	near(t, "σ/√n", quality.Outputs[0].StandardErrors, []float64{1 / math.Sqrt(19)}, 1e-12)
}
