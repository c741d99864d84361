package narx_test

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
)

// errorOf drops the result of a call.
func errorOf[T any](_ T, err error) error { return err }

func TestAbsurdOptionsGiveErrors(t *testing.T) {
	d := experiment(100, narx.Noise{})
	noTuner := func(int) (ht.Tuner, error) { return nil, nil }
	for i, options := range []narx.FitOptions{
		{Passes: -1},
		{Passes: math.MaxInt},
		{Passes: math.MaxInt / 50},
		{Passes: 2, Averaged: 3},
		{Tuner: noTuner},
		{Select: narx.SelectOptions{MaxTerms: -1}},
		{Select: narx.SelectOptions{Criterion: "best"}},
	} {
		if _, err := narx.Fit(plantTerms, options, d); err == nil {
			t.Errorf("Fit accepted the options at index %d", i)
		}
	}
	for _, order := range []int{-1, math.MaxInt / 2, math.MaxInt} {
		if _, err := narx.Auto(narx.AutoOptions{MaxOrder: order}, d); err == nil {
			t.Errorf("Auto accepted a MaxOrder of %d", order)
		}
	}
	longLag := []narx.Term{narx.Linear(y(narx.MaxLag))}
	linear := model(plantTerms[:1], 0.5)
	linear.Inputs = []string{"u"}
	for name, err := range map[string]error{
		"iterations": errorOf(narx.Refine(plant, narx.RefineOptions{Iterations: -1}, d)),
		"horizon":    errorOf(plant.Predict(d, math.MinInt)),
		"maxLag":     errorOf(plant.ResidualTests(d, 0, math.MaxInt)),
		"output":     errorOf(narx.Select(plantTerms, 1, narx.SelectOptions{}, d)),
		"noise":      errorOf(plant.Generate(narx.Noise{Measurement: math.MaxFloat64}, d.U[0])),
		"frequency":  errorOf(linear.FrequencyResponse(0, 0, []float64{math.NaN()})),
		"channels":   errorOf(narx.NewRegressor(longLag, narx.MaxTerms, 1)),
		"regressor":  errorOf(new(narx.Regressor).Push(nil, nil)),
	} {
		if err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func TestHugeBoundsAreNoBounds(t *testing.T) {
	skipIfShort(t)
	d := experiment(60, narx.Noise{})
	selection := narx.SelectOptions{MaxTerms: math.MaxInt}
	options := narx.AutoOptions{MaxOrder: 1, MaxDelay: math.MaxInt, MaxDegree: math.MaxInt}
	for name, err := range map[string]error{
		"Select":  errorOf(narx.Select(plantTerms, 0, selection, d)),
		"Refine":  errorOf(narx.Refine(plant, narx.RefineOptions{Iterations: math.MaxInt}, d)),
		"Predict": errorOf(plant.Predict(d, math.MaxInt)),
		"Auto":    errorOf(narx.Auto(options, timeSeries(d.Y[0]...))),
	} {
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestMalformedModelsGiveErrors(t *testing.T) {
	d := experiment(50, narx.Noise{})
	path := filepath.Join(t.TempDir(), "model.json")
	shortTheta := model(plantTerms, plantTheta...)
	shortTheta.Equations[0].Theta = plantTheta[:2]
	for name, m := range map[string]*narx.Model{
		"nil":         nil,
		"empty":       {},
		"no names":    {Equations: plant.Equations},
		"short theta": shortTheta,
	} {
		for method, err := range map[string]error{
			"Refine":            errorOf(narx.Refine(m, narx.RefineOptions{}, d)),
			"Simulate":          errorOf(m.Simulate(d)),
			"Predict":           errorOf(m.Predict(d, 1)),
			"Generate":          errorOf(m.Generate(narx.Noise{}, d.U[0])),
			"ResidualTests":     errorOf(m.ResidualTests(d, 0, 5)),
			"Poles":             errorOf(m.Poles()),
			"FrequencyResponse": errorOf(m.FrequencyResponse(0, 0, nil)),
			"Save":              m.Save(path),
		} {
			if err == nil {
				t.Errorf("%s: no error from %s", name, method)
			}
		}
		for _, text := range []string{m.String(), fmt.Sprint(m.Table())} {
			if !strings.Contains(text, "not valid") {
				t.Errorf("%s is shown as %s", name, text)
			}
		}
		if names := m.TermNames(1); names != nil {
			t.Errorf("%s: a second output has the terms %v", name, names)
		}
	}
}

func TestRaggedDataGivesErrors(t *testing.T) {
	whole := experiment(100, narx.Noise{})
	for name, d := range map[string]narx.Data{
		"short input":  narx.SISO(whole.U[0][:90], whole.Y[0]),
		"short output": narx.SISO(whole.U[0], whole.Y[0][:90]),
		"spare name":   {U: whole.U, Y: whole.Y, Inputs: []string{"a", "b"}},
		"no output":    {U: whole.U},
	} {
		for function, err := range map[string]error{
			"Fit":      errorOf(narx.Fit(plantTerms, leastSquares, whole, d)),
			"Select":   errorOf(narx.Select(plantTerms, 0, narx.SelectOptions{}, d)),
			"Refine":   errorOf(narx.Refine(plant, narx.RefineOptions{}, narx.Segments(d)...)),
			"Auto":     errorOf(narx.Auto(narx.AutoOptions{SkipGaps: true}, d)),
			"Simulate": errorOf(plant.Simulate(d)),
			"Predict":  errorOf(plant.Predict(d, 1)),
		} {
			if !errors.Is(err, ht.ErrLength) {
				t.Errorf("%s: %s gives %v", name, function, err)
			}
		}
	}
}

// plainGradient is gradient descent without normalisation, which a long step destabilises.
type plainGradient struct {
	theta []float64
	step  float64
}

func (g *plainGradient) Theta() []float64 { return g.theta }

func (g *plainGradient) Step(phi []float64, y float64) (float64, error) {
	e := floats.Dot(phi, g.theta) - y
	floats.AddScaled(g.theta, -g.step*e, phi)
	return e, nil
}

func TestFitRefusesATunerThatRanAwayButStayedFinite(t *testing.T) {
	// With φ = 1 and y = 1, each of the 100 steps multiplies the error by 1 − step.
	ones := timeSeries(slices.Repeat([]float64{1}, 100)...)
	for _, c := range []struct {
		start, step float64
		diverges    bool
	}{
		{start: 0, step: 3, diverges: true}, // to 2¹⁰⁰
		{start: 0, step: 1.5},
		{start: 1e9, step: 0.01}, // far off, but on its way
	} {
		factory := func(int) (ht.Tuner, error) {
			return &plainGradient{theta: []float64{c.start}, step: c.step}, nil
		}
		options := narx.FitOptions{Tuner: factory, Passes: 1}
		_, err := narx.Fit([]narx.Term{narx.Constant()}, options, ones)
		if errors.Is(err, ht.ErrOverflow) != c.diverges || (err != nil) != c.diverges {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestFitRefusesANilPointerForATuner(t *testing.T) {
	factory := func(int) (ht.Tuner, error) { return (*plainGradient)(nil), nil }
	_, err := narx.Fit(plantTerms, narx.FitOptions{Tuner: factory}, experiment(100, narx.Noise{}))
	if err == nil {
		t.Error("no error")
	}
}
