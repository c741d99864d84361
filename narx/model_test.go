package narx_test

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

func TestTermsHaveTheirNamesAndValues(t *testing.T) {
	ratio := narx.Custom("ratio", func(x ...float64) float64 { return x[0] / x[1] }, y(1), u(0))
	terms := must(narx.Structure{NA: 1, ULags: [][]int{{0}}, Degree: 2, Constant: true, Extra: append(narx.Fourier(u(0), 12, 1),
		narx.Abs(y(1)), narx.SignedRoot(y(1)), narx.Tanh(u(0), 0.5), narx.Saturation(y(1), -1, 1), ratio.Times(narx.Abs(y(1))))}.Terms())
	const want = "[-y[k-1] u[k] y[k-1]^2 y[k-1]*u[k] u[k]^2 sin(0.5236*u[k]) cos(0.5236*u[k]) abs(y[k-1]) ssqrt(y[k-1]) " +
		"tanh(0.5*u[k]) sat(y[k-1], -1, 1) ratio(y[k-1], u[k])*abs(y[k-1]) 1]"
	if got := fmt.Sprint(terms); got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
	phi, _, err := narx.Regressors(terms, 0, narx.SISO([]float64{9, 2}, []float64{-4, 7}))
	if err != nil {
		t.Fatal(err)
	}
	near(t, "φ", phi.RawRowView(0), []float64{4, 2, 16, -8, 4, math.Sqrt(3) / 2, 0.5, 4, -2, math.Tanh(1), -1, -8, 1}, 1e-14)
}

func TestStructureOrdersAndLimits(t *testing.T) {
	if got := fmt.Sprint(must(narx.Structure{NA: 1, NB: 2, Delay: 3, Inputs: 2}.Terms())); got != "[-y[k-1] u[k-4] u[k-5] u2[k-4] u2[k-5]]" {
		t.Error(got)
	}
	for _, s := range []narx.Structure{{NA: 50, NB: 50, Degree: 9}, {NA: math.MaxInt}, {NA: 1, Degree: math.MaxInt}, {NB: 1, Delay: math.MaxInt}} {
		if _, err := s.Terms(); !errors.Is(err, narx.ErrTooLarge) {
			t.Errorf("%+v: got %v", s, err)
		}
	}
	if _, err := narx.NewModel(narx.Equation{Terms: []narx.Term{narx.Linear(y(0))}, Theta: []float64{1}}); err == nil {
		t.Error("y[k] was accepted as its own regressor")
	}
}

func TestGenerateFollowsThePlantEquation(t *testing.T) {
	d := experiment(50, narx.Noise{})
	in, out := append(make([]float64, 3), d.U[0]...), make([]float64, 53)
	for k := 3; k < len(out); k++ {
		out[k] = 0.9*out[k-1] - 0.4*out[k-2] + 0.5*in[k-3] + 0.2*in[k-3]*in[k-3] - 0.1*out[k-1]*in[k-3]
	}
	near(t, "output", d.Y[0], out[3:], 1e-14)
}

func TestStreamedRegressorsEqualTheRecords(t *testing.T) {
	d := experiment(40, narx.Noise{Equation: 0.1})
	want, _, _ := narx.Regressors(plantTerms, 0, d)
	r := must(narx.NewRegressor(plantTerms, 1, 1))
	for k := range d.Len() {
		if _, err := r.Push([]float64{5}, []float64{math.NaN()}); !errors.Is(err, ht.ErrNotFinite) {
			t.Fatalf("NaN: got %v", err)
		}
		if phi := must(r.Push(d.U[0][k:k+1], d.Y[0][k:k+1])); k >= 3 {
			near(t, "φ", phi, mat.Row(nil, k-3, want), 0)
		} else if phi != nil {
			t.Errorf("φ at sample %d, before the lags are filled", k)
		}
	}
	if r.Gap(); must(r.Push([]float64{1}, []float64{1})) != nil {
		t.Error("φ spans a gap")
	}
}

func TestPredictionHorizons(t *testing.T) {
	halving := model([]narx.Term{narx.Linear(y(1))}, -0.5)
	d := narx.Data{Y: [][]float64{{16, 32, 64, 128, 256}}}
	near(t, "one step", must(halving.Predict(d, 1))[0], []float64{16, 8, 16, 32, 64}, 0)
	near(t, "two steps", must(halving.Predict(d, 2))[0], []float64{16, 8, 4, 8, 16}, 0)
	near(t, "free run", must(halving.Simulate(d))[0], []float64{16, 8, 4, 2, 1}, 0)
}

func TestDivergenceNamesItsSample(t *testing.T) {
	_, err := model([]narx.Term{narx.Linear(y(1))}, -10).Simulate(narx.Data{Y: [][]float64{signal.Steps(20, 1, 1)}})
	if divergence, ok := errors.AsType[*narx.DivergenceError](err); !ok || divergence.Sample != 7 {
		t.Errorf("got %v, want sample 7, the first above 10⁶", err)
	}
}

func TestScore(t *testing.T) {
	s := must(narx.NewScore([]float64{99, 1, 5}, []float64{0, 2, 4}, 1))
	near(t, "score", []float64{s.RMSE, s.NRMSE, s.Fit}, []float64{1, 0.5, 50}, 1e-14)
	if text := must(narx.NewScore([]float64{0.1, 0.1, 0.1}, []float64{2, 2, 2}, 0)).String(); !strings.Contains(text, "constant") {
		t.Error(text)
	}
}

func TestResidualTestsSeeAMissingTerm(t *testing.T) {
	d := experiment(4000, narx.Noise{Equation: 0.02, Seed: 1})
	for _, test := range must(plant.ResidualTests(d, 0, 20)) {
		if test.Outside() > 0.2 {
			t.Errorf("the true model fails %q: %v outside", test.Name, test.Outside())
		}
	}
	squares := must(must(narx.Fit(plantTerms[:3], leastSquares, d)).Model.ResidualTests(d, 0, 20))[2]
	if atLag3 := squares.Values[23]; squares.Lags[23] != 3 || atLag3 > -0.7 {
		t.Errorf("%s at lag 3 is %v without the term u[k-3]²", squares.Name, atLag3)
	}
}

func TestPolesAndFrequencyResponse(t *testing.T) {
	m := model(plantTerms[:3], -1, 0.5, 2) // z² − z + 0.5
	if poles := must(m.Poles()); len(poles) != 2 || cmplx.Abs(poles[0]-(0.5+0.5i)) > 1e-14 {
		t.Errorf("poles %v", poles)
	}
	z := cmplx.Exp(-0.7i)
	if got, want := must(m.FrequencyResponse(0, 0, []float64{0.7}))[0], 2*z*z*z/(1-z+0.5*z*z); cmplx.Abs(got-want) > 1e-13 {
		t.Errorf("got %v, want %v", got, want)
	}
	if _, err := plant.Poles(); !errors.Is(err, narx.ErrNonlinear) {
		t.Errorf("got %v", err)
	}
}
