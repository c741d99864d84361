package narx_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/hotune/hotune/narx"
)

// accumulator returns the model y[k] = y[k−1] + u[k−1].
func accumulator(t *testing.T) *narx.Model {
	t.Helper()
	terms := []narx.Term{narx.Linear(narx.Y(1)), narx.Linear(narx.U(1))}
	model, err := narx.NewModel(narx.Equation{Terms: terms, Theta: []float64{-1, 1}})
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func TestForecast(t *testing.T) {
	gap := math.NaN()
	const free = math.MaxInt
	ones := []float64{1, 1, 1, 1, 1}
	broken := []float64{1, 1, gap, 1, 1}
	for _, c := range []struct {
		u, y    []float64
		horizon int
		want    string // the outputs, whether a start is assumed, and the samples scored
	}{
		{u: ones, y: []float64{5, 9, gap, gap, 0}, horizon: free, want: "[5 6 7 8 9] false 2"},
		{u: ones, y: []float64{5, 9, gap, gap, 0}, horizon: 1, want: "[5 6 10 11 12] false 2"},
		{u: ones, y: []float64{5, 9, gap, 20, 0}, horizon: 2, want: "[5 6 7 11 12] false 3"},
		{u: ones, y: []float64{gap, gap, gap, gap, gap}, horizon: free, want: "[0 1 2 3 4] true 0"},
		{u: ones, y: []float64{gap, gap, 7, 8, 9}, horizon: free, want: "[7 8 7 8 9] true 2"},
		{u: broken, y: []float64{5, 6, 7, 20, 21}, horizon: free, want: "[5 6 NaN 20 21] false 2"},
		{u: broken, y: []float64{5, 6, 7, gap, gap}, horizon: 1, want: "[5 6 NaN NaN NaN] false 1"},
	} {
		forecast, err := accumulator(t).Forecast(narx.SISO(c.u, c.y), c.horizon)
		if err != nil {
			t.Fatal(err)
		}
		_, count := forecast.Score(0, 0)
		if got := fmt.Sprint(forecast.Y[0], forecast.Assumed, count); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestChannelsInAnotherOrder(t *testing.T) {
	a := []float64{1, 3, 2, 7, 5, 4, 9, 1}
	b := []float64{2, 1, 8, 3, 3, 6, 0, 5}
	delayedA := append([]float64{0}, a[:7]...)
	delayedB := append([]float64{0}, b[:7]...)
	first := narx.Data{
		U:       [][]float64{a, b},
		Y:       [][]float64{delayedA, delayedB},
		Inputs:  []string{"a", "b"},
		Outputs: []string{"p", "q"},
	}
	swapped := narx.Data{
		U:       [][]float64{b, a},
		Y:       [][]float64{delayedB, delayedA},
		Inputs:  []string{"b", "a"},
		Outputs: []string{"q", "p"},
	}
	terms, err := narx.Structure{NB: 1, Inputs: 2, Outputs: 2}.Terms()
	if err != nil {
		t.Fatal(err)
	}
	options := narx.FitOptions{LeastSquares: true}
	_, err = narx.Fit(terms, options, first, swapped)
	if err == nil || !strings.Contains(err.Error(), "same order") {
		t.Errorf("fitting both: got %v", err)
	}
	result, err := narx.Fit(terms, options, first)
	if err != nil {
		t.Fatal(err)
	}
	onlyInputs := swapped
	onlyInputs.Y = first.Y
	onlyInputs.Outputs = first.Outputs
	for _, data := range []narx.Data{swapped, onlyInputs} {
		y, err := result.Model.Simulate(data)
		if err != nil || math.Abs(y[0][7]-data.Y[0][7]) > 1e-9 {
			t.Errorf("%q: got %v, %v; want %v", data.Outputs, y, err, data.Y)
		}
	}
}
