package excite_test

import (
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/excite"
)

// Every six samples of a constant and two sines excite all three directions.
func Example() {
	phi := ht.Tabulate(505, func(k int) []float64 {
		t := float64(k)
		return []float64{1, 2 * math.Sin(t), 2 * math.Sin(2*t)}
	})
	summary, err := excite.Record(phi, 6)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(summary)
	// Output: ε = 0.72883 (exact)
}

// Without a budget for enumeration, ε is bracketed.
func ExampleRecord() {
	phi := mat.NewDense(3, 2, []float64{
		3, 0,
		0, 4,
		0, 4,
	})
	for _, budget := range []float64{1e6, 0} {
		summary, err := excite.Record(phi, 3, excite.Budget(budget))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v along %.0f\n", summary, summary.Direction)
	}
	// Output:
	// ε = 1 (exact) along [1 0]
	// ε ≥ 1 (certified), ε ≤ 1 along [1 0]
}

// The second regressor fades, and the excitation with it.
func ExampleWindows() {
	phi := mat.NewDense(5, 2, []float64{
		0, 1,
		2, 0,
		0, 0.5,
		2, 0,
		0, 0,
	})
	levels, err := excite.Windows(phi, 2)
	if err != nil {
		log.Fatal(err)
	}
	for start, level := range levels {
		fmt.Println("from row", start, level)
	}
	// Output:
	// from row 0 ε = 0.5 (exact)
	// from row 1 ε = 0.25 (exact)
	// from row 2 ε = 0.25 (exact)
	// from row 3 ε = 0 (exact)
}

// Where the regressors take turns along two axes, two samples are the best window.
func ExampleBestWindow() {
	phi := ht.Tabulate(20, func(k int) []float64 {
		return []float64{float64(k % 2), float64(1 - k%2)}
	})
	best, err := excite.BestWindow(phi, 5, excite.Summary.Normalised)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Window, best)
	// Output: 2 ε = 0.5 (exact)
}

// The columns are in the ratio 3 to 4, so one mixture of the parameters is never seen.
func ExampleUnexcited() {
	phi := mat.NewDense(2, 2, []float64{
		3, 4,
		-6, -8,
	})
	basis, err := excite.Unexcited(phi)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", basis)
	// Output: [[0.8 -0.6]]
}

func ExampleAlong() {
	phi := mat.NewDense(2, 2, []float64{
		1, 2,
		1, -4,
	})
	fmt.Println(excite.Along(phi, []float64{0, 1}))
	// Output: 3
}
