package narx_test

import (
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"

	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

func Example() {
	structure := narx.Structure{NA: 1, NB: 1, Extra: []narx.Term{narx.Abs(narx.U(1))}}
	terms, err := structure.Terms()
	if err != nil {
		log.Fatal(err)
	}
	plant, err := narx.NewModel(narx.Equation{Terms: terms, Theta: []float64{-0.8, 2, 0.5}})
	if err != nil {
		log.Fatal(err)
	}
	data, err := plant.Generate(narx.Noise{}, signal.RandomSteps(500, 3, 1))
	if err != nil {
		log.Fatal(err)
	}

	result, err := narx.Fit(terms, narx.FitOptions{}, data) // HB on whitened regressors
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Model)
	// Output:
	// y[k] = 0.8 * y[k-1]
	//      + 2 * u[k-1]
	//      + 0.5 * abs(u[k-1])
}

// heater returns the plant y[k] = 0.8·y[k−1] + 0.5·u[k−2].
func heater() *narx.Model {
	m, err := narx.NewModel(narx.Equation{
		Terms: []narx.Term{narx.Linear(narx.Y(1)), narx.Linear(narx.U(2))},
		Theta: []float64{-0.8, 0.5}, // the first term is −y[k−1]
	})
	if err != nil {
		log.Fatal(err)
	}
	return m
}

// heaterData returns the heater's response to random steps.
func heaterData(samples int, noise narx.Noise) narx.Data {
	data, err := heater().Generate(noise, signal.RandomSteps(samples, 3, 1))
	if err != nil {
		log.Fatal(err)
	}
	return data
}

func ExampleStructure_Terms() {
	terms, err := narx.Structure{NA: 1, NB: 1, Delay: 1, Degree: 2, Constant: true}.Terms()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(terms)
	// Output: [-y[k-1] u[k-2] y[k-1]^2 y[k-1]*u[k-2] u[k-2]^2 1]
}

func ExampleFit() {
	data := narx.SISO(
		[]float64{1, 0, 0, 1, 1, 0},
		[]float64{0, 2, 1, 0.5, 2.25, 3.125},
	)
	terms := []narx.Term{narx.Linear(narx.Y(1)), narx.Linear(narx.U(1))}
	result, err := narx.Fit(terms, narx.FitOptions{LeastSquares: true}, data)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Model)
	// Output:
	// y[k] = 0.5 * y[k-1]
	//      + 2 * u[k-1]
}

func ExampleSelect() {
	candidates, err := narx.Structure{NA: 3, NB: 3, Degree: 2, Constant: true}.Terms()
	if err != nil {
		log.Fatal(err)
	}
	data := heaterData(1000, narx.Noise{Equation: 0.05, Seed: 1})
	selection, err := narx.Select(candidates, 0, narx.SelectOptions{Criterion: narx.BIC}, data)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(selection.Terms, "of", len(candidates))
	// Output: [-y[k-1] u[k-2]] of 28
}

// Sensor noise biases a one-step estimate, here of the pole at 0.8. Refining it on the
// free-run error removes the bias.
func ExampleRefine() {
	data := heaterData(20000, narx.Noise{Measurement: 0.3, Seed: 1})
	terms := heater().Equations[0].Terms
	oneStep, err := narx.Fit(terms, narx.FitOptions{LeastSquares: true}, data)
	if err != nil {
		log.Fatal(err)
	}
	refined, err := narx.Refine(oneStep.Model, narx.RefineOptions{}, data)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("one step: %.2f\n", oneStep.Model.Equations[0].Theta)
	fmt.Printf("refined:  %.2f\n", refined.Equations[0].Theta)
	// Output:
	// one step: [-0.67 0.56]
	// refined:  [-0.80 0.50]
}

func ExampleAuto() {
	data := heaterData(400, narx.Noise{})
	result, err := narx.Auto(narx.AutoOptions{MaxOrder: 2, MaxDelay: 5}, data)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Model)
	// Output:
	// y[k] = 0.8 * y[k-1]
	//      + 0.5 * u[k-2]
}

func ExampleModel_Generate() {
	step := []float64{1, 1, 1, 1, 1}
	data, err := heater().Generate(narx.Noise{}, step)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", data.Y[0])
	// Output: [0.00 0.00 0.50 0.90 1.22]
}

func ExampleModel_Simulate() {
	// The heater is off, and the free run starts from the first two measurements.
	measured := []float64{12, 10, 8.1, 6.3}
	data := narx.SISO([]float64{0, 0, 0, 0}, measured)
	m := heater()
	simulated, err := m.Simulate(data)
	if err != nil {
		log.Fatal(err)
	}
	score, err := narx.NewScore(measured, simulated[0], m.Lag())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", simulated[0])
	fmt.Println(score)
	// Output:
	// [12.0 10.0 8.0 6.4]
	// RMSE 0.1, NRMSE 0.1111, fit 88.89%
}

func ExampleModel_Poles() {
	poles, err := heater().Poles()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(poles)
	// Output: [(0.8+0i)]
}

// A file holds only the name of a custom term, so Load needs the term again.
func ExampleModel_Save() {
	drag := narx.Custom("drag", func(x ...float64) float64 {
		return x[0] * math.Abs(x[0])
	}, narx.Y(1))
	m, err := narx.NewModel(narx.Equation{Terms: []narx.Term{drag}, Theta: []float64{-0.1}})
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "hotune")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	path := filepath.Join(dir, "model.json")
	if err := m.Save(path); err != nil {
		log.Fatal(err)
	}
	loaded, err := narx.Load(path, drag)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(loaded)
	// Output:
	// y[k] = -0.1 * drag(y[k-1])
}

func ExampleLoad() {
	m, err := narx.Load("testdata/model_v1.json")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m)
	// Output:
	// level[k] = 0.5 * level[k-1]
	//          + 2 * pump[k]*sat(level[k-1], 0, 1)
	//          + 1
	//          clipped to the range -20 to 20
}
