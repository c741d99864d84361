package narx_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/hotune/hotune/narx"
)

func TestAModelKeepsTheSampleTime(t *testing.T) {
	untimed := experiment(100, narx.Noise{})
	timed := untimed
	timed.SampleTime = 0.25
	fitted := must(narx.Fit(plantTerms, leastSquares, untimed, timed)).Model
	path := filepath.Join(t.TempDir(), "model.json")
	if err := fitted.Save(path); err != nil {
		t.Fatal(err)
	}
	for name, m := range map[string]*narx.Model{
		"Fit":                    fitted,
		"Load":                   must(narx.Load(path)),
		"Refine, from the model": must(narx.Refine(fitted, narx.RefineOptions{}, untimed)),
		"Refine, from the data":  must(narx.Refine(plant, narx.RefineOptions{}, timed)),
		"Auto":                   must(narx.Auto(narx.AutoOptions{MaxDegree: 1}, timed)).Model,
	} {
		if m.SampleTime != 0.25 {
			t.Errorf("%s: the sample time is %v, want 0.25", name, m.SampleTime)
		}
	}
	fitted.SampleTime = -1
	if fitted.Save(path) == nil {
		t.Error("a negative sample time was saved")
	}
}

func TestGeneratedDataHasTheModelsSampleTime(t *testing.T) {
	timed := *plant
	timed.SampleTime = 0.01
	d := must(timed.Generate(narx.Noise{}, make([]float64, 10)))
	if d.SampleTime != 0.01 {
		t.Errorf("the sample time is %v, want 0.01", d.SampleTime)
	}
}

// timed returns an experiment for each sample time.
func timed(sampleTimes ...float64) []narx.Data {
	var experiments []narx.Data
	for i, sampleTime := range sampleTimes {
		d := experiment(100, narx.Noise{Seed: uint64(i)})
		d.SampleTime = sampleTime
		experiments = append(experiments, d)
	}
	return experiments
}

func TestExperimentsOfDifferentSampleTimesAreNotMerged(t *testing.T) {
	mixed := timed(0, 0.01, 1)
	const want = "experiment 3 has a sample time of 1 s and experiment 2 of 0.01 s"
	for name, err := range map[string]error{
		"Fit":    errorOf(narx.Fit(plantTerms, leastSquares, mixed...)),
		"Select": errorOf(narx.Select(plantTerms, 0, narx.SelectOptions{}, mixed...)),
		"Refine": errorOf(narx.Refine(plant, narx.RefineOptions{}, mixed...)),
		"Auto":   errorOf(narx.Auto(narx.AutoOptions{MaxDegree: 1}, mixed...)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestClockDriftAndStaticModelsAllowDifferentSampleTimes(t *testing.T) {
	drifting := timed(0.01, 0, 0.0101)
	near(t, "θ", fittedTheta(plantTerms, leastSquares, drifting...), plantTheta, 1e-9)

	slow := narx.SISO([]float64{1, 2, 3}, []float64{2, 4, 6})
	slow.SampleTime = 1
	fast := slow
	fast.SampleTime = 0.01
	static := []narx.Term{narx.Linear(u(0))}
	result := must(narx.Fit(static, leastSquares, slow, fast))
	near(t, "a static gain", result.Model.Equations[0].Theta, []float64{2}, 1e-12)
	if warnings := must(result.Check(slow, fast)).Warnings; warnings != nil {
		t.Errorf("a static model draws %q", warnings)
	}

	withNoise := narx.FitOptions{LeastSquares: true, Noise: 1}
	if _, err := narx.Fit(static, withNoise, slow, fast); err == nil {
		t.Error("a noise model was fitted at two sample times")
	}
}

func TestCheckWarnsOfDataAtAnotherSampleTime(t *testing.T) {
	m := *plant
	m.SampleTime = 0.01
	if warnings := must(m.Check(timed(0.01, 0)...)).Warnings; warnings != nil {
		t.Errorf("the model's own sample time draws %q", warnings)
	}
	warnings := must(m.Check(timed(0.01, 1)...)).Warnings
	const want = "sample time is 1 s and the model's 0.01 s"
	if len(warnings) != 1 || !strings.Contains(warnings[0], want) {
		t.Errorf("got %q, want %q", warnings, want)
	}
}

func TestARefinedThetaHasTheSampleTimeOfItsData(t *testing.T) {
	start := model(plantTerms, -0.8, 0.3, 0.4, 0.1, 0)
	start.SampleTime = 0.1
	for measured, want := range map[float64]float64{0.2: 0.2, 0.101: 0.1} {
		refined := must(narx.Refine(start, narx.RefineOptions{}, timed(measured)...))
		if refined.SampleTime != want {
			t.Errorf("on data at %v s the sample time is %v, want %v",
				measured, refined.SampleTime, want)
		}
	}
}
