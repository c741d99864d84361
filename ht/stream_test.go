package ht_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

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
