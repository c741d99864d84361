package ht_test

import (
	"errors"
	"math"
	"testing"

	"github.com/hotune/hotune/ht"
)

func TestGuardsReachTheirClosedForms(t *testing.T) {
	// NGD with α = 1 on φ = 1, y = 8 halves its error: θ = 4, 6, 7, 7.5, …
	for name, c := range map[string]struct {
		guards ht.Robustness
		want   float64
	}{
		"dead zone":  {ht.Robustness{DeadZone: 1.5}, 7},
		"projection": {ht.Robustness{Upper: []float64{5}}, 5},
		"leakage":    {ht.Robustness{Leakage: 0.5, Prior: []float64{2}}, 4}, // θ = (θ/2 + 4)/2 + 1
	} {
		tuner := must(ht.Robust(must(ht.NewNGD(1, 1)), c.guards))
		for range 100 {
			must(tuner.Step([]float64{1}, 8))
		}
		if got := tuner.Theta()[0]; math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%s: θ = %v, want %v", name, got, c.want)
		}
	}
}

func TestProjectionHoldsBothStates(t *testing.T) {
	tuner := must(ht.Robust(must(ht.NewHB(1, 0.5, 0.5)), ht.Robustness{Lower: []float64{1}, Upper: []float64{2}}))
	trace := must(ht.Run(tuner, ht.Noiseless(ht.Tabulate(50, func(int) []float64 { return []float64{1} }), []float64{9}), nil))
	if first, last := trace.Theta.At(0, 0), trace.Vartheta.At(49, 0); first != 1 || last != 2 {
		t.Errorf("θ starts at %v and ϑ ends at %v, want 1 and 2", first, last)
	}
}

func TestMeaninglessGuardsAreRefused(t *testing.T) {
	if _, err := ht.Robust(lastOutput{0}, ht.Robustness{}); err == nil {
		t.Error("a tuner without Adjust was guarded")
	}
	for _, guards := range []ht.Robustness{{Leakage: 1}, {DeadZone: -1}, {Lower: []float64{2}, Upper: []float64{1}}} {
		if _, err := ht.Robust(must(ht.NewNGD(1, 1)), guards); !errors.Is(err, ht.ErrGain) {
			t.Errorf("%+v: got %v", guards, err)
		}
	}
}
