package regress

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/linalg"
	"github.com/hotune/hotune/narx/internal/watch"
)

func TestEveryRowWeighsTheSameAfterNormalisation(t *testing.T) {
	const n = 4
	for squaredNorm, wantRepeats := range map[float64]int{0: 1, 3.5: 1, 3.7: 2, 4: 2, 401: 101} {
		repeats, scale := equalWeight(squaredNorm, n)
		weight := float64(repeats) * scale * scale / (1 + scale*scale*squaredNorm)
		if repeats != wantRepeats || !(math.Abs(weight-1.0/n) < 1e-12) {
			t.Errorf("‖z‖² = %v: %d repeats weigh %v", squaredNorm, repeats, weight)
		}
	}
}

// The fixed point of a normalised gradient law solves Σ z·(y − zᵀθ)/(1 + ‖z‖²) = 0.
func TestLeastSquaresIsTheFixedPointOfShuffledRows(t *testing.T) {
	data := []dataset.Data{experiment(40), experiment(25, 0.5)}
	r := must(Options{Integrator: true}.regression(secondOrder, 0, data))
	spectrum := must(must(r.Compress(watch.Watcher{})).Decompose())
	white := spectrum.Whitening()
	rows := must(newShuffledRows(r, white, equalWeight, watch.Watcher{}))
	rows.kept = rows.kept[:10*len(rows.row)] // the others must be made afresh

	products := mat.NewSymDense(spectrum.Rank, nil)
	targets := mat.NewVecDense(spectrum.Rank, nil)
	err := rows.each(func(row []float64, y float64) error {
		z := mat.NewVecDense(len(row), row)
		weight := 1 / (1 + mat.Dot(z, z))
		products.SymRankOne(products, weight, z)
		targets.AddScaledVec(targets, weight*y, z)
		return nil
	})
	var fixed, theta mat.VecDense
	if err := errors.Join(err, fixed.SolveVec(products, targets)); err != nil {
		t.Fatal(err)
	}
	theta.MulVec(white.T(), &fixed)
	near(t, "θ", theta.RawVector().Data, spectrum.LeastSquares(), 1e-12)
}

func TestTheDefaultScheduleAveragesAThousandStepsAParameter(t *testing.T) {
	hb := must(newTuner(nil, 3))
	for rows, want := range map[int]int{999: 4, 1000: 3, 5000: 1} {
		passes, averaged := Options{}.schedule(hb, 3, rows)
		if passes != 2*want || averaged != want {
			t.Errorf("%d rows: it averages %d of %d passes", rows, averaged, passes)
		}
	}
	rls := must(newTuner(ht.Default(ht.LawRLS).New, 3))
	if passes, averaged := (Options{}).schedule(rls, 3, 10); passes != 1 || averaged != 0 {
		t.Errorf("RLS averages %d of %d passes", averaged, passes)
	}
}

func TestRawTuningIsThePlainLoop(t *testing.T) {
	d := experiment(202)
	phi, y, err := Regressors(secondOrder, 0, d)
	tuner := must(ht.Default(ht.LawHB).New(3))
	var path [][]float64
	average := make([]float64, 3)
	for step := range 3 * len(must(y, err)) {
		if step%2 == 0 { // 600 steps are too many for a path of 400 points
			path = append(path, slices.Clone(tuner.Theta()))
		}
		must(tuner.Step(phi.RawRowView(step%200), y[step%200]))
		if step >= 200 {
			floats.AddScaled(average, 1.0/400, tuner.Theta())
		}
	}
	e, estimate := fit(Options{Raw: true, Passes: 3, Averaged: 2}, d)
	near(t, "θ", e.Theta, average, 1e-12)
	near(t, "path", estimate.Path.RawMatrix().Data, slices.Concat(path...), 0)
	near(t, "steps", estimate.Steps, floats.Span(make([]float64, 300), 0, 598), 0)
	if estimate.Passes != 3 || estimate.Averaged != 2 || estimate.Shuffled {
		t.Errorf("it reports %d of %d passes averaged, shuffled: %v",
			estimate.Averaged, estimate.Passes, estimate.Shuffled)
	}
}

func TestDivergenceIsAMillionTimesTheErrorOfTheStartAndOfZero(t *testing.T) {
	identity := linalg.Triangle{Columns: [][]float64{{1}}, Target: []float64{2}, Rows: 1}
	spectrum := must(identity.Decompose())
	for _, c := range []struct {
		start, theta float64
		want         bool
	}{
		{2, 1.9e6, false},
		{2, 2.1e6, true},
		{12, 9e6, false},
		{math.NaN(), 2.1e6, true},
		{2, math.NaN(), true},
	} {
		if got := hasDiverged(spectrum, []float64{c.start}, []float64{c.theta}); got != c.want {
			t.Errorf("from %v to %v: got %v", c.start, c.theta, got)
		}
	}
}

func TestTheErrorOfATunersFactoryEndsTheFit(t *testing.T) {
	refusal := errors.New("refused")
	factory := func(int) (ht.Tuner, error) { return nil, refusal }
	for noise := range 2 {
		options := Options{Tuner: factory, Noise: noise}
		_, _, err := Fit(t.Context(), secondOrder, options, experiment(50))
		if !errors.Is(err, refusal) {
			t.Errorf("with %d past errors: got %v", noise, err)
		}
	}
}
