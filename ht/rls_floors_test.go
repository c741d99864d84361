package ht

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
)

// These tests work out each rule of the floors by hand, for one column.

// oneColumn returns an RLS whose two states have the given pivot, energy and floors. With
// λ = 3/4, samples of size x hold a pivot steady at 2x.
func oneColumn(t *testing.T, pivot, energy float64, f floors) *RLS {
	t.Helper()
	rls, err := NewRLS(1, 0.75, 1)
	if err != nil {
		t.Fatal(err)
	}
	for _, state := range []*rlsState{rls.now, rls.next} {
		state.root[0] = pivot
		state.energy[0] = energy
		state.floors.copyFrom(&f)
	}
	return rls
}

func sameHistory(a, b columnHistory) bool {
	numbers := func(c columnHistory) []float64 {
		return []float64{c.Peak, c.Size, c.LastX, c.ErrorCorrelation, c.ChangeCorrelation}
	}
	return a.Excited == b.Excited && floats.EqualApprox(numbers(a), numbers(b), 1e-14)
}

func TestFloorOfAColumn(t *testing.T) {
	cases := map[string]struct{ peak, size, norm, noise, want float64 }{
		"a twentieth of the peak": {peak: 60, norm: 1, want: 3},
		"clean data lower it":     {peak: 60, size: 0.5, noise: 0.01, want: 0.4},
		"noise does not raise it": {peak: 60, size: 0.5, noise: 1, want: 3},
		"rounding":                {peak: 60, size: 0.5, norm: 7, want: 7e-12},
		"underflow":               {want: 1e-150},
	}
	for name, c := range cases {
		history := columnHistory{Peak: c.peak, Size: c.size}
		if got := history.floor(c.norm, c.noise); !scalar.EqualWithinRel(got, c.want, 1e-14) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestPeakOfAnIdleColumn(t *testing.T) {
	// With λ = 1/4 the pivot halves at each sample.
	cases := map[string]struct{ covariance, pivot, want float64 }{
		"after 19 samples":       {covariance: 1e8, pivot: 1e-4 / (1 << 19)},
		"after 20 samples":       {covariance: 1e8, pivot: 1e-4 / (1 << 20), want: 20 * 1e-4},
		"a small p₀":             {covariance: 1, pivot: 1.0 / (1 << 20), want: 20 * 1e-3},
		"held against underflow": {covariance: 1e296, pivot: 1.5e-150, want: 20 * 1e-148},
		"not yet held":           {covariance: 1e296, pivot: 2.5e-150},
	}
	for name, c := range cases {
		rls := RLS{forgetting: 0.25, covariance: c.covariance}
		if got := rls.idlePeak(c.pivot); !scalar.EqualWithinRel(got, c.want, 1e-14) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

// A pivot of 3 that gains an equation of weight 4 becomes 5.
func TestRestoreFloors(t *testing.T) {
	cases := map[string]struct {
		norm          float64
		before, after columnHistory
		pivot         float64
	}{
		"on its floor": {
			norm:   4000,
			before: columnHistory{Peak: 60},
			after:  columnHistory{Peak: 60},
			pivot:  3,
		},
		"below its floor": {
			norm:   4000,
			before: columnHistory{Peak: 80, Excited: true},
			after:  columnHistory{Peak: 80, Excited: true},
			pivot:  5,
		},
		"nearly dependent": {
			norm:   4000,
			before: columnHistory{Peak: 70, Excited: true},
			after:  columnHistory{Peak: 80},
			pivot:  5,
		},
		"nearly dependent, and never excited": {
			norm:   4000,
			before: columnHistory{Peak: 70, Size: 0.5},
			after:  columnHistory{Peak: 80, Size: 0.5},
			pivot:  5,
		},
		"nearly dependent, but determined": {
			norm:   9000,
			before: columnHistory{Peak: 80, Size: 0.5, Excited: true},
			after:  columnHistory{Peak: 80, Size: 0.5, Excited: true},
			pivot:  5,
		},
		"no history, large norm": {norm: 7, after: columnHistory{Peak: 3}, pivot: 3},
		"no history, small norm": {norm: 2, after: columnHistory{Peak: 2}, pivot: 3},
	}
	for name, c := range cases {
		rls := oneColumn(t, 3, c.norm*c.norm, floors{Columns: []columnHistory{c.before}})
		rls.restoreFloors(4)
		got := rls.next.floors.Columns[0]
		if !sameHistory(got, c.after) || math.Abs(rls.next.pivot(0)-c.pivot) > 1e-14 {
			t.Errorf("%s: got %+v and the pivot %v, want %+v and %v",
				name, got, rls.next.pivot(0), c.after, c.pivot)
		}
	}
}

func TestNoiseIsAMeanSquareOverSixteenSamples(t *testing.T) {
	rls := oneColumn(t, 3, 9, floors{Noise: 4})
	rls.restoreFloors(-28)
	if got := rls.next.floors.Noise; math.Abs(got-8) > 1e-14 { // (15·4² + 28²)/16 = 8²
		t.Errorf("got %v, want 8", got)
	}
}

func TestOnlyFloorsWithNoRecordAreEmpty(t *testing.T) {
	recorded := []floors{{Noise: 1}, {LastError: -1}, {Columns: []columnHistory{{}, {LastX: 1}}}}
	for _, f := range recorded {
		if f.isEmpty() {
			t.Errorf("%+v counts as empty", f)
		}
	}
}

// The pivot is 10 and the noise 1, so a parameter is significant above 2, and samples
// above 2.5 excite.
func TestUpdateHistory(t *testing.T) {
	type history = columnHistory
	cases := map[string]struct {
		x, norm, theta float64
		before, after  history
	}{
		"the peak follows the pivot": {
			x: -6, norm: 11,
			before: history{Excited: true},
			after:  history{Peak: 10, LastX: 6, Excited: true},
		},
		"the peak is limited by the sample": {
			x: 4, norm: 11,
			before: history{Excited: true},
			after:  history{Peak: 8, LastX: 4, Excited: true},
		},
		"the peak is limited by the norm": {
			x: 6, norm: 9,
			before: history{Excited: true},
			after:  history{Peak: 9, LastX: 6, Excited: true},
		},
		"a significant parameter": {
			theta:  -2.1,
			before: history{Peak: 200, Size: 1},
			after:  history{Peak: 200, Size: 2.1},
		},
		"a smaller significant parameter": {
			theta:  2.1,
			before: history{Size: 3},
			after:  history{Size: 3},
		},
		"a parameter within 20 standard errors": {theta: 2},
		"a parameter with a low pivot": {
			theta:  3,
			before: history{Peak: 201},
			after:  history{Peak: 201},
		},
		"two large samples": {
			x: 2.6, norm: 11,
			before: history{Peak: 50, LastX: 2.6},
			after:  history{Peak: 50, LastX: 2.6, Excited: true},
		},
		"a large sample and a small one": {
			x: 2.5, norm: 11,
			before: history{Peak: 50, LastX: 9},
			after:  history{Peak: 50, LastX: 2.5},
		},
		"a small sample and a large one": {
			x: 9, norm: 11,
			before: history{Peak: 50, LastX: 2.4},
			after:  history{Peak: 50, LastX: 9, ErrorCorrelation: 1, ChangeCorrelation: -1},
		},
		"the first excitation of a significant parameter": {
			x: 3, norm: 11,
			before: history{Peak: 50, Size: 0.5, LastX: 3},
			after:  history{Peak: 10, Size: 0.5, LastX: 3, Excited: true},
		},
		"a later excitation": {
			x: 3, norm: 11,
			before: history{Peak: 50, Size: 0.5, LastX: 3, Excited: true},
			after:  history{Peak: 50, Size: 0.5, LastX: 3, Excited: true},
		},
		"a significant correlation": {
			x: 0.25, norm: 11,
			before: history{Peak: 50, ErrorCorrelation: 90, ChangeCorrelation: 90},
			after:  history{Peak: 0.5, LastX: 0.25},
		},
	}
	for name, c := range cases {
		f := floors{Noise: 1, LastError: 3, Columns: []history{c.before}}
		rls := oneColumn(t, 10, c.norm*c.norm, f)
		rls.now.theta[0] = c.theta
		rls.updateHistory([]float64{c.x}, 2)
		got := rls.next.floors
		if !sameHistory(got.Columns[0], c.after) || got.LastError != 2 {
			t.Errorf("%s: got %+v, want %+v", name, got, c.after)
		}
	}
}

// Equal signs sum to (1 − 0.995ᵏ)/0.005, which passes 65 at k = 79.
func TestCorrelationNeedsBothSigns(t *testing.T) {
	cases := map[string]struct {
		lastX, x, e, change float64
		want                int // the first significant sample, or 0 for none
	}{
		"both positive":      {x: -3, e: -2, change: -5, want: 79},
		"both negative":      {x: 3, e: -2, change: -5, want: 79},
		"opposite":           {x: 3, e: 2, change: -5},
		"only the error":     {x: 3, e: 2},
		"only the change":    {x: 3, change: 5},
		"an x that is level": {lastX: 3, x: 3, e: 2, change: 5},
	}
	for name, c := range cases {
		history := columnHistory{LastX: c.lastX}
		got := 0
		for k := 1; k < 1000 && got == 0; k++ {
			if history.correlate(c.x, c.e, c.change) {
				got = k
			}
		}
		if got != c.want {
			t.Errorf("%s: significant at sample %d, want %d", name, got, c.want)
		}
	}
}

func TestImpossibleFloorsAreRefused(t *testing.T) {
	impossible := []floors{
		{},
		{Noise: -1, Columns: []columnHistory{{}}},
		{Columns: []columnHistory{{Peak: -1}}},
		{Columns: []columnHistory{{Size: -1}}},
		{Columns: []columnHistory{{LastX: -1}}},
	}
	for _, f := range impossible {
		if f.check(1) == nil {
			t.Errorf("%+v was accepted", f)
		}
	}
}
