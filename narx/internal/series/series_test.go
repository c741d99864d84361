package series

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func TestSizesAndScores(t *testing.T) {
	x := []float64{2, 4, 4, 4, 5, 5, 7, 9} // mean 5, variance 4
	near(t, "centred", Centred(x), []float64{-3, -1, -1, -1, 0, 0, 2, 4}, 0)
	near(t, "squared", Squared(x[5:]), []float64{25, 49, 81}, 0)
	near(t, "sizes", []float64{Deviation(x), RMS(x)}, []float64{2, math.Sqrt(29)}, 1e-15)
	s := NewScore(x, slices.Repeat([]float64{0.5, -0.5}, 4))
	near(t, "score", []float64{s.RMSE, s.NRMSE, s.Fit}, []float64{0.5, 0.25, 75}, 1e-15)
}

func TestAConstantHasNoDeviation(t *testing.T) {
	constant := []float64{0.1, 0.1, 0.1} // whose mean is not 0.1 after rounding
	near(t, "deviation", []float64{Deviation(constant)}, []float64{0}, 0)
	if s := NewScore(constant, []float64{0, 0, 0}); s != (Score{Fit: 100}) {
		t.Errorf("an exact prediction scores %+v", s)
	}
	if s := NewScore(constant, []float64{0, 1, 0}); !math.IsInf(s.NRMSE, 1) {
		t.Errorf("a wrong prediction scores %+v", s)
	}
	near(t, "correlation", CrossCorrelation(constant, []float64{1, 2, 4}, 0, 1), []float64{0, 0}, 0)
}

func TestOnlyNaNIsAGap(t *testing.T) {
	x := []float64{1, math.Inf(-1), math.NaN(), math.NaN()}
	channels := Clone([][]float64{make([]float64, 4), x})
	if CountGaps(x) != 2 || HasGap(channels, 1) || !HasGap(channels, 2) {
		t.Errorf("the gaps of %v are not its last two samples", channels)
	}
	if FirstNotFinite(x) != 1 || FirstNotFinite(x[:1]) != -1 {
		t.Errorf("the first of %v that is not finite is not the second", x)
	}
}

func TestCrossCorrelationByHand(t *testing.T) {
	// Less their means these are (−1, −1, 3, −1) and (−2, 2, 2, −2).
	a := []float64{0, 0, 4, 0}
	b := []float64{1, 5, 5, 1}
	want := []float64{0, -10, 8, 6, -8} // Σ a[k]·b[k−lag], for lags from −2 to 2
	floats.Scale(1/math.Sqrt(12*16), want)
	near(t, "correlation", CrossCorrelation(a, b, -2, 2), want, 1e-15)
}

func TestPick(t *testing.T) {
	near(t, "picked", Pick([]float64{5, 6, 7}, []int{2, 0}), []float64{7, 5}, 0)
}
