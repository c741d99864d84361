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

// period returns the least shift that leaves u as it is, or len(u) if there is none.
func period(u []float64) int {
	for shift := 1; shift < len(u); shift++ {
		if slices.Equal(u[shift:], u[:len(u)-shift]) {
			return shift
		}
	}
	return len(u)
}

func TestPRBSIsTheShortestThatDoesNotRepeat(t *testing.T) {
	const seed = 3
	for _, test := range []struct{ n, hold, bits int }{
		{n: 3, hold: 1, bits: 2},
		{n: 4, hold: 1, bits: 3},
		{n: 31, hold: 1, bits: 5},
		{n: 32, hold: 1, bits: 6},
		{n: 93, hold: 3, bits: 5},
		{n: 94, hold: 3, bits: 6},
	} {
		whole := signal.PRBS(1<<test.bits-1, 1, seed)
		want := signal.Steps(test.n, test.hold, whole...)
		if got := signal.PRBS(test.n, test.hold, seed); !slices.Equal(got, want) {
			t.Errorf("%+v: got %v, want %v", test, got, want)
		}
	}
}

func TestPRBSRepeatsBeyondTwentyBits(t *testing.T) {
	const want = 1<<20 - 1
	if got := period(signal.PRBS(want+100, 1, 3)); got != want {
		t.Errorf("the period is %d, want %d", got, want)
	}
}

func TestMultisineAtZeroHasTheSignOfItsRandomPhase(t *testing.T) {
	for seed := range uint64(20) {
		sine := signal.Multisine(1, []float64{0.25}, seed)
		constant := signal.Multisine(1, []float64{0}, seed)
		if sine[0] != constant[0] {
			t.Errorf("seed %d: the sine starts at %v, and the constant is %v", seed, sine, constant)
		}
	}
}

func TestRandomStepsAreUniformWithinOne(t *testing.T) {
	u := signal.RandomSteps(10_000, 1, 1)
	slices.Sort(u)
	for i, got := range u {
		quantile := 2*float64(i)/float64(len(u)) - 1
		if math.Abs(got) > 1 || math.Abs(got-quantile) > 0.033 { // the 99% Kolmogorov limit
			t.Fatalf("the quantile that should be %v is %v", quantile, got)
		}
	}
}

func TestDegenerateArguments(t *testing.T) {
	for name, test := range map[string]struct{ got, want []float64 }{
		"a hold of 0":     {got: signal.Steps(3, 0, 1, 2), want: []float64{1, 2, 1}},
		"no levels":       {got: signal.Steps(2, 1), want: []float64{0, 0}},
		"no frequencies":  {got: signal.Multisine(2, nil, 1), want: []float64{0, 0}},
		"negative length": {got: signal.PRBS(-1, -1, 1)},
	} {
		if !slices.Equal(test.got, test.want) {
			t.Errorf("%s: got %v, want %v", name, test.got, test.want)
		}
	}
}

func TestBetweenMapsBothEnds(t *testing.T) {
	got := signal.Between(2, 10, []float64{-1, 0.5, 1})
	if !slices.Equal(got, []float64{2, 8, 10}) {
		t.Errorf("got %v", got)
	}
}
