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
	y = narx.Y
	u = narx.U

	leastSquares = narx.FitOptions{LeastSquares: true}

	// y[k] = 0.9y[k−1] − 0.4y[k−2] + 0.5u[k−3] + 0.2u[k−3]² − 0.1y[k−1]u[k−3]
	plantTerms = []narx.Term{
		narx.Linear(y(1)),
		narx.Linear(y(2)),
		narx.Linear(u(3)),
		narx.Product(u(3), u(3)),
		narx.Product(y(1), u(3)),
	}
	plantTheta = []float64{-0.9, 0.4, 0.5, 0.2, -0.1}
	plant      = model(plantTerms, plantTheta...)
)

// model returns the model of one equation.
func model(terms []narx.Term, theta ...float64) *narx.Model {
	return must(narx.NewModel(narx.Equation{Terms: terms, Theta: theta}))
}

// experiment returns n samples of the plant under random steps.
func experiment(n int, noise narx.Noise) narx.Data {
	input := signal.RandomSteps(n, 2, noise.Seed)
	return must(plant.Generate(noise, input))
}

// timeSeries returns data with one output and no input.
func timeSeries(samples ...float64) narx.Data {
	return narx.Data{Y: [][]float64{samples}}
}

// fittedTheta returns the θ that Fit finds for the first output.
func fittedTheta(terms []narx.Term, options narx.FitOptions, data ...narx.Data) []float64 {
	result := must(narx.Fit(terms, options, data...))
	return result.Model.Equations[0].Theta
}

func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

// freeRun scores the model's simulation of the first output.
func freeRun(m *narx.Model, d narx.Data) narx.Score {
	simulated := must(m.Simulate(d))
	return must(narx.NewScore(d.Y[0], simulated[0], m.Lag()))
}

// skipIfShort leaves a slow test out of the quick run.
func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("slow: it runs without -short")
	}
}
