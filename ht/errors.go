package ht

import (
	"errors"
	"fmt"

	"github.com/hotune/hotune/internal/fault"
	"github.com/hotune/hotune/internal/store"
)

// Errors to match with [errors.Is].
var (
	// ErrLength marks a vector of the wrong length, or a size that cannot be used.
	ErrLength = fault.ErrLength
	// ErrNotFinite marks a NaN or ±Inf among the values given.
	ErrNotFinite = fault.ErrNotFinite
	// ErrOverflow marks finite values whose use would overflow. A tuner that
	// diverges ends in it.
	ErrOverflow = fault.ErrOverflow
	// ErrGain marks a meaningless gain or setting.
	ErrGain = errors.New("meaningless gain")
	// ErrNewerVersion marks a stored state from a later release.
	ErrNewerVersion = store.ErrNewerVersion
)

var (
	errNilTuner     = errors.New("the tuner is nil")
	errStepOverflow = fmt.Errorf("%w: the sample or the estimate is too large", ErrOverflow)
)

// maxValues is the most numbers, 2 GiB of them, that a size given by the caller
// may ask for. Go cannot recover from an allocation that fails.
const maxValues = 1 << 28

// finite reports whether x is neither NaN nor ±Inf, for which x − x is NaN.
func finite(x float64) bool { return x-x == 0 }

func allFinite(xs []float64) bool {
	for _, x := range xs {
		if !finite(x) {
			return false
		}
	}
	return true
}

func lengthError(name string, got, want int) error {
	return fmt.Errorf("%w: %s has %d elements, want %d", ErrLength, name, got, want)
}

// checkVector returns an error unless x holds n finite numbers.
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

// checkSample returns an error unless φ holds n finite numbers and y is finite.
func checkSample(phi []float64, y float64, n int) error {
	if err := checkVector("φ", phi, n); err != nil {
		return err
	}
	if err := checkMatched(y); err != nil {
		return err
	}
	if !finite(y) {
		return fmt.Errorf("y is %v: %w", y, ErrNotFinite)
	}
	return nil
}

// stepError explains why a step would not have come out finite.
func stepError(phi []float64, y float64) error {
	if err := checkSample(phi, y, len(phi)); err != nil {
		return err
	}
	return errStepOverflow
}

func checkPositive(name string, gain float64) error {
	if finite(gain) && gain > 0 {
		return nil
	}
	return fmt.Errorf("%w: %s is %v, want a positive finite number", ErrGain, name, gain)
}

func checkNotNegative(name string, gain float64) error {
	if finite(gain) && gain >= 0 {
		return nil
	}
	return fmt.Errorf("%w: %s is %v, want a finite number, 0 or more", ErrGain, name, gain)
}
