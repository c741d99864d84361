// Package regressors checks the regressor matrices that ht/excite and ht/proof take.
package regressors

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/fault"
)

// Check returns phi in dense form with the largest N = 1 + ‖φ‖² of its rows. It
// refuses values that are not finite and a window that does not fit.
func Check(phi mat.Matrix, window int) (dense *mat.Dense, maxN float64, err error) {
	rows, n := phi.Dims()
	if n < 1 || window < 1 || window > rows {
		return nil, 0, fmt.Errorf("%w: a window of %d samples does not fit a record of %d", fault.ErrLength, window, rows)
	}
	dense, ok := phi.(*mat.Dense)
	if !ok {
		dense = mat.DenseCopyOf(phi)
	}
	for i := range rows {
		row := dense.RawRowView(i)
		for j, v := range row {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return nil, 0, fmt.Errorf("row %d, column %d is %v: %w", i, j, v, fault.ErrNotFinite)
			}
		}
		maxN = max(maxN, 1+floats.Dot(row, row))
		if math.IsInf(maxN*float64(window), 1) {
			return nil, 0, fmt.Errorf("row %d: %w in ‖φ‖²", i, fault.ErrOverflow)
		}
	}
	return dense, maxN, nil
}
