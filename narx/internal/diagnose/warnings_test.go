package diagnose

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/refine"
	"github.com/hotune/hotune/narx/internal/regress"
	"github.com/hotune/hotune/narx/internal/simulate"
	"github.com/hotune/hotune/narx/internal/term"
	"github.com/hotune/hotune/narx/signal"
)

// delayed returns y[k] = 0.5·y[k−1] + u[k−lag].
func delayed(lag int) *model.Model {
	terms := []term.Term{term.Linear(term.Y(1)), term.Linear(term.U(lag))}
	return must(model.New(model.Equation{Terms: terms, Theta: []float64{-0.5, 1}}))
}

func experiment(m *model.Model, samples int) dataset.Data {
	noise := simulate.Noise{Equation: 0.05, Seed: 1}
	return must(simulate.Generate(m, noise, signal.RandomSteps(samples, 1, 1)))
}

// warnsOnly fails unless the check gives one warning, which holds the text, or none for "".
func warnsOnly(t *testing.T, text string, m *model.Model, origin Origin, d dataset.Data) {
	t.Helper()
	_, got, err := Check(m, origin, []dataset.Data{d})
	all := strings.Join(must(got, err), "\n")
	if len(got) != min(1, len(text)) || !strings.Contains(all, text) {
		t.Errorf("got %q, want %q", got, text)
	}
}

func TestWarningsOfAnEstimate(t *testing.T) {
	far := regress.Diagnostics{RMSE: 2.41, LeastRMSE: 2}
	tolerable := regress.Diagnostics{RMSE: 2.39, LeastRMSE: 2, Candidates: 4}
	many := regress.Diagnostics{Candidates: 5}
	for text, e := range map[string]regress.Estimate{
		"":                          {Rows: 4, Rank: 2, Diagnostics: tolerable},
		"2.41 against 2; use least": {Rows: 4, Rank: 2, Diagnostics: far, Shuffled: true},
		"2.41 against 2; unless":    {Rows: 4, Rank: 2, Diagnostics: far},
		"than rows, 5 against 4":    {Rows: 4, Rank: 2, Diagnostics: many},
		"3 rows are too few":        {Rows: 3, Rank: 2},
		"only 1 of the 2 terms":     {Rows: 4, Rank: 1},
		"7 rows touch a gap":        {Rows: 4, Rank: 2, Dropped: 7},
	} {
		origin := Origin{Fit: &Fit{Estimates: []regress.Estimate{e}}}
		warnsOnly(t, text, delayed(1), origin, experiment(delayed(1), 200))
	}
}

func TestWarningsOfFaultsInTheData(t *testing.T) {
	for text, edit := range map[string]func(u, y []float64){
		"":                          func(_, _ []float64) {},
		"1 row touches":             func(u, _ []float64) { u[9] = math.NaN() },
		"2 rows touch":              func(_, y []float64) { y[9] = math.NaN() },
		"y is 99 at sample 9, far":  func(_, y []float64) { y[9] = 99 },
		"u is -99 at sample 9, far": func(u, _ []float64) { u[9] = -99 },
		"u does not vary":           func(u, _ []float64) { clear(u[1:]) },
		"its gain is arbitrary":     func(u, _ []float64) { floats.Span(u[:199], 1, 1) },
		"check the columns":         func(_, y []float64) { slices.Reverse(y) },
	} {
		d := experiment(delayed(1), 200)
		edit(d.U[0], d.Y[0])
		warnsOnly(t, text, delayed(1), Origin{}, d)
	}
}

func TestWarningsOfAModelThatExplainsLittle(t *testing.T) {
	const advice = "--na 2 --ulags 30 --tuner"
	warnsOnly(t, advice, delayed(1), Origin{}, experiment(delayed(30), 400))

	disturbed := delayed(1)
	disturbed.Equations[0].Theta = []float64{-0.97, 0.001}
	warnsOnly(t, "only for short predictions", disturbed, Origin{}, experiment(disturbed, 1000))

	one := must(model.New(model.Equation{Terms: []term.Term{term.Constant()}, Theta: []float64{1}}))
	d := dataset.Data{Y: [][]float64{slices.Repeat([]float64{1}, 20)}}
	warnsOnly(t, "y does not vary", one, Origin{}, d)
	d.Y[0] = slices.Repeat([]float64{0, 2}, 10)
	warnsOnly(t, "a one-step fit of 0%", one, Origin{}, d)
}

func TestWarningsOfInstabilityFollowWhatWasTried(t *testing.T) {
	d := experiment(delayed(1), 200)
	after := func(outcome refine.Outcome) Origin {
		estimates := []regress.Estimate{{Rows: 199, Rank: 2}}
		return Origin{Fit: &Fit{Estimates: estimates, Refinement: outcome}}
	}
	m := delayed(1)
	warnsOnly(t, "kept, because it is exact", m, after(refine.KeptUnstable), d)
	m.Equations[0].Theta[0] = -1.5
	warnsOnly(t, "stable, try refinement", m, after(refine.NotTried), d)
	warnsOnly(t, "stable, try fewer terms", m, after(refine.Improved), d)
	warnsOnly(t, "modulus 1.5. The one-step estimate is kept", m, after(refine.KeptUnstable), d)
}

func TestOnlyADynamicModelNeedsItsSampleTime(t *testing.T) {
	gain := model.Equation{Terms: []term.Term{term.Linear(term.U(0))}, Theta: []float64{1}}
	for text, m := range map[string]*model.Model{
		"":            must(model.New(gain)),
		"wrong speed": delayed(1),
	} {
		d := experiment(m, 200)
		d.SampleTime = 2
		m.SampleTime = 1
		warnsOnly(t, text, m, Origin{}, d)
	}
}

func TestALinearModelForAdviceNeedsTenRowsATermAndFewEnoughTerms(t *testing.T) {
	for _, c := range []struct {
		samples, inputLags int
		want               bool
	}{
		{42, 1, true},
		{41, 1, false},
		{5000, mostCheckedTerms - 2, false},
	} {
		data := []dataset.Data{experiment(delayed(1), c.samples)}
		check := checker{model: delayed(1), experiments: data}
		if got := check.linearModel(2, term.Lags(1, c.inputLags)); (got != nil) != c.want {
			t.Errorf("%+v: got a model: %v", c, got != nil)
		}
	}
}

func TestStrongNoiseThatTheModelDescribesDrawsNoWarning(t *testing.T) {
	for gain, text := range map[float64]string{0.05: "", 0.001: "next to nothing"} {
		plant := delayed(1)
		plant.Equations[0].Theta[1] = gain
		plant.Equations[0].Noise = []float64{0.8}
		d := experiment(plant, 500)
		options := regress.Options{LeastSquares: true, Noise: 1}
		m, estimates, err := regress.Fit(t.Context(), plant.Equations[0].Terms, options, d)
		warnsOnly(t, text, must(m, err), Origin{Fit: &Fit{Estimates: estimates}}, d)
	}
}
