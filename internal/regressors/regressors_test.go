package regressors

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/fault"
)

func TestCheckGivesTheRowsAndTheLargestN(t *testing.T) {
	phi := mat.NewDense(2, 3, []float64{1, 3, 0, 2, -4, 1}).T()
	dense, maxN, err := Check(phi, 3)
	if err != nil || !mat.Equal(dense, phi) || maxN != 1+3*3+4*4 {
		t.Errorf("got %v, %v, %v", dense, maxN, err)
	}
}

func TestCheckRefusesBadRecords(t *testing.T) {
	column := func(x ...float64) mat.Matrix { return mat.NewDense(len(x), 1, x) }
	for name, test := range map[string]struct {
		phi    mat.Matrix
		window int
		want   error
	}{
		"nil":            {phi: nil, window: 1, want: fault.ErrLength},
		"nil pointer":    {phi: (*mat.Dense)(nil), window: 1, want: fault.ErrLength},
		"no window":      {phi: column(1), window: 0, want: fault.ErrLength},
		"long window":    {phi: column(1), window: 2, want: fault.ErrLength},
		"NaN":            {phi: column(1, math.NaN()), window: 1, want: fault.ErrNotFinite},
		"infinity":       {phi: column(math.Inf(-1)), window: 1, want: fault.ErrNotFinite},
		"large squares":  {phi: column(1e154, 1e154), window: 1, want: nil},
		"sum of squares": {phi: column(1e154, 1e154), window: 2, want: fault.ErrOverflow},
	} {
		if _, _, err := Check(test.phi, test.window); !errors.Is(err, test.want) {
			t.Errorf("%s: got %v, want %v", name, err, test.want)
		}
	}
}

// A matrix of 1,024² numbers takes 8 MiB.
func TestCheckMemoryAllowsTwoGibibytes(t *testing.T) {
	if err := CheckMemory(256, 1024); err != nil {
		t.Error(err)
	}
	if CheckMemory(257, 1024) == nil {
		t.Error("more than 2 GiB was allowed")
	}
}
