package narx_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

func Example() {
	terms, _ := narx.Structure{NA: 1, NB: 1, Extra: []narx.Term{narx.Abs(narx.U(1))}}.Terms()
	plant, _ := narx.NewModel(narx.Equation{Terms: terms, Theta: []float64{-0.8, 2, 0.5}})
	data, _ := plant.Generate(narx.Noise{}, signal.RandomSteps(500, 3, 1))

	result, err := narx.Fit(terms, narx.FitOptions{}, data) // HB on whitened regressors
	if err != nil {
		panic(err)
	}
	fmt.Println(result.Model)
	// Output:
	// y[k] =
	//             -0.8  * -y[k-1]
	//               +2  * u[k-1]
	//             +0.5  * abs(u[k-1])
}

func TestEveryEstimateRecoversThePlantInAnyUnits(t *testing.T) {
	d := experiment(600, narx.Noise{})
	floats.Scale(1e4, d.U[0])
	floats.Scale(1e-3, d.Y[0])
	units := []float64{1, 1, 1e7, 1e11, 1e4}
	for _, law := range []ht.Law{"", ht.LawHB, ht.LawNA, ht.LawNGD, ht.LawRLS} {
		options := leastSquares
		if law != "" {
			options = narx.FitOptions{Tuner: ht.Default(law).New}
		}
		theta := must(narx.Fit(plantTerms, options, d)).Model.Equations[0].Theta
		near(t, string(law), floats.MulTo(theta, theta, units), plantTheta, 1e-7)
	}
}

func TestLeastSquaresEqualsADirectSolve(t *testing.T) {
	for seed := range uint64(5) {
		a, b := experiment(300+500*int(seed), narx.Noise{Equation: 0.1, Seed: seed}), experiment(77, narx.Noise{Measurement: 0.1, Seed: seed + 9})
		phi, ys, _ := narx.Regressors(plantTerms, 0, a, b)
		var want mat.VecDense
		if err := want.SolveVec(phi, mat.NewVecDense(len(ys), ys)); err != nil || len(ys) != a.Len()+b.Len()-6 {
			t.Fatal(err, len(ys))
		}
		near(t, "θ", must(narx.Fit(plantTerms, leastSquares, a, b)).Model.Equations[0].Theta, want.RawVector().Data, 1e-11)

		z := must(narx.NewWhitening(phi)).Apply(phi)
		var covariance mat.Dense
		covariance.Mul(z.T(), z)
		if rows := float64(len(ys)); !mat.EqualApprox(&covariance, mat.NewDiagDense(5, slices.Repeat([]float64{rows}, 5)), 1e-9) {
			t.Errorf("not white: %v", covariance)
		}
	}
}

func TestDependentAndConstantColumns(t *testing.T) {
	d := experiment(400, narx.Noise{})
	d.U, d.Inputs = append(d.U, d.U[0], signal.Steps(400, 1, 3), make([]float64, 400)), nil
	terms := append(slices.Clone(plantTerms), narx.Linear(u(3).Of(1)), narx.Linear(u(1).Of(2)), narx.Linear(u(1).Of(3)), narx.Constant())
	for _, options := range []narx.FitOptions{{}, leastSquares, {LeastSquares: true, Refine: true}} {
		result := must(narx.Fit(terms, options, d))
		if rank, score := result.Estimates[0].Rank, freeRun(result.Model, d); rank != 6 || score.RMSE > 1e-8 {
			t.Errorf("rank %d, %v", rank, score)
		}
	}
}

func TestGapsAreRefusedOrDropped(t *testing.T) {
	d := experiment(100, narx.Noise{})
	d.Y[0][40], d.U[0][70] = math.NaN(), math.NaN()
	if _, err := narx.Fit(plantTerms, leastSquares, d); !errors.Is(err, ht.ErrNotFinite) || !strings.Contains(err.Error(), "sample 70") {
		t.Errorf("got %v", err)
	}
	result := must(narx.Fit(plantTerms, narx.FitOptions{LeastSquares: true, SkipGaps: true, Refine: true}, d))
	near(t, "θ", result.Model.Equations[0].Theta, plantTheta, 1e-10)
	if dropped := result.Estimates[0].Dropped; dropped != 4 { // rows 40, 41, 42 and 73
		t.Errorf("%d rows dropped", dropped)
	}
}

func TestBadDataGivesErrors(t *testing.T) {
	huge := experiment(30, narx.Noise{})
	huge.U[0][5] = 1e100
	for i, c := range []struct {
		data narx.Data
		want error
	}{
		{narx.Data{}, ht.ErrLength}, {narx.SISO(nil, nil), ht.ErrLength}, {narx.SISO([]float64{1}, []float64{1, 2}), ht.ErrLength},
		{experiment(6, narx.Noise{}), ht.ErrLength}, {huge, ht.ErrOverflow},
	} {
		if _, err := narx.Fit(plantTerms, narx.FitOptions{}, c.data); !errors.Is(err, c.want) {
			t.Errorf("case %d: got %v, want %v", i, err, c.want)
		}
	}
}

func TestSelectionMatchesSysIdentPy(t *testing.T) {
	var fixture struct {
		U, Y, Ratios []float64
		Terms        []string
	}
	if err := json.Unmarshal(must(os.ReadFile("testdata/sysidentpy_frols.json")), &fixture); err != nil {
		t.Fatal(err)
	}
	d, candidates := narx.SISO(fixture.U, fixture.Y), must(narx.Structure{NA: 2, NB: 2, Degree: 3, Constant: true}.Terms())
	s := must(narx.Select(candidates, 0, narx.SelectOptions{MaxTerms: len(fixture.Terms)}, d))
	near(t, "error reduction ratios", s.Ratios, fixture.Ratios, 1e-9)
	for i, term := range s.Terms {
		var factors []string
		for factor := range strings.SplitSeq(strings.TrimPrefix(term.String(), "-"), "*") {
			base, power, _ := strings.Cut(factor, "^")
			factors = append(factors, slices.Repeat([]string{base}, map[string]int{"": 1, "2": 2, "3": 3}[power])...)
		}
		if got := strings.Join(factors, " "); got != fixture.Terms[i] {
			t.Errorf("term %d is %s, want %s", i, got, fixture.Terms[i])
		}
	}
	if byBIC := must(narx.Select(candidates, 0, narx.SelectOptions{Criterion: narx.BIC}, d)); len(byBIC.Terms) != 4 {
		t.Errorf("BIC keeps %v, and the plant has four terms", byBIC.Terms)
	}
}

func TestRefineRemovesTheBiasOfMeasurementNoise(t *testing.T) {
	terms := append(slices.Clone(plantTerms), narx.Tanh(y(1), 3))
	truth := append(slices.Clone(plantTheta), -0.15)
	d := must(model(terms, truth...).Generate(narx.Noise{Measurement: 0.1, Seed: 3}, signal.RandomSteps(6000, 2, 3)))
	biased := must(narx.Fit(terms, leastSquares, d)).Model
	if floats.Distance(biased.Equations[0].Theta, truth, 2) < 0.1 {
		t.Fatal("least squares should be biased here")
	}
	for _, start := range []*narx.Model{biased, model(terms, -1.6, 0.4, 0.5, 0, 0, 0)} { // the second diverges
		near(t, "θ", must(narx.Refine(start, narx.RefineOptions{}, d)).Equations[0].Theta, truth, 0.02)
	}
}

func TestCoupledOutputs(t *testing.T) {
	terms := must(narx.Structure{NA: 1, Outputs: 2, ULags: [][]int{{0}, {4}}}.Terms())
	thetas := [][]float64{{-0.5, 0.3, 1, 0}, {-0.3, -0.5, 0, 2}}
	coupled := must(narx.NewModel(narx.Equation{Terms: terms, Theta: thetas[0]}, narx.Equation{Terms: terms, Theta: thetas[1]}))
	d := must(coupled.Generate(narx.Noise{Measurement: 0.2, Seed: 1}, signal.RandomSteps(4000, 1, 1), signal.PRBS(4000, 1, 2)))
	for output, e := range must(narx.Fit(terms, narx.FitOptions{Refine: true}, d)).Model.Equations {
		near(t, "θ", e.Theta, thetas[output], 0.02)
	}
	pole := must(coupled.Poles())[0]
	near(t, "pole", []float64{real(pole), imag(pole)}, []float64{0.5, 0.3}, 1e-12)
}

func TestAutoFindsAnUnknownPlant(t *testing.T) {
	t.Parallel()
	fresh := experiment(1000, narx.Noise{Seed: 99})
	for _, noise := range []narx.Noise{{Seed: 1}, {Equation: 0.03, Seed: 2}, {Measurement: 0.08, Seed: 3}} {
		result := must(narx.Auto(narx.AutoOptions{MaxOrder: 3, MaxDelay: 8}, experiment(800, noise)))
		if score := freeRun(result.Model, fresh); score.RMSE > 1e-8+0.4*(noise.Equation+noise.Measurement) {
			t.Errorf("%+v: %v from %s\n%v", noise, score, result.Chosen.Method, result.Model)
		}
	}
}

func TestAutoStaysStableOnHopelessData(t *testing.T) {
	t.Parallel()
	growth := make([]float64, 120)
	for k := range growth {
		growth[k] = math.Pow(1.2, float64(k))
	}
	for name, d := range map[string]narx.Data{
		"noise": narx.SISO(signal.RandomSteps(60, 1, 1), signal.RandomSteps(60, 1, 2)), "growth": {Y: [][]float64{growth}},
		"constant": narx.SISO(make([]float64, 50), signal.Steps(50, 1, 4)), "zero": {Y: [][]float64{make([]float64, 50)}},
	} {
		if score := freeRun(must(narx.Auto(narx.AutoOptions{}, d)).Model, d); score.RMSE > 1e-9 && score.NRMSE > 1.1 {
			t.Errorf("%s: %v", name, score)
		}
	}
}

func TestAutoFindsAnOverflowButNotInAPlantAtRest(t *testing.T) {
	t.Parallel()
	tank := model([]narx.Term{narx.Linear(y(1)), narx.Linear(u(1))}, -0.9, 0.5)
	input := append(make([]float64, 60), signal.Between(0, 1, signal.RandomSteps(600, 10, 1))...)
	for _, limits := range []*narx.Limits{nil, {Low: -math.MaxFloat64, High: 3}} {
		tank.Equations[0].Limits = limits
		d := must(tank.Generate(narx.Noise{}, input))
		m := must(narx.Auto(narx.AutoOptions{MaxOrder: 2, MaxDelay: 3}, d)).Model
		var reread narx.Model
		if err := json.Unmarshal(must(json.Marshal(m)), &reread); err != nil {
			t.Fatal(err)
		}
		if got := reread.Equations[0].Limits; (got == nil) != (limits == nil) || freeRun(&reread, d).RMSE > 1e-6 {
			t.Errorf("with limits %v: %v\n%v", limits, freeRun(m, d), m)
		}
	}
}
