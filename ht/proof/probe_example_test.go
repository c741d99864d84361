package proof_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof"
)

// lms is the least-mean-squares law, θ ← θ − μ·e·φ, which package ht does not have.
type lms struct{ theta []float64 }

func (t lms) Theta() []float64 { return t.theta }

func (t lms) Step(phi []float64, y float64) (float64, error) {
	const mu = 0.05
	e := floats.Dot(phi, t.theta) - y
	floats.AddScaled(t.theta, -mu*e, phi)
	return e, nil
}

func ExampleProbe() {
	phi := ht.Tabulate(200, func(k int) []float64 {
		return []float64{1, 2 * math.Sin(float64(k))}
	})
	newLMS := func(n int) (ht.Tuner, error) { return lms{theta: make([]float64, n)}, nil }
	response, err := proof.Probe(context.Background(), newLMS, phi, proof.ProbeOptions{Drift: 0.05})
	if err != nil {
		log.Fatal(err)
	}
	floor, err := proof.TrackingError(ht.Spec{Law: ht.LawKalman, Drift: 0.05}, phi, 0.05)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("rate %.3f, noise gain %.3f\n", response.Decay.Rate, response.Noise)
	fmt.Printf("tracking error %.3f, against the Kalman filter's %.3f\n", response.Tracking, floor)
	// Output:
	// rate 0.108, noise gain 0.231
	// tracking error 0.299, against the Kalman filter's 0.288
}
