package narx_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

// A mass under viscous and dry friction, with its position as the output.
var (
	massTerms = []narx.Term{
		narx.Linear(y(1)),
		narx.Linear(y(2)),
		narx.Linear(u(1)),
		narx.SignOfChange(y(1)),
	}
	massTheta = []float64{-1.9, 0.9, 0.1, -0.02}
)

// pushedMass moves that mass by a plain loop, and adds a disturbing force of the given size.
func pushedMass(n int, disturbance float64, seed uint64) narx.Data {
	force := signal.RandomSteps(n, 20, seed)
	gusts := signal.RandomSteps(n, 1, seed+1)
	position := make([]float64, n)
	for k := 2; k < n; k++ {
		speed := position[k-1] - position[k-2]
		friction := 0.0
		if speed != 0 {
			friction = math.Copysign(0.02, speed)
		}
		speed = 0.9*speed + 0.1*force[k-1] - friction + disturbance*gusts[k]
		position[k] = position[k-1] + speed
	}
	return narx.SISO(force, position)
}

func TestFunctionsOfAChange(t *testing.T) {
	terms := []narx.Term{
		narx.SignOfChange(y(1)),
		narx.AbsChange(u(0)).Times(narx.Linear(y(1))),
	}
	d := narx.SISO([]float64{0, 1, -2, 3, 3}, []float64{5, 7, 7, 4, 0})
	phi, _, err := narx.Regressors(terms, 0, d)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "φ", phi.RawMatrix().Data, []float64{1, 21, 0, 35, -1, 0}, 0)
	names := strings.Join(model(terms, 1, 1).TermNames(0), " ")
	if names != "sign(y[k-1]-y[k-2]) abs(u[k]-u[k-1])*y[k-1]" {
		t.Errorf("the names are %s", names)
	}
}

func TestOnlyNewKindsOfTermNeedVersion2(t *testing.T) {
	old := string(must(json.Marshal(plant)))
	if !strings.Contains(old, `"version":1`) {
		t.Errorf("a polynomial is stored as %s", old)
	}

	stored := string(must(json.Marshal(model(massTerms, massTheta...))))
	var loaded narx.Model
	if err := json.Unmarshal([]byte(stored), &loaded); err != nil {
		t.Fatal(err)
	}
	score := freeRun(&loaded, pushedMass(300, 0, 1))
	if !strings.Contains(stored, `"version":2`) || score.RMSE > 1e-9 {
		t.Errorf("%v from %s", score, stored)
	}
	mislabelled := strings.Replace(stored, `"version":2`, `"version":1`, 1)
	if json.Unmarshal([]byte(mislabelled), &loaded) == nil {
		t.Error("new terms were accepted in a file of version 1")
	}
}

func TestAnIntegratorIsExact(t *testing.T) {
	d := pushedMass(2000, 0.01, 1)
	for name, options := range map[string]narx.FitOptions{
		"least squares": {LeastSquares: true},
		"selected":      {LeastSquares: true, Select: narx.SelectOptions{Criterion: narx.BIC}},
		"HB":            {},
		"RLS":           {Tuner: ht.Default(ht.LawRLS).New},
	} {
		options.Integrator = true
		result := must(narx.Fit(massTerms, options, d))
		theta := result.Model.Equations[0].Theta
		near(t, name, theta, massTheta, 0.005)
		if math.Abs(theta[0]+theta[1]+1) > 1e-15 || result.Estimates[0].Rank != len(theta) {
			t.Errorf("%s: θ is %v, of rank %d", name, theta, result.Estimates[0].Rank)
		}
	}

	_, err := narx.Fit(massTerms[2:], narx.FitOptions{Integrator: true}, d)
	if err == nil || !strings.Contains(err.Error(), "past value") {
		t.Errorf("without a past output: %v", err)
	}
}

func TestRefinementKeepsAnIntegratorExact(t *testing.T) {
	force := signal.RandomSteps(1500, 20, 1)
	d := narx.SISO(force, sensed(filtered(force, 0.1, 1, 1.9, -0.9), 0.05, 1))
	options := narx.FitOptions{LeastSquares: true, Integrator: true}
	biased := fittedTheta(massTerms[:3], options, d)
	options.Refine = true
	theta := fittedTheta(massTerms[:3], options, d)
	near(t, "refined", theta, massTheta[:3], 0.01)
	if math.Abs(theta[0]+theta[1]+1) > 1e-12 || math.Abs(biased[1]-massTheta[1]) < 0.05 {
		t.Errorf("θ went from %v to %v", biased, theta)
	}
}
