package signal_test

import (
	"fmt"

	"github.com/hotune/hotune/narx/signal"
)

func ExamplePRBS() {
	const samples, hold, seed = 14, 2, 1
	fmt.Println(signal.PRBS(samples, hold, seed))
	// Output: [-1 -1 1 1 1 1 1 1 -1 -1 -1 -1 1 1]
}

func ExampleMultisine() {
	const samples, seed = 8, 1
	frequencies := []float64{0.125, 0.25} // in cycles per sample
	fmt.Printf("%.2f\n", signal.Multisine(samples, frequencies, seed))
	// Output: [-0.01 0.41 0.24 -0.78 -1.00 0.08 0.77 0.29]
}

func ExampleBetween() {
	const samples, hold = 7, 2
	steps := signal.Steps(samples, hold, -1, 0, 1)
	fmt.Println(signal.Between(0, 10, steps))
	// Output: [0 0 5 5 10 10 0]
}
