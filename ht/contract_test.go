package ht_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/hotune/hotune/ht"
)

func TestBadSampleLeavesStateUnchanged(t *testing.T) {
	rng := ht.NewRand(4)
	for _, n := range []int{1, 2, 3, 4, 7, 16, 41} {
		endingIn := func(v float64) []float64 { return append(normal(rng, n-1), v) }
		cases := []struct {
			phi  []float64
			y    float64
			want error
		}{
			{phi: nil, y: 1, want: ht.ErrLength},
			{phi: normal(rng, n+1), y: 1, want: ht.ErrLength},
			{phi: endingIn(math.NaN()), y: 1, want: ht.ErrNotFinite},
			{phi: endingIn(math.Inf(-1)), y: 1, want: ht.ErrNotFinite},
			{phi: endingIn(1), y: math.NaN(), want: ht.ErrNotFinite},
			{phi: make([]float64, n), y: math.Inf(1), want: ht.ErrNotFinite},
			{phi: endingIn(1e200), y: 1, want: ht.ErrOverflow},
		}
		for _, tuner := range everyTuner(n) {
			for _, bad := range cases {
				must(tuner.Step(normal(rng, n), 5))
				before := must(ht.Marshal(tuner))
				_, err := tuner.Step(bad.phi, bad.y)
				after := must(ht.Marshal(tuner))
				if !errors.Is(err, bad.want) || !slices.Equal(before, after) {
					t.Errorf("%s on %v, %v: got %v, want %v and no change",
						before, bad.phi, bad.y, err, bad.want)
				}
			}
		}
	}
}

func TestDivergenceEndsInOverflowWithFiniteState(t *testing.T) {
	for _, law := range gradientLaws {
		for _, beta := range []float64{0.5, 3} {
			spec := ht.Spec{Law: law, Alpha: 9, Beta: beta, Gamma: 40}
			tuner := must(spec.New(3))
			if err := ht.Feed(tuner, figure2Samples(5000)); !errors.Is(err, ht.ErrOverflow) {
				t.Errorf("%v: got %v", spec, err)
			}
			// JSON cannot hold a state that is not finite.
			if _, err := ht.Marshal(tuner); err != nil {
				t.Errorf("%v: %v", spec, err)
			}
		}
	}
}

func TestStepAllocatesNothing(t *testing.T) {
	for _, n := range []int{3, 20} {
		phi := normal(ht.NewRand(5), n)
		for _, tuner := range everyTuner(n) {
			y := 5.0
			allocations := testing.AllocsPerRun(50, func() {
				y = -y
				must(tuner.Step(phi, y))
			})
			if allocations != 0 {
				t.Errorf("%T: %v allocations", tuner, allocations)
			}
		}
	}
}

func TestConstructorsRefuseOnlyMeaninglessGains(t *testing.T) {
	for _, law := range allLaws {
		for _, bad := range []float64{0, -1, math.NaN(), math.Inf(1)} {
			spec := ht.Spec{Law: law, Alpha: bad, Beta: 0.5, Gamma: bad, Forgetting: bad}
			spec.Covariance = 1
			spec.Order = 2
			spec.Drift = bad - 1 // zero is a meaningful drift
			tuner, err := spec.New(2)
			if !errors.Is(err, ht.ErrGain) || tuner != nil {
				t.Errorf("%v: got %v", spec, err)
			}
		}
	}
	if _, err := ht.NewHB(2, 5, 100); err != nil {
		t.Errorf("unstable gains are meaningful: %v", err)
	}
}

func TestConstructorsRefuseUnusableSizes(t *testing.T) {
	for _, law := range allLaws {
		_, err := ht.Default(law).NewFrom(2, ht.WithTheta([]float64{1}))
		if !errors.Is(err, ht.ErrLength) {
			t.Errorf("%s with a short θ: got %v", law, err)
		}
		for _, n := range []int{0, -1, math.MaxInt} {
			if _, err := ht.Default(law).New(n); !errors.Is(err, ht.ErrLength) {
				t.Errorf("%s with %d parameters: got %v", law, n, err)
			}
		}
	}
	if _, err := ht.Default(ht.LawRLS).New(1e6); !errors.Is(err, ht.ErrLength) {
		t.Errorf("RLS with a matrix of 10¹² numbers: got %v", err)
	}
}

// The bound on a tuner's size is not stored, so it must never affect a result. Here
// it overflows time and again, since it nearly triples a step.
func TestRunningBoundDoesNotAffectResults(t *testing.T) {
	rng := ht.NewRand(15)
	for _, law := range []ht.Law{ht.LawHB, ht.LawNA} {
		spec := ht.Spec{Law: law, Beta: 1.9, Gamma: 0.01}
		unbroken := must(spec.New(5))
		resumed := must(spec.New(5))
		for k := range count(2000, 750) {
			phi := normal(rng, 5)
			y := rng.NormFloat64()
			resumed = must(ht.Unmarshal(must(ht.Marshal(resumed))))
			must(unbroken.Step(phi, y))
			must(resumed.Step(phi, y))
			if !slices.Equal(unbroken.Theta(), resumed.Theta()) {
				t.Fatalf("%v: the runs part at sample %d", spec, k)
			}
		}
	}
}
