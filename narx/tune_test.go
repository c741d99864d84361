package narx_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
)

// ownTuner is a user's tuner, which checks nothing and hands out its own memory.
type ownTuner struct {
	theta    []float64
	previous []float64 // the φ of the last step
	steps    int
	learn    func(t *ownTuner, phi []float64, y float64)
}

func (t *ownTuner) Step(phi []float64, y float64) (float64, error) {
	t.steps++
	t.learn(t, phi, y)
	t.previous = phi
	return 0, nil
}

func (t *ownTuner) Theta() []float64 { return t.theta }

func ownFactory(learn func(t *ownTuner, phi []float64, y float64)) ht.Factory {
	return func(n int) (ht.Tuner, error) {
		return &ownTuner{theta: make([]float64, n), learn: learn}, nil
	}
}

// descend takes a plain gradient step.
func (t *ownTuner) descend(phi []float64, y, gain float64) {
	e := floats.Dot(phi, t.theta) - y
	floats.AddScaled(t.theta, -gain*e, phi)
}

func TestFitRefusesAFaultyTuner(t *testing.T) {
	diverges := func(t *ownTuner, phi []float64, y float64) { t.descend(phi, y, 1e6) }
	grows := func(t *ownTuner, _ []float64, _ float64) { t.theta = append(t.theta, 0) }
	vanishes := func(t *ownTuner, _ []float64, _ float64) { t.theta = nil }
	d := experiment(200, narx.Noise{})
	for name, c := range map[string]struct {
		factory ht.Factory
		want    error
	}{
		"diverges": {factory: ownFactory(diverges), want: ht.ErrNotFinite},
		"grows":    {factory: ownFactory(grows), want: ht.ErrLength},
		"vanishes": {factory: ownFactory(vanishes), want: ht.ErrLength},
	} {
		for _, options := range []narx.FitOptions{{}, {Passes: 1}, {Passes: 1, Raw: true}} {
			options.Tuner = c.factory
			if _, err := narx.Fit(plantTerms, options, d); !errors.Is(err, c.want) {
				t.Errorf("%s, %+v: got %v, want %v", name, options, err, c.want)
			}
		}
	}
}

func TestATunersThetaMayBeUndefinedAtFirst(t *testing.T) {
	learn := func(tuner *ownTuner, _ []float64, _ float64) {
		tuner.theta[0] = 2
		if tuner.steps < 10 {
			tuner.theta[0] = math.NaN()
		}
	}
	options := narx.FitOptions{Tuner: ownFactory(learn), Raw: true}
	theta := fittedTheta(plantTerms[:1], options, experiment(50, narx.Noise{}))
	near(t, "θ", theta, []float64{2}, 1e-12)
}

func TestATunerMayKeepItsRegressor(t *testing.T) {
	var kept []float64
	learn := func(tuner *ownTuner, _ []float64, _ float64) {
		kept = append(kept, tuner.previous...)
	}
	options := narx.FitOptions{Tuner: ownFactory(learn), Raw: true, Passes: 1}
	must(narx.Fit([]narx.Term{narx.Linear(y(1))}, options, timeSeries(1, 2, 3, 4, 5)))
	near(t, "each step's previous φ", kept, []float64{-1, -2, -3}, 0)
}

func TestTheResultSharesNothingWithTheTuner(t *testing.T) {
	var tuner *ownTuner
	learn := func(own *ownTuner, phi []float64, y float64) {
		tuner = own
		own.descend(phi, y, 0.05)
	}
	options := narx.FitOptions{Tuner: ownFactory(learn), Raw: true, Passes: 1}
	result := must(narx.Fit(plantTerms, options, experiment(200, narx.Noise{})))
	want := slices.Clone(tuner.theta)
	clear(tuner.theta)
	near(t, "θ", result.Model.Equations[0].Theta, want, 0)
}
