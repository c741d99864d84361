package diagnose

import (
	"math"
	"strings"
	"testing"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/refine"
	"github.com/hotune/hotune/narx/internal/regress"
	"github.com/hotune/hotune/narx/internal/simulate"
	"github.com/hotune/hotune/narx/signal"
)

func TestTheNoteSaysWhichErrorsAreGivenOrWhyNone(t *testing.T) {
	inEquation := simulate.Noise{Equation: 0.05, Seed: 1}
	inSensor := simulate.Noise{Measurement: 0.2, Seed: 1}
	for name, c := range map[string]struct {
		noise           simulate.Noise
		colour          []float64
		options         regress.Options
		refined, hidden bool // hidden: the check is not told of the fit
		clipped         bool
		want            string
	}{
		"no noise":        {want: assumesNoNoise},
		"equation noise":  {noise: inEquation, want: assumesWhiteNoise},
		"sensor noise":    {noise: inSensor, want: errColoured.Error()},
		"refined":         {noise: inSensor, refined: true, want: assumesOutputNoise},
		"refined, hidden": {noise: inSensor, refined: true, hidden: true, want: assumesOutputNoise},
		"clipped":         {noise: inEquation, clipped: true, want: errClipped.Error()},
		"an integrator": {
			noise: inEquation, options: regress.Options{Integrator: true},
			want: errIntegrator.Error(),
		},
		"a noise model": {
			noise: inEquation, colour: []float64{0.6}, options: regress.Options{Noise: 1},
			want: assumesNoiseModel,
		},
		"too short a noise model": {
			noise: inEquation, colour: []float64{0, 0.8}, options: regress.Options{Noise: 1},
			want: errStillColoured.Error(),
		},
		"a noise model after refinement": {
			noise: inSensor, options: regress.Options{Noise: 1}, refined: true,
			want: "fitted afterwards",
		},
	} {
		plant := delayed(1)
		plant.Equations[0].Noise = c.colour
		d := must(simulate.Generate(plant, c.noise, signal.RandomSteps(400, 3, 1)))
		data := []dataset.Data{d}
		c.options.LeastSquares = true
		m, estimates, err := regress.Fit(t.Context(), plant.Equations[0].Terms, c.options, d)
		fit := &Fit{Estimates: estimates, Integrator: c.options.Integrator, Refined: c.refined}
		if c.refined {
			m, fit.Refinement, err = refine.AfterFit(t.Context(), must(m, err), c.options, data)
		}
		e := &must(m, err).Equations[0]
		if c.clipped {
			e.Limits = &model.Limits{Low: -99, High: 99}
		}
		if c.hidden {
			fit = nil
		}
		outputs, _, err := Check(m, Origin{Fit: fit}, data)
		got := must(outputs, err)[0]
		isWithheld := strings.HasPrefix(got.Note, "Standard errors are withheld")
		if !strings.Contains(got.Note, c.want) || math.IsNaN(got.StandardErrors[0]) != isWithheld {
			t.Errorf("%s: got %v with the note %q", name, got.StandardErrors, got.Note)
		}
		if len(got.StandardErrors) != len(e.Parameters()) {
			t.Errorf("%s: got %v for the parameters %v", name, got.StandardErrors, e.Parameters())
		}
	}
}
