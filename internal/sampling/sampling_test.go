package sampling

import (
	"math"
	"testing"
)

func TestDiffer(t *testing.T) {
	for _, test := range []struct {
		a, b float64
		want bool
	}{
		{a: 0.01, b: 0.01, want: false},
		{a: 0.01019, b: 0.01, want: false},
		{a: 0.00981, b: 0.01, want: false},
		{a: 0.01021, b: 0.01, want: true},
		{a: 0.00979, b: 0.01, want: true},
		{a: 0.01, b: 1, want: true},
		{a: 0, b: 1, want: false},
		{a: 1, b: 0, want: false},
		{a: math.NaN(), b: 1, want: false},
	} {
		if got := Differ(test.a, test.b); got != test.want {
			t.Errorf("Differ(%v, %v) = %t, want %t", test.a, test.b, got, test.want)
		}
	}
}
