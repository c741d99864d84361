package ht_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
)

// lastOutput is a user's tuner that hands out its live state.
type lastOutput []float64

func (t lastOutput) Theta() []float64 { return t }
func (t lastOutput) Step(_ []float64, y float64) (float64, error) {
	e := t[0] - y
	t[0] = y
	return e, nil
}

func TestRunTracesAUsersTuner(t *testing.T) {
	trace := must(ht.Run(lastOutput{0}, ht.Samples(mat.NewDense(3, 1, nil), []float64{5, 7, 9}), []float64{7}))
	if !slices.Equal(mat.Col(nil, 0, trace.Theta), []float64{0, 5, 7}) || !slices.Equal(trace.ParamError, []float64{7, 2, 0}) || trace.Vartheta != nil {
		t.Errorf("got %+v", trace)
	}
}

func TestRunKeepsTheTraceUpToARefusal(t *testing.T) {
	trace, err := ht.Run(must(ht.NewHB(1, 1, 1)), ht.Samples(mat.NewDense(5, 1, nil), []float64{1, 2}), nil)
	if !errors.Is(err, ht.ErrNotFinite) || !strings.Contains(err.Error(), "sample 3") || trace.Vartheta.RawMatrix().Rows != 2 {
		t.Errorf("got %v and %+v", err, trace)
	}
}

func TestSweepLayoutErrorsAndCancellation(t *testing.T) {
	xs, ys := []float64{1, 2, 3}, []float64{10, 20}
	for _, workers := range []int{1, 5} {
		got := must(ht.Sweep(t.Context(), xs, ys, func(x, y float64) (float64, error) { return x + y, nil }, ht.Workers(workers)))
		if !mat.Equal(got, mat.NewDense(2, 3, []float64{11, 12, 13, 21, 22, 23})) {
			t.Errorf("got %v", got)
		}
		_, err := ht.Sweep(t.Context(), []float64{1, -1, -2}, ys, finalError(ht.Noiseless(ht.Tabulate(2, figure2), thetaStar)), ht.Workers(workers))
		if !errors.Is(err, ht.ErrGain) || !strings.HasPrefix(err.Error(), "at (-1, 10)") {
			t.Errorf("got %v", err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	var calls atomic.Int32
	_, err := ht.Sweep(ctx, xs, ys, func(_, _ float64) (float64, error) { calls.Add(1); cancel(); return 0, nil }, ht.Workers(2))
	if !errors.Is(err, context.Canceled) || calls.Load() > 2 {
		t.Errorf("got %v after %d calls", err, calls.Load())
	}
}

func TestMonteCarloDependsOnTheSeedAlone(t *testing.T) {
	study := func(seed uint64, workers int) *mat.Dense {
		return must(ht.MonteCarlo(t.Context(), 4000, seed, func(rng *rand.Rand) ([]float64, error) { return normal(rng, 2), nil }, ht.Workers(workers)))
	}
	runs := study(1, 1)
	if !mat.Equal(runs, study(1, 7)) || mat.Equal(runs, study(2, 1)) {
		t.Error("the result should follow the seed and not the workers")
	}
	for _, q := range ht.Quantile(runs, 0.8413) { // one standard deviation
		if q < 0.92 || q > 1.08 {
			t.Errorf("quantile %v, want about 1", q)
		}
	}
}
