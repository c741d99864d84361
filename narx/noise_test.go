package narx_test

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

var (
	lagOne = []narx.Term{narx.Linear(y(1)), narx.Linear(u(1))}
	lagTwo = []narx.Term{narx.Linear(y(1)), narx.Linear(y(2)), narx.Linear(u(1))}

	// y[k] = 0.7y[k−1] + 0.5u[k−1] + e[k] + 0.8e[k−1]
	armax      = withNoise(model(lagOne, -0.7, 0.5), 0.8)
	armaxTruth = []float64{-0.7, 0.5, 0.8}

	extended = narx.FitOptions{LeastSquares: true, Noise: 1}
)

// withNoise returns a copy of a model of one equation, with the given noise model.
func withNoise(m *narx.Model, c ...float64) *narx.Model {
	e := m.Equations[0]
	e.Noise = c
	return must(narx.NewModel(e))
}

// underWhiteInput runs a plant on white noise of variance 1.
func underWhiteInput(m *narx.Model, samples int, noise narx.Noise) narx.Data {
	rng := ht.NewRand(noise.Seed)
	input := make([]float64, samples)
	for k := range input {
		input[k] = rng.NormFloat64()
	}
	return must(m.Generate(noise, input))
}

// parametersOf returns an equation's θ and then its noise model.
func parametersOf(m *narx.Model, output int) []float64 {
	return slices.Concat(m.Equations[output].Theta, m.Equations[output].Noise)
}

func fittedParameters(terms []narx.Term, options narx.FitOptions, data ...narx.Data) []float64 {
	return parametersOf(must(narx.Fit(terms, options, data...)).Model, 0)
}

func TestANoiseModelRemovesTheBiasOfLeastSquares(t *testing.T) {
	d := underWhiteInput(armax, 20000, narx.Noise{Equation: 1, Seed: 1})
	// Least squares tends to a + c/var(y), and var(y) = (b² + 1 + c² + 2ac)/(1 − a²) = 5.902.
	near(t, "without", fittedTheta(lagOne, leastSquares, d), []float64{-0.8355, 0.5}, 0.02)
	best := fittedParameters(lagOne, extended, d)
	near(t, "with", best, armaxTruth, 0.015)

	for _, law := range []ht.Law{ht.LawHB, ht.LawNA, ht.LawNGD, ht.LawRLS} {
		options := narx.FitOptions{Tuner: ht.Default(law).New, Noise: 1}
		near(t, string(law), fittedParameters(lagOne, options, d), best, 0.003)
	}
	inOrder := narx.FitOptions{Raw: true, Passes: 2, Averaged: 1, Noise: 1}
	near(t, "raw", fittedParameters(lagOne, inOrder, d), armaxTruth, 0.05)
}

// peerFit is an exact maximum-likelihood fit with two past errors, and its first predictions.
type peerFit struct {
	U, Y, Parameters, Predictions []float64
	StandardErrors                []float64 `json:"standard_errors"`
}

func statsmodelsFit(t *testing.T) (peer peerFit) {
	t.Helper()
	text := must(os.ReadFile("testdata/statsmodels_armax.json"))
	if err := json.Unmarshal(text, &peer); err != nil {
		t.Fatal(err)
	}
	return peer
}

func TestANoiseModelAgreesWithStatsmodels(t *testing.T) {
	peer := statsmodelsFit(t)
	d := narx.SISO(peer.U, peer.Y)
	options := narx.FitOptions{LeastSquares: true, Noise: 2}
	near(t, "parameters", fittedParameters(lagOne, options, d), peer.Parameters, 0.005)

	m := withNoise(model(lagOne, peer.Parameters[:2]...), peer.Parameters[2:]...)
	predicted := must(m.Predict(d, 1))[0][1:]
	near(t, "predictions", predicted[:len(peer.Predictions)], peer.Predictions, 1e-7)
}

func TestHardNoiseModelsAreFound(t *testing.T) {
	inEquation := narx.Noise{Equation: 0.1, Seed: 2}
	inSensor := narx.Noise{Measurement: 0.2, Seed: 2}
	for name, c := range map[string]struct {
		plant      *narx.Model
		noise      narx.Noise
		want       []float64 // the noise model
		integrator bool
	}{
		"nonlinear": {plant: withNoise(plant, -0.6), noise: inEquation, want: []float64{-0.6}},
		"not positive real": {
			plant: withNoise(model(lagTwo, 0.9, 0.95, 0.02), 1.5, 0.75),
			noise: inEquation,
			want:  []float64{1.5, 0.75},
		},
		// Sensor noise is the noise model C = A.
		"slow plant": {
			plant: model(lagTwo, -1.9, 0.9025, 0.01),
			noise: inSensor,
			want:  []float64{-1.9, 0.9025},
		},
		"integrator": {
			plant:      withNoise(model(lagTwo, -1.6, 0.6, 0.1), 0.5),
			noise:      inEquation,
			want:       []float64{0.5},
			integrator: true,
		},
	} {
		e := c.plant.Equations[0]
		d := must(c.plant.Generate(c.noise, signal.RandomSteps(4000, 3, 2)))
		options := narx.FitOptions{Noise: len(c.want), Integrator: c.integrator}
		got := must(narx.Fit(e.Terms, options, d)).Model.Equations[0]
		near(t, name+", θ", got.Theta, e.Theta, 0.02)
		near(t, name+", noise", got.Noise, c.want, 0.03)
		if c.integrator {
			near(t, "the integrator", []float64{floats.Sum(got.Theta[:2])}, []float64{-1}, 1e-14)
		}
	}
}

func TestManyShortStretchesDoNotBiasANoiseModel(t *testing.T) {
	d := underWhiteInput(armax, 20000, narx.Noise{Equation: 1, Seed: 3})
	var experiments []narx.Data
	for from := 0; from < d.Len(); from += 25 {
		experiments = append(experiments, d.Slice(from+1, from+25))
		d.Y[0][from] = math.NaN()
	}
	apart := fittedParameters(lagOne, extended, experiments...)
	near(t, "experiments", apart, armaxTruth, 0.015)
	options := extended
	options.SkipGaps = true
	near(t, "gaps", fittedParameters(lagOne, options, d), apart, 1e-12)
}

func TestEachOutputHasItsOwnNoiseModel(t *testing.T) {
	terms := append(slices.Clone(lagOne), narx.Linear(y(1).Of(1)))
	truth := must(narx.NewModel(
		narx.Equation{Terms: terms, Theta: []float64{-0.7, 0.5, 0.1}, Noise: []float64{0.8}},
		narx.Equation{Terms: terms, Theta: []float64{0.2, 1, -0.5}, Noise: []float64{-0.4}},
	))
	d := underWhiteInput(truth, 10000, narx.Noise{Equation: 0.5, Seed: 4})
	m := must(narx.Fit(terms, extended, d)).Model
	for output := range m.Outputs {
		near(t, m.Outputs[output], parametersOf(m, output), parametersOf(truth, output), 0.03)
	}
	if name := m.TermNames(1)[3]; name != "e_y2[k-1]" {
		t.Errorf("the last term is %s", name)
	}
}

func TestSelectionKeepsNoTermsThatImitateTheNoise(t *testing.T) {
	d := underWhiteInput(armax, 3000, narx.Noise{Equation: 0.5, Seed: 5})
	candidates := must(narx.Structure{NA: 3, NB: 3, Degree: 2, Constant: true}.Terms())
	options := narx.FitOptions{Select: narx.SelectOptions{Criterion: narx.BIC}}
	if theta := fittedTheta(candidates, options, d); len(theta) < 5 {
		t.Errorf("without a noise model, only %d terms are chosen", len(theta))
	}
	options.Noise = 1
	m := must(narx.Fit(candidates, options, d)).Model
	if got := strings.Join(m.TermNames(0), " "); got != "-y[k-1] u[k-1] e[k-1]" {
		t.Fatalf("chose %s", got)
	}
	near(t, "parameters", parametersOf(m, 0), armaxTruth, 0.03)
}

func TestARefinedModelGetsItsNoiseModelLast(t *testing.T) {
	d := underWhiteInput(model(lagOne, -0.7, 0.5), 5000, narx.Noise{Measurement: 0.3, Seed: 6})
	options := narx.FitOptions{LeastSquares: true, Refine: true}
	refined := fittedTheta(lagOne, options, d)
	options.Noise = 1
	got := fittedParameters(lagOne, options, d)
	near(t, "θ", got[:2], refined, 1e-3)
	near(t, "C = A", got[2:], []float64{-0.7}, 0.03)
}

func TestDataWithoutNoiseGetsANoiseModelOfZeros(t *testing.T) {
	d := experiment(300, narx.Noise{})
	got := fittedParameters(plantTerms, narx.FitOptions{Noise: 2}, d)
	near(t, "parameters", got, slices.Concat(plantTheta, []float64{0, 0}), 1e-9)
}

func TestAFittedNoiseModelIsInvertible(t *testing.T) {
	for seed := range uint64(40) {
		d := underWhiteInput(armax, 12+int(seed), narx.Noise{Equation: 1, Seed: seed})
		options := narx.FitOptions{Noise: 1 + int(seed%5), LeastSquares: seed%2 == 0}
		if _, err := must(narx.Fit(lagTwo, options, d)).Model.Predict(d, 1); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestMeaninglessNoiseModelsAreRefused(t *testing.T) {
	d := underWhiteInput(armax, 20, narx.Noise{Equation: 1})
	for order, want := range map[int]string{-1: "from 0 to", 101: "from 0 to", 18: "19 rows"} {
		_, err := narx.Fit(lagOne, narx.FitOptions{Noise: order}, d)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%d past errors: got %v", order, err)
		}
	}
	for _, c := range [][]float64{{1}, {-1.6, 0.55}, {math.NaN()}, make([]float64, 101)} {
		e := narx.Equation{Terms: lagOne, Theta: []float64{0, 1}, Noise: c}
		if _, err := narx.NewModel(e); err == nil {
			t.Errorf("accepted %v", c)
		}
	}
}

func TestPredictionsUseTheNoiseModelAndFreeRunsDoNot(t *testing.T) {
	const last = 199 // by then the start is forgotten
	noise := narx.Noise{Equation: 1, Seed: 7}
	d := underWhiteInput(armax, last+1, noise)
	e := underWhiteInput(model(lagOne, 0, 0), last+1, noise).Y[0]
	// The noise's impulse response is 1, a + c, a(a + c), …, and each step adds an element.
	want := d.Y[0][last]
	for i, response := range []float64{1, 1.5, 1.05} {
		want -= response * e[last-i]
		near(t, "prediction", must(armax.Predict(d, i+1))[0][last:], []float64{want}, 1e-10)
	}
	plain := withNoise(armax)
	near(t, "free run", must(armax.Simulate(d))[0], must(plain.Simulate(d))[0], 0)
	if poles := must(armax.Poles()); len(poles) != 1 || poles[0] != 0.7 {
		t.Errorf("the poles are %v", poles)
	}
}

func TestANoiseModelIsPrinted(t *testing.T) {
	m := withNoise(armax, 0.8, -0.1)
	const want = "y[k] = 0.7 * y[k-1]\n     + 0.5 * u[k-1]\n" +
		"     + e[k]\n     + 0.8 * e[k-1]\n     - 0.1 * e[k-2]"
	if m.String() != want {
		t.Errorf("got\n%v", m)
	}
	if last := m.Table()[4]; !slices.Equal(last, []string{"y", "e[k-2]", "-0.1"}) {
		t.Errorf("the table ends with %q", last)
	}
	m.Inputs = []string{"e"}
	if names := strings.Join(m.TermNames(0)[1:3], " "); names != "e[k-1] e_y[k-1]" {
		t.Errorf("beside an input called e: %s", names)
	}
}

// This file is what users have on disk. It must open in every release.
func TestVersion2ModelOpens(t *testing.T) {
	// y[k] = y[k−1] − 0.25sign(y[k−1] − y[k−2]) + 2(u[k−1] − 3) + e[k] + 0.5e[k−1]
	m := must(narx.Load("testdata/model_v2.json"))
	d := narx.SISO([]float64{0, 4, 2, 0}, []float64{5, 1, 4.25, 0})
	near(t, "free run", must(m.Simulate(d))[0], []float64{5, 1, 3.25, 1}, 0)
	// The first error is 1, and the first correlation of the noise is 0.5/(1 + 0.5²).
	near(t, "one step", must(m.Predict(d, 1))[0], []float64{5, 1, 3.25, 2 + 0.4}, 1e-15)
}

func TestOnlyANoiseModelNeedsVersion2(t *testing.T) {
	plain := string(must(json.Marshal(withNoise(armax))))
	if !strings.Contains(plain, `"version":1`) {
		t.Errorf("without one: %s", plain)
	}
	text := string(must(json.Marshal(armax)))
	var m narx.Model
	if err := json.Unmarshal([]byte(text), &m); err != nil {
		t.Fatal(err)
	}
	near(t, "parameters", parametersOf(&m, 0), armaxTruth, 0)
	for _, e := range []edit{
		{from: `"version":2`, to: `"version":1`, want: "calls itself version 1"},
		{from: `[0.8]`, to: `[1.8]`, want: "equations[0].noise: "},
	} {
		err := json.Unmarshal([]byte(strings.Replace(text, e.from, e.to, 1)), &m)
		if err == nil || !strings.Contains(err.Error(), e.want) {
			t.Errorf("%s: got %v", e.to, err)
		}
	}
}
