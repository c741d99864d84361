package regress

import (
	"math"
	"testing"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/simulate"
	"github.com/hotune/hotune/narx/internal/term"
	"github.com/hotune/hotune/narx/internal/watch"
	"github.com/hotune/hotune/narx/signal"
)

func TestANoiseModelIsAddedToAClippedModelWithGaps(t *testing.T) {
	m, err := model.New(model.Equation{
		Terms:  []term.Term{term.Linear(term.Y(1)), term.Linear(term.U(1))},
		Theta:  []float64{-0.7, 0.5},
		Limits: &model.Limits{Low: -9, High: 0.5},
		Noise:  []float64{0.6},
	})
	if err != nil {
		t.Fatal(err)
	}
	noise := simulate.Noise{Equation: 0.05, Seed: 1}
	d, err := simulate.Generate(m, noise, signal.RandomSteps(4000, 20, 1))
	if err != nil {
		t.Fatal(err)
	}
	d.Y[0][1000] = math.NaN()
	m = m.WithoutNoise()
	if err := AddNoiseModels(m, 1, []dataset.Data{d}, watch.Watcher{}); err != nil {
		t.Fatal(err)
	}
	if e := m.Equations[0]; math.Abs(e.Noise[0]-0.6) > 0.04 || e.Theta[0] != -0.7 {
		t.Errorf("got\n%v", m)
	}
}
