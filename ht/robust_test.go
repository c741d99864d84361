package ht_test

import (
	"errors"
	"math"
	"strings"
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

func TestGuardsMustFitTheTuner(t *testing.T) {
	cases := []struct {
		guards ht.Robustness
		want   error
	}{
		{guards: ht.Robustness{Leakage: -0.1}, want: ht.ErrGain},
		{guards: ht.Robustness{Prior: []float64{1, 2}}, want: ht.ErrLength},
		{guards: ht.Robustness{Lower: []float64{1, 2}}, want: ht.ErrLength},
		{guards: ht.Robustness{Upper: []float64{1, 2}}, want: ht.ErrLength},
		{guards: ht.Robustness{Prior: []float64{math.Inf(1)}}, want: ht.ErrNotFinite},
		{guards: ht.Robustness{Lower: []float64{math.Inf(1)}}, want: ht.ErrNotFinite},
		{guards: ht.Robustness{Upper: []float64{math.Inf(-1)}}, want: ht.ErrNotFinite},
	}
	for _, c := range cases {
		if _, err := ht.Robust(must(ht.NewNGD(1, 1)), c.guards); !errors.Is(err, c.want) {
			t.Errorf("%+v: got %v, want %v", c.guards, err, c.want)
		}
	}
}

// offering is a tuner of one parameter whose Adjust offers the given estimates.
type offering struct {
	lastOutput
	estimates [][]float64
}

func (o offering) Adjust(change func([]float64)) {
	for _, estimate := range o.estimates {
		change(estimate)
	}
}

func TestAFaultyAdjustIsRefused(t *testing.T) {
	for want, estimates := range map[string][][]float64{
		"offers no estimate":     nil,
		"has 2 elements, want 1": {{0}, {0, 0}},
	} {
		tuner := offering{lastOutput: lastOutput{0}, estimates: estimates}
		_, err := ht.Robust(tuner, ht.Robustness{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
