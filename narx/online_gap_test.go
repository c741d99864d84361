package narx_test

import (
	"errors"
	"math"
	"testing"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
)

// The plant is y[k] = 0.5·y[k−1] + 2·u[k−1], and the start is right.
func TestAGapIsBridgedWithThePrediction(t *testing.T) {
	for _, raw := range []bool{false, true} {
		options := narx.OnlineOptions{Start: []float64{-0.5, 2}, Raw: raw}
		online := must(narx.NewOnline(lagOne, options))
		expect := func(what string, want float64) {
			t.Helper()
			near(t, what, must(online.Predict([]float64{0})), []float64{want}, 1e-12)
		}
		refuse := func(input, output float64) {
			t.Helper()
			if _, err := online.Step([]float64{input}, output); !errors.Is(err, ht.ErrNotFinite) {
				t.Fatalf("got %v", err)
			}
		}
		must(online.Step([]float64{3}, 8))
		expect("before the gap", 10)
		online.Gap()
		expect("with the input held", 0.5*10+2*3)

		refuse(-1, math.NaN())
		expect("after a refusal", 11)
		online.Gap()
		expect("with the refused sample's input", 0.5*11-2)

		refuse(math.Inf(1), 40)
		online.Gap()
		expect("with the refused sample's output", 0.5*40-2)
		online.Gap()
		expect("in a further gap", 0.5*18-2)

		// The next row's lags are guesses, so its large error teaches nothing.
		near(t, "e", []float64{must(online.Step([]float64{1}, 100))}, []float64{7 - 100}, 1e-12)
		near(t, "θ", online.Theta(), options.Start, 0)
		must(online.Step([]float64{1}, 0))
		must(online.Step([]float64{1}, 0))
		if online.Theta()[0] == options.Start[0] {
			t.Error("nothing is learnt after the gap")
		}
	}
}

func TestTheRegulatorHoldsItsLevelThroughGaps(t *testing.T) {
	for _, inputIsKnown := range []bool{false, true} {
		options := narx.OnlineOptions{Start: []float64{0, 1}, Lower: []float64{noFloor, 0.1}}
		online := must(narx.NewOnline(firstOrder, options))
		noise := narx.Noise{Equation: 0.01, Seed: 1}
		plant := must(narx.NewPlant(model(firstOrder, -0.9, 0.5), noise))
		for k := range 2000 {
			reference := float64(50 + k/20%2)
			unforced := must(online.Predict([]float64{0}))[0]
			inputs := []float64{(reference - unforced) / online.Theta()[1]}
			output := must(plant.Step(inputs))[0]
			if k > 100 && math.Abs(output-reference) > 0.2 {
				t.Fatalf("y[%d] is %v", k, output)
			}
			// Holding the input is right only between the steps of the reference.
			if inputIsKnown && k%7 == 6 {
				output = math.NaN()
			} else if k%20 == 10 {
				online.Gap()
				continue
			}
			if _, err := online.Step(inputs, output); err != nil {
				online.Gap()
			}
		}
	}
}

// A lost y passes its noise of 0.05 on to the next two errors, times 1.5 and 0.7.
func TestLostOutputsHardlyRaiseTheError(t *testing.T) {
	p := newOpenLoop(1)
	online := must(narx.NewOnline(twoLags, narx.OnlineOptions{}))
	p.run(online, 200)
	var squares, count float64
	for range 5000 {
		inputs, output := p.next()
		if p.rng.IntN(20) == 0 {
			output = math.NaN()
		}
		e, err := online.Step(inputs, output)
		if err != nil {
			online.Gap()
			continue
		}
		squares += e * e
		count++
	}
	checkWithin(t, "the one-step error", math.Sqrt(squares/count), 0.058)
	checkWithin(t, "the error of θ", p.run(online, 1), 0.03)
}

func TestALongGapInAnUnstableModelDoesNotOverflow(t *testing.T) {
	online := must(narx.NewOnline(lagOne, narx.OnlineOptions{Start: []float64{-10, 1}}))
	must(online.Step([]float64{1}, 1))
	for range 400 {
		online.Gap()
	}
	must(online.Step([]float64{1}, 1))
	near(t, "ŷ", must(online.Predict([]float64{0})), []float64{11}, 0)
}
