package simulate

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/term"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func errorOf(_ any, err error) error { return err }

var nan = math.NaN()

// same fails unless the samples agree to rounding and have the same gaps.
func same(t *testing.T, what string, got, want []float64) {
	t.Helper()
	agree := func(a, b float64) bool {
		return math.Abs(a-b) < 1e-12 || (math.IsNaN(a) && math.IsNaN(b))
	}
	if !slices.EqualFunc(got, want, agree) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

// firstOrder returns y[k] = pole·y[k−1] + u[k−1], with any noise model.
func firstOrder(pole float64, noise ...float64) *model.Model {
	terms := []term.Term{term.Linear(term.Y(1)), term.Linear(term.U(1))}
	return must(model.New(model.Equation{Terms: terms, Theta: []float64{-pole, 1}, Noise: noise}))
}

// unforced returns a record whose input is zero.
func unforced(y ...float64) dataset.Data {
	return dataset.Data{U: series.Zeros(1, len(y)), Y: [][]float64{y}}
}

func TestPredictionsByHand(t *testing.T) {
	d := unforced(8, 2, 6, 4, 0)
	d.U[0][1] = 1
	for horizon, want := range map[int][]float64{
		1: {8, 4, 2, 3, 2},
		2: {8, 4, 3, 1, 1.5},
		5: {8, 4, 3, 1.5, 0.75},
	} {
		got := must(Predict(firstOrder(0.5), d, horizon))
		same(t, fmt.Sprint("horizon ", horizon), got[0], want)
	}
}

// With c = 1/2 the innovations algorithm gives the last error the weights 0, 2/5 and 10/21.
func TestPredictionsWithANoiseModelByHand(t *testing.T) {
	m := firstOrder(0.5, 0.5)
	d := unforced(2, 6, 26, 0) // the errors are 5 and 21
	same(t, "one step", must(Predict(m, d, 1))[0], []float64{2, 1, 3 + 2, 13 + 10})
	same(t, "two steps", must(Predict(m, d, 2))[0], []float64{2, 1, 0.5, 2.5})
	d.Y[0][2] = nan
	same(t, "over a gap", must(NewForecast(m, d, 1)).Y[0], []float64{2, 1, 5, 2.5})
}

func TestAForecastStartsAgainAfterAGapInTheInput(t *testing.T) {
	d := unforced(nan, nan, 8, nan, 6, 1, 0, 4, 4, 0, nan, nan)
	d.U[0][6] = nan
	d.U[0][9] = nan
	f := must(NewForecast(firstOrder(0.5), d, 1))
	same(t, "forecast", f.Y[0], []float64{8, 4, 8, 4, 2, 3, nan, 4, 2, nan, nan, nan})
	for k, isStart := range f.Start {
		if isStart != slices.Contains([]int{0, 2, 7}, k) {
			t.Errorf("sample %d starts a run: %v", k, isStart)
		}
	}
	if !f.Assumed {
		t.Error("the first start is not reported as assumed")
	}
}

func TestWhereARunDiverges(t *testing.T) {
	m := firstOrder(10)
	ones := unforced(slices.Repeat([]float64{1}, 20)...)
	late := unforced(ones.Y[0]...)
	late.U[0][2] = nan
	sparse := unforced(slices.Repeat([]float64{nan}, 20)...)
	sparse.Y[0][0] = 2
	impulse := make([]float64, 20)
	impulse[0] = 1
	for name, c := range map[string]struct {
		err    error
		sample int
	}{
		"10⁶ times the data":     {errorOf(Free(m, ones)), 7},
		"the same, after a gap":  {errorOf(NewForecast(m, late, 99)), 10},
		"10¹² times sparse data": {errorOf(NewForecast(m, sparse, 99)), 13},
		"10¹⁵⁰ without data":     {errorOf(Generate(firstOrder(1e40), Noise{}, impulse)), 5},
	} {
		got, ok := errors.AsType[*DivergenceError](c.err)
		if !ok || got.Sample != c.sample {
			t.Errorf("%s: got %v, want sample %d", name, c.err, c.sample)
		}
	}
}

func TestFreeRunScoresJoinTheSegments(t *testing.T) {
	figures := func(pole float64, segments ...dataset.Data) []float64 {
		scores, _ := FreeRunScores(firstOrder(pole), segments)
		return []float64{scores[0].RMSE, scores[0].NRMSE, scores[0].Fit}
	}
	// The scored samples are 5 and 1, and their errors 1 and −1.
	joined := figures(0.5, unforced(8, 5), unforced(9), unforced(4, 1))
	same(t, "scores", joined, []float64{1, 0.5, 50})
	same(t, "nothing to score", figures(0.5, unforced(9)), []float64{nan, nan, nan})
	inf := math.Inf(1)
	if got := figures(1e9, unforced(1, 1)); !slices.Equal(got, []float64{inf, inf, -inf}) {
		t.Errorf("a run that diverges scores %v", got)
	}
}

func TestEachKindOfNoiseEntersWhereItShould(t *testing.T) {
	rest := make([]float64, 6)
	generate := func(m *model.Model, noise Noise) []float64 {
		y := must(Generate(m, noise, rest)).Y[0]
		p := must(NewPlant(m, noise))
		for k := range y {
			same(t, "the plant's step", must(p.Step([]float64{0})), y[k:k+1])
		}
		return y
	}
	e := generate(firstOrder(0), Noise{Equation: 1})
	v := generate(firstOrder(0), Noise{Measurement: 1})
	want := make([]float64, len(rest))
	for k := range want {
		want[k] = 2 * e[k]
		if k > 0 {
			want[k] += 0.5*want[k-1] + 0.3*2*e[k-1]
		}
	}
	floats.AddScaled(want, 3, v)
	same(t, "y", generate(firstOrder(0.5, 0.3), Noise{Equation: 2, Measurement: 3}), want)
	if e[0] == 0 || v[0] == 0 || e[0] == v[0] {
		t.Errorf("the equation noise is %v, and the measurement noise %v", e, v)
	}
}

func TestChannelsAreMatchedByName(t *testing.T) {
	copyOf := func(input int) model.Equation {
		terms := []term.Term{term.Linear(term.U(0).Of(input))}
		return model.Equation{Terms: terms, Theta: []float64{1}}
	}
	m := must(model.New(copyOf(0), copyOf(1), copyOf(2)))
	d := dataset.Data{
		U:       [][]float64{{30}, {10}, {20}},
		Y:       [][]float64{{2}, {3}, {1}},
		Inputs:  []string{"u3", "u1", "u2"},
		Outputs: []string{"y2", "y3", "y1"},
	}
	same(t, "free run", slices.Concat(must(Free(m, d))...), []float64{20, 30, 10})
	f := must(NewForecast(m, d, 1))
	same(t, "forecast", slices.Concat(f.Y...), []float64{20, 30, 10})
	same(t, "measured", slices.Concat(f.Measured...), []float64{2, 3, 1})
}

func TestUnsuitableArgumentsAreRefused(t *testing.T) {
	m := firstOrder(0.5)
	d := unforced(1, 2, 3)
	huge := Noise{Equation: 1e308, Measurement: 1e308}
	for name, err := range map[string]error{
		"a prediction of no steps":   errorOf(Predict(m, d, 0)),
		"a forecast of no steps":     errorOf(NewForecast(m, d, 0)),
		"a forecast without inputs":  errorOf(NewForecast(m, dataset.Data{Y: d.Y}, 1)),
		"a forecast without a model": errorOf(NewForecast(nil, d, 1)),
		"only a start":               errorOf(Free(m, unforced(1))),
		"a gap":                      errorOf(Free(m, unforced(1, nan))),
		"an input too many":          errorOf(Generate(m, Noise{}, d.U[0], d.U[0])),
		"negative equation noise":    errorOf(Generate(m, Noise{Equation: -1}, d.U[0])),
		"negative sensor noise":      errorOf(NewPlant(m, Noise{Measurement: -1})),
		"noise that overflows":       errorOf(NewPlant(m, huge)),
	} {
		if err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
