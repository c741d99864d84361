package narx

import (
	"math"
	"testing"

	"github.com/hotune/hotune/narx/signal"
)

func TestANoiseModelIsAddedToAClippedModelWithGaps(t *testing.T) {
	m, err := NewModel(Equation{
		Terms:  []Term{Linear(Y(1)), Linear(U(1))},
		Theta:  []float64{-0.7, 0.5},
		Limits: &Limits{Low: -9, High: 0.5},
		Noise:  []float64{0.6},
	})
	if err != nil {
		t.Fatal(err)
	}
	d, err := m.Generate(Noise{Equation: 0.05, Seed: 1}, signal.RandomSteps(4000, 20, 1))
	if err != nil {
		t.Fatal(err)
	}
	d.Y[0][1000] = math.NaN()
	m = m.withoutNoise()
	if err := m.addNoiseModels(1, []Data{d}, watcher{}); err != nil {
		t.Fatal(err)
	}
	if e := m.Equations[0]; math.Abs(e.Noise[0]-0.6) > 0.04 || e.Theta[0] != -0.7 {
		t.Errorf("got\n%v", m)
	}
}
