package narx_test

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

// A PI loop holds the plant at a set-point, which teaches little. Then a small test
// signal is added to the input, and the identifier finds the plant.
func ExampleOnline() {
	terms := must(narx.Structure{NA: 2, NB: 2}.Terms())
	truth := must(narx.NewModel(narx.Equation{Terms: terms, Theta: []float64{-1.2, 0.5, 0.5, 0.2}}))
	plant := must(narx.NewPlant(truth, narx.Noise{Equation: 0.001, Seed: 1}))
	online := must(narx.NewOnline(terms, narx.OnlineOptions{}))

	const setPoint, kp, ki = 5, 0.1, 0.05
	quiet := make([]float64, 500)
	excited := signal.PRBS(1000, 1, 1)
	var integral float64
	for _, testSignal := range [][]float64{quiet, excited} {
		for _, dither := range testSignal {
			y := must(plant.Output())[0]
			integral += ki * (setPoint - y)
			u := []float64{kp*(setPoint-y) + integral + dither}
			must(plant.Step(u))
			must(online.Step(u, y))
		}
		fmt.Println("exciting:", online.Exciting())
	}
	fmt.Printf("θ = %.2f\n", online.Theta())
	// Output:
	// exciting: false
	// exciting: true
	// θ = [-1.20 0.50 0.50 0.20]
}

// A self-tuning regulator chooses the input for which its estimate predicts the
// reference. The plant is y[k] = −a·y[k−1] + b·u[k], where u[k] is the input that is
// applied just before y[k] is measured. It changes half-way.
func ExampleOnline_selfTuningRegulator() {
	terms := []narx.Term{narx.Linear(narx.Y(1)), narx.Linear(narx.U(0))}
	truth := must(narx.NewModel(narx.Equation{Terms: terms, Theta: []float64{-0.9, 0.5}}))
	plant := must(narx.NewPlant(truth, narx.Noise{Equation: 0.001, Seed: 1}))
	online := must(narx.NewOnline(terms, narx.OnlineOptions{
		Start: []float64{0, 1},
		Lower: []float64{math.Inf(-1), 0.1}, // the control law divides by b
	}))

	for k, reference := range signal.Steps(2000, 20, 1, -1) {
		if k == 1000 {
			if err := plant.SetTheta([]float64{-0.6, 0.8}); err != nil {
				panic(err)
			}
		}
		unforced := must(online.Predict([]float64{0}))[0]
		b := online.Theta()[1]
		u := []float64{(reference - unforced) / b}
		y := must(plant.Step(u))[0]
		must(online.Step(u, y))
		if k%1000 == 999 {
			fmt.Printf("reference %.2f, y %.2f, θ %.2f\n", reference, y, online.Theta())
		}
	}
	// Output:
	// reference -1.00, y -1.00, θ [-0.90 0.50]
	// reference -1.00, y -1.00, θ [-0.60 0.80]
}

func ExamplePlant() {
	// y[k] = 0.5y[k−1] + u[k−1]
	terms := must(narx.Structure{NA: 1, NB: 1}.Terms())
	model := must(narx.NewModel(narx.Equation{Terms: terms, Theta: []float64{-0.5, 1}}))
	plant := must(narx.NewPlant(model, narx.Noise{}))
	for range 4 {
		fmt.Println(must(plant.Step([]float64{1})))
	}
	// Output:
	// [0]
	// [1]
	// [1.5]
	// [1.75]
}

func ExampleWhitening() {
	// The third column is the sum of the others.
	phi := mat.NewDense(4, 3, []float64{
		1, 100, 101,
		2, -100, -98,
		3, 300, 303,
		4, 0, 4,
	})
	white := must(narx.NewWhitening(phi))
	z := white.Apply(phi)
	meanSquare := mat.Dot(z.ColView(0), z.ColView(0)) / 4
	fmt.Printf("%d directions, mean square %.3f\n", white.Rank(), meanSquare)
	// Output: 2 directions, mean square 1.000
}
