package signal_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/signal"
)

func Example() {
	fmt.Println(signal.Between(0, 10, signal.Steps(7, 2, -1, 0, 1)))
	// Output: [0 0 5 5 10 10 0]
}

// A maximum-length sequence has one more +1 than −1, and a circular
// autocorrelation of −1 at every other lag.
func TestPRBSIsMaximal(t *testing.T) {
	for bits := 2; bits <= 20; bits++ {
		u := signal.PRBS(1<<bits-1, 1, 7)
		for _, lag := range []int{1, len(u) / 3, len(u) / 2} {
			if sum, product := floats.Sum(u), floats.Dot(u, slices.Concat(u[lag:], u[:lag])); sum != 1 || product != -1 {
				t.Errorf("%d bits: sum %v, autocorrelation %v at lag %d", bits, sum, product, lag)
			}
		}
	}
}

func TestMultisineHasOnlyItsFrequencies(t *testing.T) {
	u := signal.Multisine(64, []float64{3.0 / 64, 10.0 / 64}, 1)
	for bin, c := range fourier.NewFFT(64).Coefficients(nil, u) {
		if (cmplx.Abs(c) > 1e-9) != (bin == 3 || bin == 10) {
			t.Errorf("bin %d holds %v", bin, c)
		}
	}
	if peak := floats.Norm(u, math.Inf(1)); peak != 1 {
		t.Errorf("peak %v", peak)
	}
}

func TestChirpCycles(t *testing.T) {
	u, rising := signal.Chirp(1000, 0.01, 0.091), 0
	for k := range u[1:] {
		if u[k] < 0 && u[k+1] >= 0 {
			rising++
		}
	}
	if rising != 50 { // the mean frequency times the length is 50.5
		t.Errorf("%d cycles", rising)
	}
}

func TestRandomStepsFollowTheSeed(t *testing.T) {
	u := signal.RandomSteps(30, 3, 1)
	if !slices.Equal(u, signal.RandomSteps(30, 3, 1)) || slices.Equal(u, signal.RandomSteps(30, 3, 2)) || len(slices.Compact(u)) != 10 {
		t.Errorf("got %v", u)
	}
}
