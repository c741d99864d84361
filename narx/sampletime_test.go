package narx_test

import (
	"path/filepath"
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
