package viz_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestHistogramCounts(t *testing.T) {
	values := []float64{0, 0.5, 1, 1, 1.5, 3, 4, 4, 4, math.NaN(), math.Inf(1)}
	inEachFormat(t, blank().Histogram("", values, 4), func(v view) {
		for bin, count := range []float64{2, 3, 0, 4} {
			v.want(blue, float64(bin)+0.3, count)
			v.wantNo(blue, float64(bin)+0.3, count+0.1)
		}
		v.find("(1 not shown: infinite, or ≤ 0 on a log axis)")
	})
	decades := blank().Histogram("", []float64{2, 20, 30, 5000}, 3).LogX().XRange(1, 1000)
	inEachFormat(t, decades, func(v view) {
		v.want(blue, 8, 1)
		v.wantNo(blue, 8, 1.1)
		v.want(blue, 90, 2)
		v.wantNo(blue, 300, 0.5)
	})
}

func TestHistogramChoosesTwiceTheCubeRootAsItsBins(t *testing.T) {
	values := floats.Span(make([]float64, 100), 0, 99) // 2∛100 is 9.3, so 10 bins of 10 values
	v := svgView(t, blank().Histogram("", values, 0))
	for _, x := range []float64{1, 50, 98} {
		v.want(blue, x, 9.9)
		v.wantNo(blue, x, 10.2)
	}
}

func TestHistogramLeavesOutWhatIsBeyondItsRange(t *testing.T) {
	v := svgView(t, blank().Histogram("", []float64{9, 4, 2, 1, 3.5, 4, 5}, 2).XRange(2, 4))
	for x, count := range map[float64]float64{2.1: 1, 2.9: 1, 3.1: 3, 3.9: 3} {
		v.want(blue, x, count)
		v.wantNo(blue, x, count+0.1)
	}
}
