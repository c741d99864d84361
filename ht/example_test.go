package ht_test

import (
	"fmt"
	"log"
	"math"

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
	fmt.Printf("θ = %.4f, within 1e-6 after %d updates\n", tuner.Theta(), trace.UpdatesUntil(1e-6))
	// Output: θ = [20.0000 -3.0000 1.0000], within 1e-6 after 853 updates
}
