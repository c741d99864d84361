package ht_test

import (
	"errors"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
)

// Near the largest float64 the running bound shows nothing, so steps are checked element
// by element. The laws are linear in θ and y, so scaling both must scale the result.
func TestHugeStepsAreMadeIfTheyStayFinite(t *testing.T) {
	const scale = 1e305
	rng := ht.NewRand(18)
	for _, law := range allLaws {
		for _, n := range []int{1, 3, 12} {
			spec := ht.Default(law)
			spec.Beta = 0.3
			start := normal(rng, n)
			small := must(spec.NewFrom(n, ht.WithTheta(start)))
			floats.Scale(scale, start)
			huge := must(spec.NewFrom(n, ht.WithTheta(start)))
			for range 5 {
				phi := normal(rng, n)
				y := rng.NormFloat64()
				want := must(small.Step(phi, y))
				got := must(huge.Step(phi, scale*y)) / scale
				if !near(got, want, 1e-9) {
					t.Fatalf("%s, n = %d: e = %v, want %v", law, n, got, want)
				}
			}
		}
	}
}

// In each case the sample and its error are finite, and one new element would not be.
func TestStepsThatWouldOverflowOneElementAreRefused(t *testing.T) {
	const large = 1.7e308
	cases := map[string]struct {
		spec            ht.Spec
		theta, vartheta []float64
		phi             []float64
		y               float64
	}{
		"NGD": {
			spec:  ht.Spec{Law: ht.LawNGD, Alpha: 1},
			theta: []float64{large, -large},
			phi:   []float64{1, 1},
			y:     1e308,
		},
		"NGD, by a small step": {
			spec:  ht.Spec{Law: ht.LawNGD, Alpha: 1},
			theta: []float64{1.797693134e308, -1.797693134e308},
			phi:   []float64{1, 1},
			y:     6e299,
		},
		"NGD, by a large φ": {
			spec: ht.Spec{Law: ht.LawNGD, Alpha: 1e100},
			phi:  []float64{1e50, 0},
			y:    1e260,
		},
		"HB's ϑ": {
			spec:  ht.Spec{Law: ht.LawHB, Beta: 0.5, Gamma: 1},
			theta: []float64{large, -large},
			phi:   []float64{1, 1},
			y:     1e308,
		},
		"HB's ϑ, by a small step": {
			spec:  ht.Spec{Law: ht.LawHB, Beta: 0.5, Gamma: 1},
			theta: []float64{1.797693134e308, -1.797693134e308},
			phi:   []float64{1, 1},
			y:     6e299,
		},
		"HB's ϑ, by a large φ": {
			spec: ht.Spec{Law: ht.LawHB, Beta: 0.5, Gamma: 1e100},
			phi:  []float64{1e50, 0},
			y:    1e260,
		},
		"HB's θ, by a large β": {
			spec:     ht.Spec{Law: ht.LawHB, Beta: 1e20, Gamma: 1},
			theta:    []float64{0, 0},
			vartheta: []float64{0, 1e290},
			phi:      []float64{1, 0},
		},
		"NA's θ": {
			spec:  ht.Spec{Law: ht.LawNA, Beta: 3, Gamma: 1},
			theta: []float64{1.79e308, -1.79e308},
			phi:   []float64{1.0 / 128, 1.0 / 128},
			y:     2e307,
		},
		"one-line": {
			spec:  ht.Spec{Law: ht.LawOneLineHB, Gamma: 1},
			theta: []float64{large, -large},
			phi:   []float64{1, 1},
			y:     1e308,
		},
		"RLS": {
			spec:  ht.Default(ht.LawRLS),
			theta: []float64{large, -large},
			phi:   []float64{1, 1},
			y:     1e308,
		},
	}
	for name, c := range cases {
		constructed := must(c.spec.NewFrom(2, ht.WithTheta(c.theta), ht.WithVartheta(c.vartheta)))
		tuners := []ht.Tuner{constructed}
		if c.vartheta == nil {
			// This one has a small running bound, until Adjust sets its estimates.
			adjusted := must(c.spec.New(2)).(ht.Adjustable)
			must(adjusted.Step([]float64{0, 0}, 0))
			adjusted.Adjust(func(estimate []float64) { copy(estimate, c.theta) })
			tuners = append(tuners, adjusted)
		}
		for _, tuner := range tuners {
			before := tuner.Theta()
			_, err := tuner.Step(c.phi, c.y)
			if !errors.Is(err, ht.ErrOverflow) || !slices.Equal(tuner.Theta(), before) {
				t.Errorf("%s: got %v and θ = %v", name, err, tuner.Theta())
			}
		}
	}
}

// Without forgetting, θ and the pivot stay finite here, and only the sum of squares does not.
func TestRLSRefusesARegressorWhoseSquareOverflows(t *testing.T) {
	tuner := must(ht.Default(ht.LawRLS).New(1))
	if _, err := tuner.Step([]float64{1e200}, 1); !errors.Is(err, ht.ErrOverflow) {
		t.Errorf("got %v", err)
	}
}
