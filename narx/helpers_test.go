package narx_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var (
	y, u = narx.Y, narx.U

	leastSquares = narx.FitOptions{LeastSquares: true}

	// y[k] = 0.9y[k−1] − 0.4y[k−2] + 0.5u[k−3] + 0.2u[k−3]² − 0.1y[k−1]u[k−3]
	plantTerms = []narx.Term{narx.Linear(y(1)), narx.Linear(y(2)), narx.Linear(u(3)), narx.Product(u(3), u(3)), narx.Product(y(1), u(3))}
	plantTheta = []float64{-0.9, 0.4, 0.5, 0.2, -0.1}
	plant      = model(plantTerms, plantTheta...)
)

func model(terms []narx.Term, theta ...float64) *narx.Model {
	return must(narx.NewModel(narx.Equation{Terms: terms, Theta: theta}))
}

func experiment(n int, noise narx.Noise) narx.Data {
	return must(plant.Generate(noise, signal.RandomSteps(n, 2, noise.Seed)))
}

func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func freeRun(m *narx.Model, d narx.Data) narx.Score {
	return must(narx.NewScore(d.Y[0], must(m.Simulate(d))[0], m.Lag()))
}
