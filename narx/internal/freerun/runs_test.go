package freerun

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/term"
)

// Holding the first sample of a ramp leaves the errors 1, 2, 3, … in each run.
func TestTheCostOfHoldingARamp(t *testing.T) {
	ramp := floats.Span(make([]float64, 11), 0, 10) // of variance 10
	data := []dataset.Data{{Y: [][]float64{ramp}}}
	terms := []term.Term{term.Linear(term.Y(1))}
	hold := must(model.New(model.Equation{Terms: terms, Theta: []float64{-1}}))
	for shooting, want := range map[Shooting]struct {
		samples int
		squares float64
	}{
		{}:                {10, 385},
		{RunLength: 4}:    {10, 14 + 14 + 30},
		{RunLength: 5}:    {10, 55 + 55},
		{FirstSample: 8}:  {3, 14},
		{FirstSample: 20}: {0, 0},
	} {
		r := must(NewRunner(hold, data, shooting))
		got := r.Cost()
		if r.Samples() != want.samples || !(math.Abs(got-want.squares/10) < 1e-12) {
			t.Errorf("%+v: %d samples cost %v", shooting, r.Samples(), got)
		}
	}

	r := must(NewRunner(hold, data, Shooting{FirstSample: 8, EstimateStarts: true}))
	r.offsets[0] = 3 // which counts as an error, and leaves the errors 2, 1 and 0
	if got := r.Cost(); !(math.Abs(got-(9+4+1)/10.0) < 1e-12) {
		t.Errorf("with an offset the cost is %v", got)
	}
}

func TestAConstantOutputIsNotScaled(t *testing.T) {
	got := OutputDeviations([]dataset.Data{{Y: [][]float64{{3, 3}, {0, 4}}}})
	if !floats.EqualApprox(got, []float64{1, 2}, 1e-15) {
		t.Errorf("got %v, want [1 2]", got)
	}
}
