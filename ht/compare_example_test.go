package ht_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/viz"
)

// signError is a law of our own: θ ← θ − μ·sign(e)·φ.
type signError struct{ theta []float64 }

func (t signError) Theta() []float64 { return t.theta }

func (t signError) Step(phi []float64, y float64) (float64, error) {
	const mu = 0.005
	e := floats.Dot(phi, t.theta) - y
	floats.AddScaled(t.theta, -math.Copysign(mu, e), phi)
	return e, nil
}

func newSignError(n int) (ht.Tuner, error) { return signError{theta: make([]float64, n)}, nil }

// A law of one's own and three rivals track a filter whose three taps drift.
func ExampleCompare() {
	experiment := ht.Experiment{
		Runs: 200, Steps: 2000, From: 1001, Seed: 1,
		ThetaStar: []float64{1, -0.5, 0.2}, Drift: 0.005, Noise: 0.1,
		Draw: func(s *ht.Sample, rng *rand.Rand) { // the last three values of a slow input
			s.Phi = []float64{0.9*s.Phi[0] + rng.NormFloat64(), s.Phi[0], s.Phi[1]}
		},
	}
	result, err := ht.Compare(context.Background(), experiment, []ht.Contender{
		{Name: "NGD", New: ht.Spec{Law: ht.LawNGD, Alpha: 0.3}.New},
		{Name: "HB", New: ht.Spec{Law: ht.LawHB, Beta: 0.5, Gamma: 0.3}.New},
		{Name: "Kalman", New: ht.Spec{Law: ht.LawKalman, Drift: 0.05, Covariance: 100}.New},
		{Name: "sign-error", New: newSignError},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result)

	plot := viz.NewPlot("Tracking", "k", "RMS ‖θ − θ*‖").LogY().LearningCurves(result.ParamError...)
	folder, err := os.MkdirTemp("", "tracking")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)
	for _, name := range []string{"tracking.pdf", "tracking.csv"} {
		if err := plot.Save(filepath.Join(folder, name)); err != nil {
			fmt.Println(err)
		}
	}
	// Output:
	// 200 runs, samples 1001 to 2000, ± one standard error
	// tuner       RMS ‖θ − θ*‖       ratio to NGD       RMS prediction error
	// NGD         0.04851 ± 0.00037  1                  0.11744 ± 0.00023
	// HB          0.04954 ± 0.00038  1.02128 ± 0.00054  0.12186 ± 0.00027
	// Kalman      0.04092 ± 0.00024  0.8435 ± 0.0048    0.11347 ± 0.00019
	// sign-error  0.05352 ± 0.00050  1.1033 ± 0.0084    0.14264 ± 0.00058
}
