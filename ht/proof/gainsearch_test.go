package proof

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
)

// The rows have s = 0.2, 0.5, 0.9 and 0, whose mean is 0.4.
func TestGridsCoverTheirRanges(t *testing.T) {
	s := newGainSearch(mat.NewDense(4, 1, []float64{0.5, 1, 3, 0}), DesignOptions{})
	// endsAt reports whether one more step of the grid would pass the limit.
	endsAt := func(last, limit float64) bool { return last > limit && last-gridStep <= limit }

	steps := s.logSteps(gridStep)
	largest, smallest := math.Log(8/0.4), math.Log(0.01/0.9)
	if math.Abs(steps[0]-largest) > 1e-12 || !endsAt(steps[len(steps)-1], smallest) {
		t.Errorf("got the steps %v, want %v down to %v", steps, largest, smallest)
	}

	if got := s.specAt(ht.LawNGD, s.ngdGrid()[0]).Alpha; got != 2.222 {
		t.Errorf("the grid starts at α = %v, want the limit 2/0.9", got)
	}

	grid := s.momentumGrid(ht.LawHB)
	first := s.specAt(ht.LawHB, grid[0])
	if first.Beta < 1.8 || math.Abs(first.Gamma*first.Beta/20-1) > 1e-3 {
		t.Errorf("the grid starts at %v, want β near 2 and γβ = 20", first)
	}
	// The least β is 1/8, half of 1/rows, and the last γ a quarter of the limit at s = 0.9.
	end := grid[len(grid)-1]
	last := s.specAt(ht.LawHB, end)
	gamma := ExactLimit(ht.LawHB, last.Beta) / 0.9 / 4
	if !endsAt(end[1], math.Log(1.0/15)) || math.Abs(last.Gamma/gamma-1) > 1e-3 {
		t.Errorf("the grid ends at %v, want γ = %v", last, gamma)
	}
}

func TestFourDigitsBelow(t *testing.T) {
	for x, want := range map[float64]float64{
		0: 0, 1.234: 1.234, 1.2341: 1.234, 0.012349: 0.01234, 99999: 99990,
	} {
		if got := fourDigitsBelow(x); got != want {
			t.Errorf("%v: got %v, want %v", x, got, want)
		}
	}
}
