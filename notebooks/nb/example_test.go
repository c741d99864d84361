package nb_test

import (
	"fmt"

	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
	"github.com/hotune/hotune/notebooks/nb"
)

// In a notebook the model is fitted once, and again only if the data or the code change.
func ExampleKeep() {
	u := signal.PRBS(100, 1, 1)
	y := make([]float64, len(u))
	for k := 1; k < len(y); k++ {
		y[k] = 3 * u[k-1]
	}
	data := narx.SISO(u, y)

	model := nb.Keep(func() *narx.Model {
		terms := []narx.Term{narx.Linear(narx.U(1))}
		return nb.Must(narx.Fit(terms, narx.FitOptions{LeastSquares: true}, data)).Model
	}, data)
	fmt.Printf("%.3f\n", model.Equations[0].Theta)
	// Output: [3.000]
}
