package ht

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/hotune/hotune/internal/fault"
	"github.com/hotune/hotune/internal/parallel"
	"github.com/hotune/hotune/internal/provenance"
)

// MonteCarlo repeats a random experiment and returns one row a run. Run i gets a
// generator that depends only on seed and i.
//
// Runs are concurrent, so each must make its own tuner. A trial may still return
// the same buffer every time: results are copied, and if the first two runs return
// the same memory, all are made one after another.
//
// MonteCarlo stops when ctx ends, or with an error that names the first run in
// which trial fails or panics. It fails if ctx or trial is nil, and with
// [ErrLength] unless runs is between 1 and 2²⁸ and all runs return equally many
// values, at least one.
func MonteCarlo(
	ctx context.Context,
	runs int,
	seed uint64,
	trial func(rng *rand.Rand) ([]float64, error),
	options ...SweepOption,
) (*mat.Dense, error) {
	if ctx == nil || trial == nil {
		return nil, errors.New("a Monte Carlo study needs a context and a trial that are not nil")
	}
	if runs < 1 || runs > maxValues {
		return nil, fmt.Errorf("%w: %d runs, want 1 to %d", ErrLength, runs, maxValues)
	}
	s := newStudy(runs, seed, trial)

	firstRuns := min(runs, len(s.buffers))
	if err := parallel.For(ctx, firstRuns, 1, s.run); err != nil {
		return nil, err
	}
	workers := workerCount(options)
	if s.buffers[0] == s.buffers[1] {
		workers = 1
	}
	runLater := func(i int) error { return s.run(firstRuns + i) }
	if err := parallel.For(ctx, runs-firstRuns, workers, runLater); err != nil {
		return nil, err
	}
	return mat.NewDense(runs, len(s.results[0]), slices.Concat(s.results...)), nil
}

// study is a Monte Carlo study in progress.
type study struct {
	trial   func(rng *rand.Rand) ([]float64, error)
	sources []rand.PCG
	results [][]float64
	buffers [2]*float64 // where the first two runs put their results
}

func newStudy(runs int, seed uint64, trial func(*rand.Rand) ([]float64, error)) *study {
	root := provenance.Rand(seed, "monte carlo")
	sources := make([]rand.PCG, runs)
	for i := range sources {
		sources[i].Seed(root.Uint64(), root.Uint64())
	}
	return &study{trial: trial, sources: sources, results: make([][]float64, runs)}
}

// run makes run i and keeps its result. Run 0 must end before any other starts.
func (s *study) run(i int) error {
	source := s.sources[i] // a copy, so that neighbouring runs share no cache line
	rng := rand.New(&source)
	result, err := catchPanic(func() ([]float64, error) { return s.trial(rng) })
	if err != nil {
		return fmt.Errorf("run %d: %w", i+1, err)
	}
	if len(result) == 0 {
		return fmt.Errorf("%w: run %d returned no values", ErrLength, i+1)
	}
	if i > 0 && len(result) != len(s.results[0]) {
		name := fmt.Sprintf("the result of run %d", i+1)
		return lengthError(name, len(result), len(s.results[0]))
	}
	if i < len(s.buffers) {
		s.buffers[i] = &result[0]
	}
	s.results[i] = slices.Clone(result)
	return nil
}

// Quantile returns the empirical p-quantile of each column of runs: a band's
// edge, or for p = 0.5 its median. It is NaN for a column that holds a NaN, and
// for p outside [0, 1]. A nil matrix has no columns.
func Quantile(runs mat.Matrix, p float64) []float64 {
	if fault.IsNil(runs) {
		return nil
	}
	rows, cols := runs.Dims()
	if rows == 0 || math.IsNaN(p) || p < 0 || p > 1 {
		return slices.Repeat([]float64{math.NaN()}, cols)
	}
	quantiles := make([]float64, cols)
	column := make([]float64, rows)
	for j := range quantiles {
		mat.Col(column, j, runs)
		slices.Sort(column)
		quantiles[j] = stat.Quantile(p, stat.Empirical, column, nil)
	}
	return quantiles
}
