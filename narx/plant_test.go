package narx_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

// coupledModel has two inputs and two outputs that drive each other.
func coupledModel() *narx.Model {
	terms := must(narx.Structure{NA: 1, NB: 1, Inputs: 2, Outputs: 2}.Terms())
	return must(narx.NewModel(
		narx.Equation{Terms: terms, Theta: []float64{-0.5, 0.2, 1, 0.3}},
		narx.Equation{Terms: terms, Theta: []float64{-0.1, -0.7, -0.4, 2}},
	))
}

// stepThrough returns the plant's outputs, a slice each, for the inputs.
func stepThrough(p *narx.Plant, inputs ...[]float64) [][]float64 {
	var outputs [][]float64
	for k := range inputs[0] {
		var sample []float64
		for _, input := range inputs {
			sample = append(sample, input[k])
		}
		for i, output := range must(p.Step(sample)) {
			if k == 0 {
				outputs = append(outputs, nil)
			}
			outputs[i] = append(outputs[i], output)
		}
	}
	return outputs
}

func TestPlantAgreesWithGenerate(t *testing.T) {
	clipped := model(plantTerms, plantTheta...)
	clipped.Equations[0].Limits = &narx.Limits{Low: -0.3, High: 0.4}
	static := model([]narx.Term{narx.Linear(u(0))}, 2)
	input := signal.RandomSteps(200, 2, 1)
	noise := narx.Noise{Equation: 0.1, Measurement: 0.05, Seed: 3}
	for _, m := range []*narx.Model{plant, clipped, static} {
		got := stepThrough(must(narx.NewPlant(m, noise)), input)
		near(t, "outputs", got[0], must(m.Generate(noise, input)).Y[0], 0)
	}
}

func TestPlantWithTwoOutputsAgreesWithSimulate(t *testing.T) {
	m := coupledModel()
	inputs := [][]float64{signal.PRBS(50, 1, 1), signal.RandomSteps(50, 1, 2)}
	got := stepThrough(must(narx.NewPlant(m, narx.Noise{})), inputs...)
	want := must(m.Simulate(narx.Data{U: inputs, Y: got}))
	near(t, "outputs", slices.Concat(got...), slices.Concat(want...), 0)
}

func TestPlantOutputsHaveIndependentNoise(t *testing.T) {
	p := must(narx.NewPlant(coupledModel(), narx.Noise{Measurement: 2, Seed: 1}))
	rest := make([]float64, 4000)
	got := stepThrough(p, rest, rest)
	deviations := []float64{stat.StdDev(got[0], nil), stat.StdDev(got[1], nil)}
	near(t, "deviations", deviations, []float64{2, 2}, 0.05)
	correlation := stat.Correlation(got[0], got[1], nil)
	if math.Abs(correlation) > 0.05 {
		t.Errorf("the correlation is %v", correlation)
	}
}

func TestPlantOutputIsWhatTheNextStepReturns(t *testing.T) {
	noise := narx.Noise{Equation: 0.1, Measurement: 0.05, Seed: 3}
	input := signal.RandomSteps(30, 1, 1)
	want := must(plant.Generate(noise, input)).Y[0]
	p := must(narx.NewPlant(plant, noise))
	for k := range input {
		if _, err := p.Step([]float64{math.NaN()}); !errors.Is(err, ht.ErrNotFinite) {
			t.Fatalf("got %v", err)
		}
		near(t, "output", must(p.Output()), want[k:k+1], 0)
		near(t, "step", must(p.Step(input[k:k+1])), want[k:k+1], 0)
	}
	direct := must(narx.NewPlant(model([]narx.Term{narx.Linear(u(0))}, 2), narx.Noise{}))
	if _, err := direct.Output(); err == nil {
		t.Error("an output that depends on the present input was given without it")
	}
}

func TestPlantChangesMidRun(t *testing.T) {
	m := model([]narx.Term{narx.Linear(y(1)), narx.Linear(u(0))}, -0.5, 1)
	m.Equations[0].Limits = &narx.Limits{Low: -10, High: 10}
	p := must(narx.NewPlant(m, narx.Noise{}))
	m.Equations[0].Theta[1] = 99 // the plant has a copy
	m.Equations[0].Limits.High = 1
	near(t, "before", stepThrough(p, []float64{2, 2})[0], []float64{2, 3}, 0)
	if err := p.SetTheta([]float64{1}); !errors.Is(err, ht.ErrLength) {
		t.Errorf("one parameter: %v", err)
	}
	if err := p.SetTheta([]float64{2, 10}); err != nil {
		t.Fatal(err)
	}
	if err := p.SetTheta([]float64{7, math.Inf(1)}); !errors.Is(err, ht.ErrNotFinite) {
		t.Errorf("an infinite parameter: %v", err)
	}
	near(t, "after", stepThrough(p, []float64{1, 0})[0], []float64{4, -8}, 0)
}

func TestPlantSaysWhereItDiverges(t *testing.T) {
	// On u = 1, y[k] is just over 10⁴⁰ᵏ, which passes 10¹⁵⁰ at k = 4.
	m := model([]narx.Term{narx.Linear(y(1)), narx.Linear(u(0))}, -1e40, 1)
	p := must(narx.NewPlant(m, narx.Noise{}))
	stepThrough(p, []float64{1, 1, 1, 1})
	_, err := p.Step([]float64{1})
	divergence, ok := errors.AsType[*narx.DivergenceError](err)
	if !ok || divergence.Sample != 4 {
		t.Errorf("got %v", err)
	}
}

func TestNewPlantRefusesNonsense(t *testing.T) {
	for _, m := range []*narx.Model{nil, {}} {
		if _, err := narx.NewPlant(m, narx.Noise{}); err == nil {
			t.Errorf("the model %#v was taken", m)
		}
	}
	if _, err := narx.NewPlant(plant, narx.Noise{Equation: math.NaN()}); err == nil {
		t.Error("a noise level of NaN was taken")
	}
}

func TestPlantAllocatesNothing(t *testing.T) {
	p := must(narx.NewPlant(plant, narx.Noise{Equation: 0.1, Measurement: 0.1}))
	allocations := testing.AllocsPerRun(3, func() {
		for range 100 {
			must(p.Output())
			must(p.Step([]float64{1}))
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}
