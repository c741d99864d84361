package narx

import (
	"math"
	"testing"
)

// A slow decay whose first sample is misread. A run from that sample has to bend θ to reach
// the rest, and one from an estimated start does not.
func TestAnEstimatedStartIsNotMisledByItsSample(t *testing.T) {
	decay := make([]float64, 200)
	for k := range decay {
		decay[k] = math.Pow(0.99, float64(k))
	}
	decay[0] = 1.2
	data := []Data{{Y: [][]float64{decay}}}
	start, err := NewModel(Equation{Terms: []Term{Linear(Y(1))}, Theta: []float64{-0.9}})
	if err != nil {
		t.Fatal(err)
	}
	miss := func(estimated bool) float64 {
		how := descent{shooting: shooting{estimated: estimated}, iterations: 50, tolerance: 1e-12}
		r, err := newRefiner(start, data, how)
		if err != nil {
			t.Fatal(err)
		}
		r.minimise()
		return math.Abs(r.model().Equations[0].Theta[0] + 0.99)
	}
	if measured, estimated := miss(false), miss(true); estimated >= measured/10 {
		t.Errorf("θ is off by %.2g from the measured start, and by %.2g from an estimated one",
			measured, estimated)
	}
}
