package ht

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/parallel"
)

// SweepOption adjusts [Sweep], [MonteCarlo] and [Compare]. A nil option changes nothing.
type SweepOption func(*sweepSettings)

type sweepSettings struct{ workers int }

// Workers sets the number of goroutines. The default, which any n below 1 selects,
// is one a core. Results do not depend on it.
func Workers(n int) SweepOption { return func(s *sweepSettings) { s.workers = n } }

func workerCount(options []SweepOption) int {
	var settings sweepSettings
	for _, apply := range options {
		if apply != nil {
			apply(&settings)
		}
	}
	return settings.workers
}

// Sweep evaluates measure on a grid. Element (i, j) of the result is
// measure(xs[j], ys[i]), as a heat map expects. Calls of measure run concurrently,
// so each must make its own tuner. Return NaN to leave a point blank.
//
// Sweep stops when ctx ends, or with an error that names the first point at which
// measure fails or panics. It fails if ctx or measure is nil, and with [ErrLength]
// if the grid is empty or has over 2²⁸ points.
func Sweep(
	ctx context.Context,
	xs, ys []float64,
	measure func(x, y float64) (float64, error),
	options ...SweepOption,
) (*mat.Dense, error) {
	if ctx == nil || measure == nil {
		return nil, errors.New("a sweep needs a context and a function that are not nil")
	}
	if len(xs) == 0 || len(ys) == 0 || len(xs) > maxValues/len(ys) {
		return nil, fmt.Errorf("%w: the grid is %d×%d", ErrLength, len(xs), len(ys))
	}
	values := make([]float64, len(xs)*len(ys))
	measurePoint := func(i int) error {
		x := xs[i%len(xs)]
		y := ys[i/len(xs)]
		value, err := catchPanic(func() (float64, error) { return measure(x, y) })
		if err != nil {
			return fmt.Errorf("at (%g, %g): %w", x, y, err)
		}
		values[i] = value
		return nil
	}
	if err := parallel.For(ctx, len(values), workerCount(options), measurePoint); err != nil {
		return nil, err
	}
	return mat.NewDense(len(ys), len(xs), values), nil
}

// catchPanic calls a user's function and turns its panic into an error. On a
// worker's goroutine the panic would end the program, and no caller could stop it.
func catchPanic[T any](call func() (T, error)) (result T, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n\n%s", cause, debug.Stack())
		}
	}()
	return call()
}
