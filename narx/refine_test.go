package narx_test

import (
	"math/cmplx"
	"sync/atomic"
	"testing"

	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

// bentAndDrifting is a plant that no linear model fits, with a slow disturbance. A single
// run with many lags can spend them on the accidents of its start.
func bentAndDrifting(seed uint64) narx.Data {
	const n = 600
	input := signal.RandomSteps(n, 1, seed)
	output := filtered(input, 0.3, 1, 0.7)
	drift := filtered(sensed(make([]float64, n), 0.03, seed), 1, 0, 0.95)
	for k, x := range output {
		output[k] += 0.4*x*x + drift[k]
	}
	return narx.SISO(input, output)
}

func TestRefinementDoesNoHarmWithManyLags(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	terms := must(narx.Structure{NA: 10, NB: 10, Constant: true}.Terms())
	for seed := range uint64(8) {
		d := bentAndDrifting(seed)
		fresh := bentAndDrifting(seed + 50)
		start := must(narx.Fit(terms, leastSquares, d)).Model
		refined := must(narx.Refine(start, narx.RefineOptions{}, d))
		before := freeRun(start, fresh).RMSE
		after := freeRun(refined, fresh).RMSE
		radius := cmplx.Abs(must(refined.Poles())[0])
		if after > 1.1*before || radius > 1 {
			t.Errorf("seed %d: from %.3g to %.3g, with a pole of %.4f", seed, before, after, radius)
		}
	}
}

func TestAPanicInACustomTermReachesTheCallerOfRefine(t *testing.T) {
	// Cross-validation calls the term on other goroutines, once each fold has its start.
	var calls atomic.Int64
	const callsBeforeTheWorkers = 3000
	fragile := narx.Custom("fragile", func(x ...float64) float64 {
		if calls.Add(1) > callsBeforeTheWorkers {
			panic("out of range")
		}
		return x[0]
	}, u(3))
	m := model([]narx.Term{narx.Linear(y(1)), fragile}, -0.5, 0.5)
	d := experiment(200, narx.Noise{Measurement: 0.1, Seed: 1})
	defer func() {
		if value := recover(); value != "out of range" {
			t.Errorf("recovered %v, want the term's own panic", value)
		}
	}()
	_, err := narx.Refine(m, narx.RefineOptions{}, d)
	t.Errorf("Refine returned, with the error %v", err)
}
