// Package regressors checks the regressor matrices that the public packages take.
package regressors

import (
	"fmt"
	"math"
	"reflect"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/fault"
)

// Dims returns the numbers of rows and columns of phi, which are 0 if it is nil.
func Dims(phi mat.Matrix) (rows, n int) {
	if phi == nil {
		return 0, 0
	}
	value := reflect.ValueOf(phi)
	if value.Kind() == reflect.Pointer && value.IsNil() {
		return 0, 0
	}
	return phi.Dims()
}

// Check returns phi in dense form, with the largest N = 1 + ‖φ‖² of its rows. The
// result may be phi itself, so callers must not change it. Check fails if phi is
// nil or empty, if the window does not fit, if a value is not finite, or if a
// window's sum of N would overflow.
func Check(phi mat.Matrix, window int) (dense *mat.Dense, maxN float64, err error) {
	rows, n := Dims(phi)
	if rows < 1 || n < 1 {
		return nil, 0, fmt.Errorf("%w: there are no regressors", fault.ErrLength)
	}
	if window < 1 || window > rows {
		return nil, 0, fmt.Errorf("%w: a window of %d samples does not fit a record of %d",
			fault.ErrLength, window, rows)
	}
	dense, ok := phi.(*mat.Dense)
	if !ok {
		dense = mat.DenseCopyOf(phi)
	}
	for i := range rows {
		row := dense.RawRowView(i)
		for j, v := range row {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return nil, 0, fmt.Errorf("row %d, column %d is %v: %w",
					i, j, v, fault.ErrNotFinite)
			}
		}
		maxN = max(maxN, 1+floats.Dot(row, row))
		if math.IsInf(maxN*float64(window), 1) {
			return nil, 0, fmt.Errorf("row %d: %w in ‖φ‖²", i, fault.ErrOverflow)
		}
	}
	return dense, maxN, nil
}

// CheckMemory fails if holding count matrices of n×n numbers, for a record of n
// regressors, would take more than 2 GiB.
func CheckMemory(count, n int) error {
	const gibibyte = 1 << 30
	bytes := 8 * float64(count) * float64(n) * float64(n)
	if bytes > 2*gibibyte {
		return fmt.Errorf("%d regressors need %.3g GiB here, and the limit is 2: "+
			"use fewer regressors or a shorter window", n, bytes/gibibyte)
	}
	return nil
}
