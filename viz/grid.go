package viz

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/fault"
)

// grid is a function of two variables, whose value at (x[j], y[i]) is element (i, j) of z.
type grid struct {
	x, y []float64
	z    *mat.Dense
}

// newGrid copies its arguments. It fails if z is nil or empty, or if x and y do not rise
// or do not match z. The error is worded to follow the name of what is drawn.
func newGrid(x, y []float64, z mat.Matrix) (*grid, error) {
	if fault.IsNil(z) {
		return nil, errors.New("has a nil matrix")
	}
	rows, columns := z.Dims()
	if rows == 0 || columns == 0 {
		return nil, errors.New("has an empty matrix")
	}
	if len(x) != columns || len(y) != rows || !rising(x) || !rising(y) {
		return nil, fmt.Errorf("needs %d rising x values and %d rising y values", columns, rows)
	}
	return &grid{x: slices.Clone(x), y: slices.Clone(y), z: mat.DenseCopyOf(z)}, nil
}

func rising(values []float64) bool {
	return slices.IsSorted(values) && !slices.ContainsFunc(values, math.IsNaN)
}
