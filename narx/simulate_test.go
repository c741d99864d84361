package narx_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

func TestGenerateFollowsThePlantEquation(t *testing.T) {
	const rest = 3
	d := experiment(50, narx.Noise{})
	in := append(make([]float64, rest), d.U[0]...)
	out := make([]float64, len(in))
	for k := rest; k < len(out); k++ {
		linear := 0.9*out[k-1] - 0.4*out[k-2] + 0.5*in[k-3]
		out[k] = linear + 0.2*in[k-3]*in[k-3] - 0.1*out[k-1]*in[k-3]
	}
	near(t, "output", d.Y[0], out[rest:], 1e-14)
}

func TestPredictionHorizons(t *testing.T) {
	halving := model([]narx.Term{narx.Linear(y(1))}, -0.5)
	d := timeSeries(16, 32, 64, 128, 256)
	near(t, "one step", must(halving.Predict(d, 1))[0], []float64{16, 8, 16, 32, 64}, 0)
	near(t, "two steps", must(halving.Predict(d, 2))[0], []float64{16, 8, 4, 8, 16}, 0)
	near(t, "free run", must(halving.Simulate(d))[0], []float64{16, 8, 4, 2, 1}, 0)
}

func TestDivergenceNamesItsSample(t *testing.T) {
	tenfold := model([]narx.Term{narx.Linear(y(1))}, -10)
	ones := signal.Steps(20, 1, 1)
	_, err := tenfold.Simulate(timeSeries(ones...))
	divergence, ok := errors.AsType[*narx.DivergenceError](err)
	if !ok || divergence.Sample != 7 {
		t.Errorf("got %v, want sample 7, the first above 10⁶", err)
	}
}

func TestScore(t *testing.T) {
	s := must(narx.NewScore([]float64{99, 1, 5}, []float64{0, 2, 4}, 1))
	near(t, "score", []float64{s.RMSE, s.NRMSE, s.Fit}, []float64{1, 0.5, 50}, 1e-14)

	s = must(narx.NewScore([]float64{0.1, 0.1, 0.1}, []float64{2, 2, 2}, 0))
	if !strings.Contains(s.String(), "constant") {
		t.Errorf("a constant output scores %v", s)
	}
}

func TestResidualTestsSeeAMissingTerm(t *testing.T) {
	const maxLag = 20
	d := experiment(4000, narx.Noise{Equation: 0.02, Seed: 1})
	for _, test := range must(plant.ResidualTests(d, 0, maxLag)) {
		if test.Outside() > 0.2 {
			t.Errorf("the true model fails %q: %v outside", test.Name, test.Outside())
		}
	}

	linear := must(narx.Fit(plantTerms[:3], leastSquares, d)).Model
	withSquare := must(linear.ResidualTests(d, 0, maxLag))[2]
	lag := withSquare.Lags[maxLag+3]
	value := withSquare.Values[maxLag+3]
	if lag != 3 || value > -0.7 {
		t.Errorf("%s at lag %v is %v without the term u[k-3]²", withSquare.Name, lag, value)
	}
}
