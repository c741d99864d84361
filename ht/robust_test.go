package ht_test

import (
	"errors"
	"math"
	"testing"

	"github.com/hotune/hotune/ht"
)

func TestGuardsReachTheirClosedForms(t *testing.T) {
	// NGD with α = 1 on φ = 1, y = 8 halves its error: θ = 4, 6, 7, 7.5, …
	cases := map[string]struct {
		guards ht.Robustness
		want   float64
	}{
		"dead zone":  {guards: ht.Robustness{DeadZone: 1.5}, want: 7},
		"projection": {guards: ht.Robustness{Upper: []float64{5}}, want: 5},
		// θ = (θ/2 + 4)/2 + 1
		"leakage": {guards: ht.Robustness{Leakage: 0.5, Prior: []float64{2}}, want: 4},
	}
	for name, c := range cases {
		tuner := must(ht.Robust(must(ht.NewNGD(1, 1)), c.guards))
		for range 100 {
			must(tuner.Step([]float64{1}, 8))
		}
		got := tuner.Theta()[0]
		if !near(got, c.want, 1e-12) {
			t.Errorf("%s: θ = %v, want %v", name, got, c.want)
		}
	}
}

func TestProjectionHoldsBothStates(t *testing.T) {
	guards := ht.Robustness{Lower: []float64{1}, Upper: []float64{2}}
	tuner := must(ht.Robust(must(ht.NewHB(1, 0.5, 0.5)), guards))
	ones := ht.Tabulate(50, func(int) []float64 { return []float64{1} })
	trace := must(ht.Run(tuner, ht.Noiseless(ones, []float64{9}), nil))
	first := trace.Theta.At(0, 0)
	last := trace.Vartheta.At(49, 0)
	if first != 1 || last != 2 {
		t.Errorf("θ starts at %v and ϑ ends at %v, want 1 and 2", first, last)
	}
}

func TestMeaninglessGuardsAreRefused(t *testing.T) {
	if _, err := ht.Robust(make(lastOutput, 1), ht.Robustness{}); err == nil {
		t.Error("a tuner without Adjust was guarded")
	}
	meaningless := []ht.Robustness{
		{Leakage: 1},
		{Leakage: math.NaN()},
		{DeadZone: -1},
		{Lower: []float64{2}, Upper: []float64{1}},
	}
	for _, guards := range meaningless {
		_, err := ht.Robust(must(ht.NewNGD(1, 1)), guards)
		if !errors.Is(err, ht.ErrGain) {
			t.Errorf("%+v: got %v", guards, err)
		}
	}
}
