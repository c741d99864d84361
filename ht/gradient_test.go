package ht_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
)

// differentiate returns the gradient by central differences. The costs here are
// quadratic, so a long step adds no error and keeps rounding small.
func differentiate(cost func(x []float64) float64, at []float64) []float64 {
	return fd.Gradient(nil, cost, at, &fd.Settings{Formula: fd.Central, Step: 0.1})
}

func square(x float64) float64 { return x * x }

func TestLawsFollowTheFiniteDifferenceGradient(t *testing.T) {
	rng := ht.NewRand(16)
	for _, n := range []int{1, 3, 21} {
		for _, law := range gradientLaws {
			spec := ht.Spec{Law: law, Alpha: 0.7, Beta: 0.3, Gamma: 0.6}
			theta := normal(rng, n)
			second := normal(rng, n)
			tuner := must(spec.NewFrom(n, ht.WithTheta(theta), ht.WithVartheta(second)))
			for range 5 {
				phi := normal(rng, n)
				y := rng.NormFloat64()
				loss := func(x []float64) float64 { return square(floats.Dot(phi, x)-y) / 2 }
				gradient := func(at []float64) []float64 { return differentiate(loss, at) }
				theta, second = printedStep(spec, theta, second, phi, gradient)
				must(tuner.Step(phi, y))
			}
			if !floats.EqualApprox(tuner.Theta(), theta, 1e-11) {
				t.Errorf("%v, n = %d: θ = %v, want %v", spec, n, tuner.Theta(), theta)
			}
		}
	}
}

func TestRLSWithLeakageEndsWhereItsCostHasNoSlope(t *testing.T) {
	const (
		rows       = 30
		forgetting = 0.9
		covariance = 50
	)
	rng := ht.NewRand(17)
	phi := mat.NewDense(rows, 3, normal(rng, 3*rows))
	y := normal(rng, rows)
	prior := []float64{1, -2, 3}
	for _, leakage := range []float64{0, 0.2} {
		cost := func(theta []float64) float64 {
			sum := floats.Dot(theta, theta) / covariance
			for k := range rows {
				row := phi.RawRowView(k)
				sum = forgetting*sum + square(floats.Dot(row, theta)-y[k])
				for i, p := range row {
					sum += leakage * square(p*(theta[i]-prior[i]))
				}
			}
			return sum
		}
		guards := ht.Robustness{Leakage: leakage, Prior: prior}
		tuner := must(ht.Robust(must(ht.NewRLS(3, forgetting, covariance)), guards))
		feed(t, tuner, ht.Samples(phi, y))
		slope := differentiate(cost, tuner.Theta())
		if !near(floats.Norm(slope, math.Inf(1)), 0, 1e-10) {
			t.Errorf("σ = %v: the slope at θ is %v", leakage, slope)
		}
	}
}

// A step minimises ‖θ − θ_before‖², weighted by the past information, plus the new
// squared error. At a minimum within bounds, the slope of that cost is zero in each
// free parameter, and the cost falls only outwards in each bound one.
func TestProjectedRLSMeetsTheOptimalityConditions(t *testing.T) {
	rng := ht.NewRand(14)
	for trial := range 300 {
		n := 1 + trial%7
		guards := ht.Robustness{
			Lower: slices.Repeat([]float64{-0.3}, n),
			Upper: slices.Repeat([]float64{0.4}, n),
		}
		tuner := must(ht.Robust(must(ht.NewRLS(n, 1, 1)), guards))
		information := mat.NewSymDense(n, nil)
		for i := range n {
			information.SetSym(i, i, 1)
		}
		for range 10 {
			phi := normal(rng, n)
			floats.AddConst(3*rng.NormFloat64(), phi)
			y := 10 * rng.NormFloat64()
			before := tuner.Theta()
			must(tuner.Step(phi, y))
			theta := tuner.Theta()

			cost := func(x []float64) float64 {
				change := mat.NewVecDense(n, plus(x, -1, before))
				return mat.Inner(change, information, change) + square(floats.Dot(phi, x)-y)
			}
			for i, slope := range differentiate(cost, theta) {
				shouldRise := slope < -1e-8 && theta[i] < 0.4
				shouldFall := slope > 1e-8 && theta[i] > -0.3
				if shouldRise || shouldFall || !near(theta[i], 0.05, 0.35+1e-15) {
					t.Fatalf("trial %d: θ[%d] = %v has the slope %v", trial, i, theta[i], slope)
				}
			}
			information.SymRankOne(information, 1, mat.NewVecDense(n, phi))
		}
	}
}
