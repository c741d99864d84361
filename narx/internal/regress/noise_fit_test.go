package regress

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/simulate"
	"github.com/hotune/hotune/narx/internal/term"
	"github.com/hotune/hotune/narx/internal/watch"
	"github.com/hotune/hotune/narx/signal"
)

func TestANoiseModelIsAddedToAClippedModelWithGaps(t *testing.T) {
	m, err := model.New(model.Equation{
		Terms:  []term.Term{term.Linear(term.Y(1)), term.Linear(term.U(1))},
		Theta:  []float64{-0.7, 0.5},
		Limits: &model.Limits{Low: -9, High: 0.5},
		Noise:  []float64{0.6},
	})
	if err != nil {
		t.Fatal(err)
	}
	noise := simulate.Noise{Equation: 0.05, Seed: 1}
	d, err := simulate.Generate(m, noise, signal.RandomSteps(4000, 20, 1))
	if err != nil {
		t.Fatal(err)
	}
	d.Y[0][1000] = math.NaN()
	m = m.WithoutNoise()
	if err := AddNoiseModels(m, 1, []dataset.Data{d}, watch.Watcher{}); err != nil {
		t.Fatal(err)
	}
	if e := m.Equations[0]; math.Abs(e.Noise[0]-0.6) > 0.04 || e.Theta[0] != -0.7 {
		t.Errorf("got\n%v", m)
	}
}

func TestANoiseFitMinimisesTheErrorsAfterItsSettlingRows(t *testing.T) {
	d := experiment(300, 0.95)
	e, estimate := fit(Options{LeastSquares: true, Noise: 1}, d)
	rows := 298 - estimate.Settling
	meanSquare := func(x []float64) float64 {
		var latest, sum float64
		for k := 2; k < d.Len(); k++ {
			row := []float64{d.U[0][k-1], -d.Y[0][k-1], -d.Y[0][k-2], latest}
			latest = d.Y[0][k] - floats.Dot(x, row)
			if k >= d.Len()-rows {
				sum += latest * latest
			}
		}
		return sum / float64(rows)
	}
	gradient := fd.Gradient(nil, meanSquare, e.Parameters(), &fd.Settings{Formula: fd.Central})
	near(t, "gradient", gradient, make([]float64, 4), 1e-4)
	rmse := math.Sqrt(meanSquare(e.Parameters()))
	near(t, "RMSE", []float64{estimate.RMSE, estimate.LeastRMSE}, []float64{rmse, rmse}, 1e-12)
	if estimate.Settling == 0 || estimate.Rows != rows || estimate.Rank != 4 || estimate.Unsettled {
		t.Errorf("got %+v", estimate)
	}
}

// The fit is a minimum, so it is also the least-squares solution of the filtered rows, once the
// noise model's own columns are projected out.
func TestFilteredCandidatesReproduceTheFit(t *testing.T) {
	data := []dataset.Data{experiment(300, 0.5, 0.2)}
	r := must(NewRegression(secondOrder, 0, data))
	start := model.Equation{Theta: []float64{0.5, -1.2, 0.4}}
	f := must(fitNoise(r, start, 2, false, watch.Watcher{}))
	terms := append([]term.Term{term.Constant()}, secondOrder...)
	kept := []int{1, 2, 3}
	filtered := must(f.candidateRows(*must(NewRegression(terms, 0, data)), kept)).Only(kept)
	spectrum := must(filtered.Decompose())
	near(t, "θ", spectrum.LeastSquares(), f.Noise.parameters[:3], 1e-4)

	// By the theorem of Frisch, Waugh and Lovell, θ also has the variance of the joint fit.
	joint := must(f.triangle.Decompose()).Sensitivities(f.triangle)
	near(t, "sensitivities", spectrum.Sensitivities(filtered), joint[:3], 1e-10)
}

func TestOnlyRoundingGetsNoNoiseModel(t *testing.T) {
	m := must(model.New(model.Equation{Terms: secondOrder, Theta: []float64{0.5, -1.2, 0.4}}))
	input := signal.RandomSteps(100, 2, 1)
	floats.Scale(1e6, input)
	for deviation, want := range map[float64]bool{1e-8: false, 1e-4: true} {
		d := must(simulate.Generate(m, simulate.Noise{Equation: deviation}, input))
		if e, _ := fit(Options{LeastSquares: true, Noise: 1}, d); e.HasNoiseModel() != want {
			t.Errorf("noise of %v on signals of 10⁶: the noise model is %v", deviation, e.Noise)
		}
	}
}

func TestSelectionWithANoiseModelEndsAtTheFitOfThePlantsTerms(t *testing.T) {
	d := experiment(1000, 0.8)
	spare := []term.Term{term.Linear(term.Y(3)), term.Linear(term.U(2)), term.Linear(term.Y(4))}
	options := Options{LeastSquares: true, Noise: 1}
	want, _ := fit(options, d)
	options.Select.Criterion = BIC
	m, estimates, err := Fit(t.Context(), slices.Concat(spare, secondOrder), options, d)
	near(t, "parameters", must(m, err).Equations[0].Parameters(), want.Parameters(), 1e-4)
	if estimates[0].Candidates != 6 {
		t.Errorf("it reports %d candidates, want 6", estimates[0].Candidates)
	}
}
