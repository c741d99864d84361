package narx_test

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

func TestAutoFindsAnUnknownPlant(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	fresh := experiment(1000, narx.Noise{Seed: 99})
	options := narx.AutoOptions{MaxOrder: 3, MaxDelay: 8}
	for _, noise := range []narx.Noise{
		{Seed: 1},
		{Equation: 0.03, Seed: 2},
		{Measurement: 0.08, Seed: 3},
	} {
		result := must(narx.Auto(options, experiment(800, noise)))
		score := freeRun(result.Model, fresh)
		allowed := 1e-8 + 0.4*(noise.Equation+noise.Measurement)
		if score.RMSE > allowed {
			t.Errorf("%+v: %v from %s\n%v", noise, score, result.Chosen.Method, result.Model)
		}
	}
}

func TestAutoStaysStableOnHopelessData(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	growth := make([]float64, 120)
	for k := range growth {
		growth[k] = math.Pow(1.2, float64(k))
	}
	zeros := make([]float64, 50)
	for name, d := range map[string]narx.Data{
		"noise":    narx.SISO(signal.RandomSteps(60, 1, 1), signal.RandomSteps(60, 1, 2)),
		"growth":   timeSeries(growth...),
		"constant": narx.SISO(zeros, signal.Steps(50, 1, 4)),
		"zero":     timeSeries(zeros...),
	} {
		result := must(narx.Auto(narx.AutoOptions{}, d))
		score := freeRun(result.Model, d)
		if score.RMSE > 1e-9 && score.NRMSE > 1.1 {
			t.Errorf("%s: %v", name, score)
		}
	}
}

func TestAutoFindsAnOverflowButNotInAPlantAtRest(t *testing.T) {
	t.Parallel()
	tank := model([]narx.Term{narx.Linear(y(1)), narx.Linear(u(1))}, -0.9, 0.5)
	rest := make([]float64, 60)
	steps := signal.Between(0, 1, signal.RandomSteps(600, 10, 1))
	input := slices.Concat(rest, steps)
	brim := &narx.Limits{Low: -math.MaxFloat64, High: 3}
	for _, limits := range []*narx.Limits{nil, brim} {
		tank.Equations[0].Limits = limits
		d := must(tank.Generate(narx.Noise{}, input))
		result := must(narx.Auto(narx.AutoOptions{MaxOrder: 2, MaxDelay: 3}, d))

		// The limits must also survive being stored.
		stored := must(json.Marshal(result.Model))
		var m narx.Model
		if err := json.Unmarshal(stored, &m); err != nil {
			t.Fatal(err)
		}
		score := freeRun(&m, d)
		clipped := m.Equations[0].Limits != nil
		if clipped != (limits != nil) || score.RMSE > 1e-6 {
			t.Errorf("with limits %v: %v\n%v", limits, score, &m)
		}
	}
}

func TestAutoAddsANoiseModel(t *testing.T) {
	t.Parallel()
	input := signal.RandomSteps(2000, 3, 1)
	d := must(armax.Generate(narx.Noise{Equation: 0.1, Seed: 1}, input))
	result := must(narx.Auto(narx.AutoOptions{MaxOrder: 1, MaxDegree: 1, Noise: 1}, d))
	near(t, "the noise model", result.Model.Equations[0].Noise, []float64{0.8}, 0.05)
}
