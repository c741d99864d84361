package signal_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/signal"
)

// A maximum-length sequence has one more +1 than −1, and a circular
// autocorrelation of −1 at every other lag.
func TestPRBSIsMaximal(t *testing.T) {
	for bits := 2; bits <= 20; bits++ {
		u := signal.PRBS(1<<bits-1, 1, 7)
		for _, lag := range []int{1, len(u) / 3, len(u) / 2} {
			sum := floats.Sum(u)
			shifted := slices.Concat(u[lag:], u[:lag])
			product := floats.Dot(u, shifted)
			if sum != 1 || product != -1 {
				t.Errorf("%d bits: sum %v, autocorrelation %v at lag %d", bits, sum, product, lag)
			}
		}
	}
}

func TestMultisineHasOnlyItsFrequencies(t *testing.T) {
	u := signal.Multisine(64, []float64{3.0 / 64, 10.0 / 64}, 1)
	for bin, c := range fourier.NewFFT(64).Coefficients(nil, u) {
		present := cmplx.Abs(c) > 1e-9
		wanted := bin == 3 || bin == 10
		if present != wanted {
			t.Errorf("bin %d holds %v", bin, c)
		}
	}
	peak := floats.Norm(u, math.Inf(1))
	if peak != 1 {
		t.Errorf("peak %v", peak)
	}
}

func TestChirpCycles(t *testing.T) {
	u := signal.Chirp(1000, 0.01, 0.091)
	rising := 0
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
	if !slices.Equal(u, signal.RandomSteps(30, 3, 1)) {
		t.Error("one seed gives two signals")
	}
	if slices.Equal(u, signal.RandomSteps(30, 3, 2)) {
		t.Error("two seeds give one signal")
	}
	levels := slices.Compact(u)
	if len(levels) != 10 {
		t.Errorf("got the levels %v, want 10", levels)
	}
}

func TestAnyHoldBeyondTheLengthGivesTheSamePRBS(t *testing.T) {
	for seed := range uint64(20) {
		want := signal.PRBS(5, 5, seed)
		got := signal.PRBS(5, math.MaxInt/2+1, seed)
		if !slices.Equal(got, want) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestMultisineHasTheSamePowerAtZeroAndNyquist(t *testing.T) {
	for seed := range uint64(20) {
		u := signal.Multisine(64, []float64{0, 0.25, 0.5}, seed)
		bins := fourier.NewFFT(64).Coefficients(nil, u)
		want := math.Sqrt2 * cmplx.Abs(bins[16]) // the bin at −0.25 holds as much again
		for _, bin := range []int{0, 32} {
			if got := cmplx.Abs(bins[bin]); math.Abs(got-want) > 1e-9 {
				t.Errorf("seed %d: bin %d holds %v, want %v", seed, bin, got, want)
			}
		}
	}
}
