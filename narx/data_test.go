package narx_test

import (
	"math"
	"testing"

	"github.com/hotune/hotune/narx"
)

func TestPartsKeepTheSampleTime(t *testing.T) {
	data := narx.SISO([]float64{1, 2, 3}, []float64{4, math.NaN(), 6})
	data.SampleTime = 0.25
	for i, part := range append(narx.Segments(data), data.Slice(0, 1)) {
		if part.SampleTime != 0.25 {
			t.Errorf("part %d has the sample time %v, want 0.25", i, part.SampleTime)
		}
	}
}
