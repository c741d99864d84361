package diagnose

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestTheRunningMedianStopsAtTheEnds(t *testing.T) {
	got := runningMedian([]float64{9, 1, 5, 2, 8, 7}, 3)
	near(t, "medians", got, []float64{5, 5, 2, 5, 7, 7}, 0)
}

func TestAFaultCodeIsRareAndFarFromTheOtherValues(t *testing.T) {
	for _, c := range []struct {
		values []float64
		isCode bool // of the first value
	}{
		{[]float64{3.9, 10, 11, 12, 13}, true},
		{[]float64{4.1, 10, 11, 12, 13}, false},
		{[]float64{19.1, 10, 11, 12, 13}, true},
		{[]float64{18.9, 10, 11, 12, 13}, false},
		{[]float64{99, 10, 11, 12}, false},
		{[]float64{99, 10, 10, 10, 10}, false},
	} {
		got := faultCode(c.values)
		if (got == c.values[0]) != c.isCode || math.IsNaN(got) == c.isCode {
			t.Errorf("%v: got %v", c.values, got)
		}
	}
}

func TestASpikeIsFourTimesHigherThanAnyLastingStep(t *testing.T) {
	steps := slices.Concat(slices.Repeat([]float64{10}, 30), slices.Repeat([]float64{12}, 30))
	steps[2] = math.NaN()
	steps[10] = 10 - 8.1
	steps[20] = 10 - 7.9
	steps[40] = 12 + 7.9
	steps[50] = 12 + 8.1
	if got := outliers(steps); !slices.Equal(got, []int{10, 50}) {
		t.Errorf("got %v, want [10 50]", got)
	}
	if got := outliers(steps[:30]); got != nil {
		t.Errorf("impulses on a constant: got %v", got)
	}
}

func TestALongFaultIsFoundByItsCodeInALongEnoughRecord(t *testing.T) {
	ramp := floats.Span(make([]float64, 21), 0, 20)
	copy(ramp[8:], []float64{-999, -999, -999, -999})
	if got := outliers(ramp); !slices.Equal(got, []int{8, 9, 10, 11}) {
		t.Errorf("got %v, want samples 8 to 11", got)
	}
	if got := outliers(ramp[:20]); got != nil {
		t.Errorf("twenty samples: got %v", got)
	}
}
