package freerun

import (
	"math"
	"testing"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/levmar"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/term"
)

// A slow decay whose first sample is misread. A run from that sample needs a wrong θ to reach
// the rest, and one from an estimated start does not.
func TestAnEstimatedStartIsNotMisledByItsSample(t *testing.T) {
	decay := make([]float64, 200)
	for k := range decay {
		decay[k] = math.Pow(0.99, float64(k))
	}
	decay[0] = 1.2
	data := []dataset.Data{{Y: [][]float64{decay}}}
	terms := []term.Term{term.Linear(term.Y(1))}
	start, err := model.New(model.Equation{Terms: terms, Theta: []float64{-0.9}})
	if err != nil {
		t.Fatal(err)
	}
	miss := func(estimated bool) float64 {
		how := Method{Settings: levmar.Settings{Iterations: 50, Tolerance: 1e-12}}
		how.EstimateStarts = estimated
		r, err := NewRefiner(start, data, how)
		if err != nil {
			t.Fatal(err)
		}
		r.Minimise()
		return math.Abs(r.Model().Equations[0].Theta[0] + 0.99)
	}
	if measured, estimated := miss(false), miss(true); estimated >= measured/10 {
		t.Errorf("θ is off by %.2g from the measured start, and by %.2g from an estimated one",
			measured, estimated)
	}
}

// The first fold of a search has no samples before its held-out quarter.
func TestAnEmptyFirstExperimentDoesNotStopRefinement(t *testing.T) {
	y := make([]float64, 50)
	for k := 1; k < len(y); k++ {
		y[k] = 0.9*y[k-1] + 1
	}
	d := dataset.Data{Y: [][]float64{y}}
	terms := []term.Term{term.Linear(term.Y(1)), term.Constant()}
	start, err := model.New(model.Equation{Terms: terms, Theta: []float64{-0.8, 1.5}})
	if err != nil {
		t.Fatal(err)
	}
	method := Method{Settings: levmar.Settings{Iterations: 50}}
	r, err := NewRefiner(start, []dataset.Data{d.Slice(0, 0), d}, method)
	if err != nil {
		t.Fatal(err)
	}
	r.Minimise()
	if theta := r.Model().Equations[0].Theta; !(math.Hypot(theta[0]+0.9, theta[1]-1) < 1e-6) {
		t.Errorf("θ is %v, want [-0.9 1]", theta)
	}
}
