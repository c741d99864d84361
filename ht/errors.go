package ht

import (
	"errors"
	"fmt"
	"math"

	"github.com/hotune/hotune/internal/fault"
	"github.com/hotune/hotune/internal/store"
)

// Errors to match with [errors.Is].
var (
	// ErrLength marks a vector of the wrong length.
	ErrLength = fault.ErrLength
	// ErrNotFinite marks a NaN or ±Inf among the values given.
	ErrNotFinite = fault.ErrNotFinite
	// ErrOverflow marks finite values whose use would overflow.
	ErrOverflow = fault.ErrOverflow
	// ErrGain marks a meaningless gain or setting.
	ErrGain = errors.New("meaningless gain")
	// ErrNewerVersion marks a stored state from a later release.
	ErrNewerVersion = store.ErrNewerVersion
)

var errStepOverflow = fmt.Errorf("%w: the sample or the estimate is too large", ErrOverflow)

func finite(x float64) bool { return x-x == 0 }

func allFinite(xs []float64) bool {
	var sum float64
	for _, x := range xs {
		sum += x - x
	}
	return sum == 0
}

func lengthError(name string, got, want int) error {
	return fmt.Errorf("%w: %s has %d elements, want %d", ErrLength, name, got, want)
}

func checkVector(name string, x []float64, n int) error {
	if len(x) != n {
		return lengthError(name, len(x), n)
	}
	for i, v := range x {
		if !finite(v) {
			return fmt.Errorf("%s[%d] is %v: %w", name, i, v, ErrNotFinite)
		}
	}
	return nil
}

// refusal explains why a step came out non-finite.
func refusal(phi []float64, y float64) error {
	if !finite(y) {
		return fmt.Errorf("y is %v: %w", y, ErrNotFinite)
	}
	if err := checkVector("φ", phi, len(phi)); err != nil {
		return err
	}
	return errStepOverflow
}

func checkPositive(name string, gain float64) error {
	if gain > 0 && !math.IsInf(gain, 1) {
		return nil
	}
	return fmt.Errorf("%w: %s is %v, want a positive finite number", ErrGain, name, gain)
}
