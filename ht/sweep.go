package ht

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/hotune/hotune/internal/parallel"
	"github.com/hotune/hotune/internal/provenance"
)

// SweepOption adjusts [Sweep] and [MonteCarlo].
type SweepOption func(*sweepSettings)

type sweepSettings struct{ workers int }

// Workers sets the number of goroutines. The default is one a core. Results do
// not depend on it.
func Workers(n int) SweepOption { return func(s *sweepSettings) { s.workers = n } }

func workers(options []SweepOption) int {
	var s sweepSettings
	for _, apply := range options {
		apply(&s)
	}
	return s.workers
}

// Sweep evaluates measure on a grid, concurrently. Element (i, j) of the result
// is measure(xs[j], ys[i]), as a heat map expects. It stops at the first error or
// when ctx ends; return NaN instead of an error to leave a point blank.
func Sweep(ctx context.Context, xs, ys []float64, measure func(x, y float64) (float64, error), options ...SweepOption) (*mat.Dense, error) {
	if len(xs) == 0 || len(ys) == 0 {
		return nil, fmt.Errorf("%w: the grid is %d×%d", ErrLength, len(xs), len(ys))
	}
	values := make([]float64, len(xs)*len(ys))
	err := parallel.For(ctx, len(values), workers(options), func(i int) (err error) {
		x, y := xs[i%len(xs)], ys[i/len(xs)]
		if values[i], err = measure(x, y); err != nil {
			return fmt.Errorf("at (%g, %g): %w", x, y, err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return mat.NewDense(len(ys), len(xs), values), nil
}

// MonteCarlo repeats a random experiment concurrently and returns one row a run.
// Run i gets a generator that depends only on seed and i, and all runs must
// return equally many values. It stops at the first error or when ctx ends.
func MonteCarlo(ctx context.Context, runs int, seed uint64, trial func(rng *rand.Rand) ([]float64, error), options ...SweepOption) (*mat.Dense, error) {
	if runs < 1 {
		return nil, fmt.Errorf("%w: %d runs", ErrLength, runs)
	}
	root := provenance.Rand(seed, "monte carlo")
	sources := make([]rand.PCG, runs)
	for i := range sources {
		sources[i].Seed(root.Uint64(), root.Uint64())
	}
	rows := make([][]float64, runs)
	err := parallel.For(ctx, runs, workers(options), func(i int) error {
		source := sources[i] // a copy, so that neighbouring runs share no cache line
		row, err := trial(rand.New(&source))
		if err != nil {
			return fmt.Errorf("run %d: %w", i+1, err)
		}
		rows[i] = row
		return nil
	})
	if err != nil {
		return nil, err
	}
	for i, row := range rows {
		if len(row) == 0 || len(row) != len(rows[0]) {
			return nil, lengthError(fmt.Sprintf("the result of run %d", i+1), len(row), max(1, len(rows[0])))
		}
	}
	return mat.NewDense(runs, len(rows[0]), slices.Concat(rows...)), nil
}

// Quantile returns the empirical p-quantile of each column of runs: a band's
// edge, or for p = 0.5 its median. It is NaN for a column that holds a NaN, and
// for p outside [0, 1].
func Quantile(runs mat.Matrix, p float64) []float64 {
	rows, cols := runs.Dims()
	quantiles, column := make([]float64, cols), make([]float64, rows)
	for j := range quantiles {
		quantiles[j] = math.NaN()
		if p >= 0 && p <= 1 {
			slices.Sort(mat.Col(column, j, runs))
			quantiles[j] = stat.Quantile(p, stat.Empirical, column, nil)
		}
	}
	return quantiles
}
