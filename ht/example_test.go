package ht_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
)

// Learn three parameters from the regressors of the paper's Figure 2.
func Example() {
	truth := []float64{20, -3, 1}
	phi := ht.Tabulate(1000, func(k int) []float64 {
		return []float64{1, 2 * math.Sin(float64(k)), 2 * math.Sin(2*float64(k))}
	})
	tuner, err := ht.NewHB(3, 0.5, 0.0938)
	if err != nil {
		log.Fatal(err)
	}
	trace, err := ht.Run(tuner, ht.Noiseless(phi, truth), truth)
	if err != nil {
		log.Fatal(err)
	}
	updates := trace.UpdatesUntil(1e-6)
	fmt.Printf("θ = %.4f, within 1e-6 after %d updates\n", tuner.Theta(), updates)
	// Output: θ = [20.0000 -3.0000 1.0000], within 1e-6 after 853 updates
}

// Step a tuner yourself when the samples arrive one at a time. A bad sample is
// refused and changes nothing.
func ExampleNGD_Step() {
	tuner, err := ht.NewNGD(1, 1)
	if err != nil {
		log.Fatal(err)
	}
	for _, y := range []float64{8, 8, math.NaN(), 8} {
		e, err := tuner.Step([]float64{1}, y)
		if errors.Is(err, ht.ErrNotFinite) {
			fmt.Println("skipped:", err)
			continue
		}
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("e = %g, θ = %g\n", e, tuner.Theta())
	}
	// Output:
	// e = -8, θ = [4]
	// e = -4, θ = [6]
	// skipped: y is NaN: not a finite number
	// e = -2, θ = [7]
}

// Fit the line y = 1 + 2x to three points.
func ExampleFeed() {
	phi := mat.NewDense(3, 2, []float64{
		1, 0,
		1, 1,
		1, 2,
	})
	y := []float64{1, 3, 5}
	tuner, err := ht.Default(ht.LawRLS).New(2)
	if err != nil {
		log.Fatal(err)
	}
	if err := ht.Feed(tuner, ht.Samples(phi, y)); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", tuner.Theta())
	// Output: [1.000 2.000]
}

// Keep an estimate within known bounds, whatever the data say.
func ExampleRobust() {
	law, err := ht.NewHB(1, 0.5, 0.09)
	if err != nil {
		log.Fatal(err)
	}
	tuner, err := ht.Robust(law, ht.Robustness{Lower: []float64{0.1}, Upper: []float64{10}})
	if err != nil {
		log.Fatal(err)
	}
	for range 100 {
		if _, err := tuner.Step([]float64{1}, -2); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(tuner.Theta())
	// Output: [0.1]
}

// Map NGD's error over its step size and the size of the regressor. One step
// from θ = 0 towards θ* = 1 leaves the error 1 − αφ²/(1 + φ²).
func ExampleSweep() {
	alphas := []float64{0.5, 1}
	sizes := []float64{1, 3}
	errorAfterOneStep := func(alpha, size float64) (float64, error) {
		tuner, err := ht.NewNGD(1, alpha)
		if err != nil {
			return 0, err
		}
		if _, err := tuner.Step([]float64{size}, size); err != nil {
			return 0, err
		}
		return 1 - tuner.Theta()[0], nil
	}
	grid, err := ht.Sweep(context.Background(), alphas, sizes, errorAfterOneStep)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", mat.Formatted(grid))
	// Output:
	// ⎡0.75  0.50⎤
	// ⎣0.55  0.10⎦
}

// Find how widely an estimate of θ* = 2 scatters after 100 samples with unit noise.
func ExampleMonteCarlo() {
	trial := func(rng *rand.Rand) ([]float64, error) {
		tuner, err := ht.Default(ht.LawRLS).New(1)
		if err != nil {
			return nil, err
		}
		for range 100 {
			if _, err := tuner.Step([]float64{1}, 2+rng.NormFloat64()); err != nil {
				return nil, err
			}
		}
		return tuner.Theta(), nil
	}
	const seed = 1
	runs, err := ht.MonteCarlo(context.Background(), 1000, seed, trial)
	if err != nil {
		log.Fatal(err)
	}
	low := ht.Quantile(runs, 0.025)[0]
	high := ht.Quantile(runs, 0.975)[0]
	fmt.Printf("95%% lie between %.1f and %.1f\n", low, high)
	// Output: 95% lie between 1.8 and 2.2
}

// Store a tuner, and carry on from where it stopped.
func ExampleMarshal() {
	tuner, err := ht.NewNGD(1, 1, ht.WithTheta([]float64{4}))
	if err != nil {
		log.Fatal(err)
	}
	state, err := ht.Marshal(tuner)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(string(state))

	resumed, err := ht.Unmarshal(state)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := resumed.Step([]float64{1}, 8); err != nil {
		log.Fatal(err)
	}
	fmt.Println(resumed.Theta())
	// Output:
	// {"format":"hotune-tuner","version":1,"law":"ngd","alpha":1,"theta":[4]}
	// [6]
}
