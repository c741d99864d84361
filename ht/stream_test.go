package ht_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
)

func TestTabulateNamesAnImpossibleShape(t *testing.T) {
	growing := func(k int) []float64 { return make([]float64, k) }
	cases := []struct {
		steps int
		phi   func(k int) []float64
		want  string
	}{
		{steps: 1, want: "nil function"},
		{steps: -1, phi: figure2, want: "-1 rows of 3"},
		{steps: math.MaxInt / 2, phi: figure2, want: "rows of 3"},
		{steps: 1, phi: func(int) []float64 { return nil }, want: "1 rows of 0"},
		{steps: 2, phi: growing, want: "φ(2) has 2 elements, but φ(1) has 1"},
	}
	for _, c := range cases {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, c.want) {
					t.Errorf("the panic is %q, want %q", got, c.want)
				}
			}()
			ht.Tabulate(c.steps, c.phi)
		}()
	}
}

// shape is a matrix with no elements. Unlike gonum's, it may have rows or columns.
type shape struct {
	mat.Matrix
	rows, cols int
}

func (s shape) Dims() (rows, cols int) { return s.rows, s.cols }

func TestMatricesWithoutElements(t *testing.T) {
	tuner := must(ht.NewNGD(3, 1))
	if err := ht.Feed(tuner, ht.Noiseless(shape{cols: 3}, thetaStar)); err != nil {
		t.Errorf("no rows: got %v", err)
	}
	if err := ht.Feed(tuner, ht.Noiseless(shape{rows: 3}, nil)); !errors.Is(err, ht.ErrLength) {
		t.Errorf("no columns: got %v", err)
	}
	if got := ht.Quantile(shape{cols: 1}, 0.5); !math.IsNaN(got[0]) {
		t.Errorf("the median of no runs is %v", got)
	}
}
