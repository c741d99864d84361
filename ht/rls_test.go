package ht_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
)

// weightedLeastSquares minimises λᵏ‖θ − θ₀‖²/p₀ + Σᵢ λᵏ⁻ⁱ(φᵢᵀθ − yᵢ)² in one solve.
func weightedLeastSquares(s ht.Spec, start []float64, phi *mat.Dense, y []float64) []float64 {
	rows, n := phi.Dims()
	a := mat.NewDense(rows+n, n, nil)
	b := mat.NewVecDense(rows+n, nil)
	for i := range rows {
		weight := math.Pow(s.Forgetting, float64(rows-1-i)/2)
		floats.ScaleTo(a.RawRowView(i), weight, phi.RawRowView(i))
		b.SetVec(i, weight*y[i])
	}
	priorWeight := math.Sqrt(math.Pow(s.Forgetting, float64(rows)) / s.Covariance)
	for i := range n {
		a.Set(rows+i, i, priorWeight)
		b.SetVec(rows+i, priorWeight*start[i])
	}
	var theta mat.VecDense
	if err := theta.SolveVec(a, b); err != nil {
		panic(err)
	}
	return theta.RawVector().Data
}

func feed(t *testing.T, tuner ht.Tuner, samples ht.Stream) {
	t.Helper()
	if err := ht.Feed(tuner, samples); err != nil {
		t.Fatal(err)
	}
}

func TestRLSSolvesWeightedLeastSquares(t *testing.T) {
	const (
		n    = 5
		rows = 60
	)
	rng := ht.NewRand(2)
	for _, forgetting := range []float64{1, 0.99, 0.8} {
		spec := ht.Spec{Law: ht.LawRLS, Forgetting: forgetting, Covariance: 10}
		start := normal(rng, n)
		phi := mat.NewDense(rows, n, normal(rng, rows*n))
		y := normal(rng, rows)
		tuner := must(spec.NewFrom(n, ht.WithTheta(start)))
		feed(t, tuner, ht.Samples(phi, y))
		want := weightedLeastSquares(spec, start, phi, y)
		if !floats.EqualApprox(tuner.Theta(), want, 1e-10) {
			t.Errorf("λ = %v: got %v, want %v", forgetting, tuner.Theta(), want)
		}
	}
}

func TestRLSSurvivesLostExcitation(t *testing.T) {
	rng := ht.NewRand(3)
	tuner := must(ht.NewRLS(3, 0.9, 1e3))
	for range 50000 {
		u := rng.NormFloat64()
		must(tuner.Step([]float64{u, 0.3 * u, 0}, u+0.01*rng.NormFloat64()))
	}
	size := floats.Norm(tuner.Theta(), 2)
	if size > 5 {
		t.Errorf("‖θ‖ wound up to %g", size)
	}
	feed(t, tuner, figure2Samples(400))
	if !floats.EqualApprox(tuner.Theta(), thetaStar, 1e-8) {
		t.Errorf("after excitation returned θ = %v", tuner.Theta())
	}
}
