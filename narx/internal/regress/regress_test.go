package regress

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/linalg"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/simulate"
	"github.com/hotune/hotune/narx/internal/term"
	"github.com/hotune/hotune/narx/internal/watch"
	"github.com/hotune/hotune/narx/signal"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

var secondOrder = []term.Term{
	term.Linear(term.U(1)), term.Linear(term.Y(1)), term.Linear(term.Y(2)),
}

// experiment returns samples of a second-order plant with noise, which may be coloured.
func experiment(samples int, noise ...float64) dataset.Data {
	e := model.Equation{Terms: secondOrder, Theta: []float64{0.5, -1.2, 0.4}, Noise: noise}
	input := signal.RandomSteps(samples, 2, 1)
	m := must(model.New(e))
	return must(simulate.Generate(m, simulate.Noise{Equation: 0.2, Seed: 1}, input))
}

func fit(options Options, d dataset.Data) (model.Equation, *Estimate) {
	e, estimate, err := FitOutput(secondOrder, 0, options, []dataset.Data{d}, watch.Watcher{})
	return e, must(estimate, err)
}

func TestAnExactIntegratorIsLeastSquaresOnDifferences(t *testing.T) {
	d := experiment(52)
	u := d.U[0]
	y := d.Y[0]
	phi := mat.NewDense(50, 2, nil)
	change := mat.NewVecDense(50, nil)
	for k := 2; k < len(y); k++ {
		phi.SetRow(k-2, []float64{u[k-1], y[k-1] - y[k-2]})
		change.SetVec(k-2, y[k]-y[k-1])
	}
	var free, residual mat.VecDense
	if err := free.SolveVec(phi, change); err != nil {
		t.Fatal(err)
	}
	residual.MulVec(phi, &free)
	residual.SubVec(&residual, change)
	rmse := residual.Norm(2) / math.Sqrt(50)

	e, estimate := fit(Options{LeastSquares: true, Integrator: true}, d)
	near(t, "θ", e.Theta, []float64{free.AtVec(0), -1 - free.AtVec(1), free.AtVec(1)}, 1e-12)
	near(t, "RMSE", []float64{estimate.RMSE, estimate.LeastRMSE}, []float64{rmse, rmse}, 1e-12)
	if estimate.Rank != 3 || estimate.Rows != 50 {
		t.Errorf("the rank is %d on %d rows, want 3 on 50", estimate.Rank, estimate.Rows)
	}

	_, estimate = fit(Options{Integrator: true, Passes: 1}, d)
	for step := range estimate.Steps {
		theta := estimate.Path.RawRowView(step)
		near(t, "a₁ + a₂", []float64{theta[1] + theta[2]}, []float64{-1}, 1e-12)
	}
}

func TestSelectionAlwaysKeepsTheAnchor(t *testing.T) {
	n := must(NewIntegrator(secondOrder, 0))
	for _, chosen := range [][]int{{2, 0}, {2, 1, 0}} {
		if got := n.WithAnchor(chosen); !slices.Equal(got, []int{0, 1, 2}) {
			t.Errorf("%v became %v", chosen, got)
		}
	}
}

// A term lowers n·ln(RSS) + penalty·terms if it divides the RSS by more than exp(penalty/n).
func TestACriterionKeepsATermJustAboveItsPenalty(t *testing.T) {
	const rows = 100
	for criterion, penalty := range map[Criterion]float64{AIC: 2, BIC: math.Log(rows)} {
		for factor, want := range map[float64][]int{0.99: {1}, 1.01: {1, 0}} {
			weak := math.Sqrt(math.Exp(factor*penalty/rows) - 1)
			triangle := linalg.Triangle{
				Columns: [][]float64{{1, 0, 0}, {0, 1, 0}},
				Target:  []float64{weak, 5, 1},
				Rows:    rows,
			}
			options := SelectOptions{Criterion: criterion}
			got := must(SelectTerms(triangle, secondOrder[:2], options, watch.Watcher{})).Indices
			if !slices.Equal(got, want) {
				t.Errorf("%s, at %v of the penalty: got %v, want %v", criterion, factor, got, want)
			}
		}
	}
}

func TestACriterionDropsAFirstChoiceThatLaterTermsMakeNeedless(t *testing.T) {
	// The first column is nearly the sum of the others. Beside them it explains a part of the
	// target whose square is given as a share of the AIC's break-even point.
	for share, want := range map[float64]int{0.99: 2, 1.01: 3} {
		own := math.Sqrt(share * (math.Exp(2.0/100) - 1))
		triangle := linalg.Triangle{
			Columns: [][]float64{{1, 1, 0.2, 0}, {1, 0, 0, 0}, {0, 1, 0, 0}},
			Target:  []float64{50, 40, own, 1},
			Rows:    100,
		}
		options := SelectOptions{Criterion: AIC}
		got := must(SelectTerms(triangle, secondOrder, options, watch.Watcher{})).Indices
		if len(got) != want || slices.Contains(got, 0) != (want == 3) {
			t.Errorf("at %v of the break-even point: got %v", share, got)
		}
	}
}

func TestRowsAroundAGap(t *testing.T) {
	d := experiment(12)
	d.Y[0][5] = math.NaN() // which is in rows 5, 6 and 7
	r := must(NewRegression(secondOrder, 0, []dataset.Data{d, experiment(4)}))
	triangle := must(r.Compress(watch.Watcher{}))
	if got := r.SegmentLengths(); !slices.Equal(got, []int{3, 4, 2}) {
		t.Errorf("the segments have %v rows", got)
	}
	if triangle.Rows != 9 || r.Dropped != 3 {
		t.Errorf("%d rows are used and %d dropped, want 9 and 3", triangle.Rows, r.Dropped)
	}
}

func TestFewerRowsThanTermsAreKeptAsTheyAre(t *testing.T) {
	d := dataset.Data{U: [][]float64{{1, 2, 3, 4}}, Y: [][]float64{{5, 6, 7, 8}}}
	got := must(must(NewRegression(secondOrder, 0, []dataset.Data{d})).Compress(watch.Watcher{}))
	near(t, "columns", slices.Concat(got.Columns...), []float64{2, 3, -6, -7, -5, -6}, 0)
	near(t, "target", got.Target, []float64{7, 8}, 0)
}

func TestWhatErrorIsNegligible(t *testing.T) {
	centred := Prediction{Measured: []float64{-2, 2}}
	offset := Prediction{Measured: []float64{1e6 - 2, 1e6 + 2}}
	got := []float64{centred.Negligible(), offset.Negligible()}
	near(t, "errors", got, []float64{2e-6 + 2e-12, 2e-4 + 1e-6}, 1e-14)
}
