package regress

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/narx/internal/model"
)

func TestFilteredRowsAreTheGradientsOfThePrediction(t *testing.T) {
	const (
		samples = 40
		terms   = 2
	)
	rng := rand.New(rand.NewPCG(1, 1))
	data := mat.NewDense(samples, terms+1, nil) // φ and then y
	data.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, data)
	parameters := []float64{0.7, -0.4, 0.5, -0.3}

	for _, limits := range []*model.Limits{nil, {Low: -1, High: 0.8}} {
		// run writes the predictions, and returns the rows without the held parameters.
		run := func(predictions, x []float64, held int) *mat.Dense {
			f := newNoiseFilter(model.Equation{Theta: x[:terms], Noise: x[terms:], Limits: limits})
			f.held = held
			rows := mat.NewDense(samples, len(x)-held, nil)
			for k := range samples {
				y := data.At(k, terms)
				row, e := f.extend(data.RawRowView(k)[:terms], y)
				rows.SetRow(k, row)
				predictions[k] = y - e
			}
			return rows
		}
		want := mat.NewDense(samples, len(parameters), nil)
		predict := func(predictions, x []float64) { run(predictions, x, 0) }
		fd.Jacobian(want, predict, parameters, &fd.JacobianSettings{Formula: fd.Central})
		for _, held := range []int{0, terms} {
			got := run(make([]float64, samples), parameters, held)
			if !mat.EqualApprox(got, want.Slice(0, samples, held, len(parameters)), 1e-7) {
				t.Errorf("limits %v, %d held: ψ differs from finite differences", limits, held)
			}
		}
	}
}

func TestARestartedFilterForgetsThePast(t *testing.T) {
	f := newNoiseFilter(model.Equation{Theta: []float64{2}, Noise: []float64{0.5, 0.2}})
	f.Settling = 1
	segment := func() (values []float64) {
		f.restart()
		for _, y := range []float64{3, -1, 4} {
			row, e := f.extend([]float64{1}, y)
			values = append(append(values, row...), e)
		}
		return values
	}
	// The errors are 1, −3.5 and 3.55, and the first row is left out.
	want := []float64{0, 0.5, 1, 0, -3.5, 0.55, -4, 1, 3.55}
	near(t, "the first segment", segment(), want, 1e-14)
	near(t, "the second segment", segment(), want, 1e-14)
}
