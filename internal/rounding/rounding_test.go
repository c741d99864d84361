package rounding

import (
	"math"
	"testing"
)

// Eight operations are wrong by at most eight half units in the last place.
func TestUpAndDownCoverEightRoundings(t *testing.T) {
	for _, x := range []float64{1, -1, 3e200, -7e-200} {
		worst := 8 * 0x1p-53 * math.Abs(x)
		for _, moved := range []float64{Up(x) - x, x - Down(x)} {
			if moved < worst || moved > 3*worst {
				t.Errorf("%v is moved by %v, and the worst error is %v", x, moved, worst)
			}
		}
	}
	if !(Up(0) > 0 && Down(0) < 0) {
		t.Error("underflow to 0 is not covered")
	}
}
