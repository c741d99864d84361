package ht_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
)

func sum(x, y float64) (float64, error) { return x + y, nil }

func twoNormals(rng *rand.Rand) ([]float64, error) { return normal(rng, 2), nil }

func TestSweepLayoutAndFirstError(t *testing.T) {
	ys := []float64{10, 20}
	want := mat.NewDense(2, 3, []float64{11, 12, 13, 21, 22, 23})
	measure := finalError(figure2Samples(2))
	for _, workers := range []int{1, 5} {
		got := must(ht.Sweep(t.Context(), []float64{1, 2, 3}, ys, sum, ht.Workers(workers)))
		if !mat.Equal(got, want) {
			t.Errorf("got %v", got)
		}
		_, err := ht.Sweep(t.Context(), []float64{1, -1, -2}, ys, measure, ht.Workers(workers))
		if !errors.Is(err, ht.ErrGain) || !strings.HasPrefix(err.Error(), "at (-1, 10)") {
			t.Errorf("got %v", err)
		}
	}
}

func TestSweepCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var calls atomic.Int32
	measure := func(_, _ float64) (float64, error) {
		calls.Add(1)
		cancel()
		return 0, nil
	}
	grid := []float64{1, 2, 3}
	_, err := ht.Sweep(ctx, grid, grid, measure, ht.Workers(2))
	if !errors.Is(err, context.Canceled) || calls.Load() > 2 {
		t.Errorf("got %v after %d calls", err, calls.Load())
	}
}

func TestMonteCarloDependsOnTheSeedAlone(t *testing.T) {
	study := func(seed uint64, workers int) *mat.Dense {
		return must(ht.MonteCarlo(t.Context(), 4000, seed, twoNormals, ht.Workers(workers)))
	}
	runs := study(1, 1)
	if !mat.Equal(runs, study(1, 7)) || mat.Equal(runs, study(2, 1)) {
		t.Error("the result should follow the seed and not the workers")
	}
	const oneDeviation = 0.8413
	for _, q := range ht.Quantile(runs, oneDeviation) {
		if !near(q, 1, 0.08) {
			t.Errorf("quantile %v, want about 1", q)
		}
	}
}

func TestMonteCarloTrialMayReuseItsBuffer(t *testing.T) {
	buffer := make([]float64, 2)
	reusing := func(rng *rand.Rand) ([]float64, error) {
		copy(buffer, normal(rng, 2))
		return buffer, nil
	}
	for _, runs := range []int{1, 2, 5000} {
		want := must(ht.MonteCarlo(t.Context(), runs, 1, twoNormals))
		got := must(ht.MonteCarlo(t.Context(), runs, 1, reusing, ht.Workers(4)))
		if !mat.Equal(got, want) {
			t.Errorf("a reused buffer changed the result of %d runs", runs)
		}
	}
}

func TestUnusableStudiesAreErrors(t *testing.T) {
	ctx := t.Context()
	one := []float64{1}
	long := make([]float64, 1<<19)
	if _, err := ht.Sweep(ctx, long, long, sum); !errors.Is(err, ht.ErrLength) {
		t.Errorf("a vast grid: got %v", err)
	}
	for _, grid := range [][2][]float64{{nil, one}, {one, nil}} {
		if _, err := ht.Sweep(ctx, grid[0], grid[1], sum); !errors.Is(err, ht.ErrLength) {
			t.Errorf("the grid %v: got %v", grid, err)
		}
	}
	_, sweepErr := ht.Sweep(ctx, one, one, nil, nil)
	_, studyErr := ht.MonteCarlo(ctx, 1, 1, nil)
	for _, err := range []error{sweepErr, studyErr} {
		if err == nil || !strings.Contains(err.Error(), "that are not nil") {
			t.Errorf("a nil function: got %v", err)
		}
	}
	for _, runs := range []int{0, -1, math.MaxInt} {
		if _, err := ht.MonteCarlo(ctx, runs, 1, twoNormals); !errors.Is(err, ht.ErrLength) {
			t.Errorf("%d runs: got %v", runs, err)
		}
	}
	ragged := func(rng *rand.Rand) ([]float64, error) { return normal(rng, 1+rng.IntN(2)), nil }
	if _, err := ht.MonteCarlo(ctx, 50, 1, ragged, nil); !errors.Is(err, ht.ErrLength) {
		t.Errorf("ragged results: got %v", err)
	}
	if quantiles := ht.Quantile(nil, 0.5); len(quantiles) != 0 {
		t.Errorf("a nil matrix has the quantiles %v", quantiles)
	}
}

func TestAPanicInAStudyNamesItsPlace(t *testing.T) {
	measure := func(_, _ float64) (float64, error) { panic("oops") }
	_, err := ht.Sweep(t.Context(), []float64{1}, []float64{2}, measure)
	if err == nil || !strings.HasPrefix(err.Error(), "at (1, 2): panic: oops") {
		t.Errorf("got %v", err)
	}
	trial := func(*rand.Rand) ([]float64, error) { panic("oops") }
	_, err = ht.MonteCarlo(t.Context(), 3, 1, trial)
	if err == nil || !strings.HasPrefix(err.Error(), "run 1: panic: oops") {
		t.Errorf("got %v", err)
	}
}

func TestQuantileAtItsLimits(t *testing.T) {
	runs := mat.NewDense(4, 2, []float64{3, 1, 1, math.NaN(), 4, 1, 2, 1})
	for p, want := range map[float64]float64{0: 1, 0.5: 2, 1: 4} {
		got := ht.Quantile(runs, p)
		if got[0] != want || !math.IsNaN(got[1]) {
			t.Errorf("p = %v: got %v, want [%v NaN]", p, got, want)
		}
	}
	for _, p := range []float64{-0.1, 1.1, math.NaN()} {
		if got := ht.Quantile(runs, p); len(got) != 2 || !math.IsNaN(got[0]) {
			t.Errorf("p = %v: got %v, want two NaNs", p, got)
		}
	}
}

func TestMonteCarloNamesTheRunThatFails(t *testing.T) {
	for want, lengths := range map[string][]int{
		"run 1 returned no values":                   {0, 1, 1},
		"the result of run 2 has 1 elements, want 2": {2, 1, 2},
		"the result of run 4 has 3 elements, want 2": {2, 2, 2, 3},
	} {
		calls := 0
		trial := func(*rand.Rand) ([]float64, error) {
			calls++
			return make([]float64, lengths[calls-1]), nil
		}
		_, err := ht.MonteCarlo(t.Context(), len(lengths), 1, trial, ht.Workers(1))
		if !errors.Is(err, ht.ErrLength) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
