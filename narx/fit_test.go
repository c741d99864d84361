package narx_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/signal"
)

func TestEveryEstimateRecoversThePlantInAnyUnits(t *testing.T) {
	d := experiment(600, narx.Noise{})
	floats.Scale(1e4, d.U[0])
	floats.Scale(1e-3, d.Y[0])
	toPlantUnits := []float64{1, 1, 1e7, 1e11, 1e4}
	for name, options := range map[string]narx.FitOptions{
		"least squares": leastSquares,
		"HB":            {Tuner: ht.Default(ht.LawHB).New},
		"NA":            {Tuner: ht.Default(ht.LawNA).New},
		"NGD":           {Tuner: ht.Default(ht.LawNGD).New},
		"RLS":           {Tuner: ht.Default(ht.LawRLS).New},
	} {
		theta := fittedTheta(plantTerms, options, d)
		floats.Mul(theta, toPlantUnits)
		near(t, name, theta, plantTheta, 1e-7)
	}
}

func TestLeastSquaresEqualsADirectSolve(t *testing.T) {
	for seed := range uint64(5) {
		long := experiment(300+500*int(seed), narx.Noise{Equation: 0.1, Seed: seed})
		short := experiment(77, narx.Noise{Measurement: 0.1, Seed: seed + 9})
		phi, ys, err := narx.Regressors(plantTerms, 0, long, short)
		if err != nil {
			t.Fatal(err)
		}
		if len(ys) != long.Len()+short.Len()-2*plant.Lag() {
			t.Fatalf("%d rows", len(ys))
		}
		var want mat.VecDense
		if err := want.SolveVec(phi, mat.NewVecDense(len(ys), ys)); err != nil {
			t.Fatal(err)
		}
		got := fittedTheta(plantTerms, leastSquares, long, short)
		near(t, "θ", got, want.RawVector().Data, 1e-11)
	}
}

func TestWhitenedRegressorsHaveUnitCovariance(t *testing.T) {
	phi, ys, err := narx.Regressors(plantTerms, 0, experiment(900, narx.Noise{Equation: 0.1}))
	if err != nil {
		t.Fatal(err)
	}
	z := must(narx.NewWhitening(phi)).Apply(phi)
	var covariance mat.Dense
	covariance.Mul(z.T(), z)
	covariance.Scale(1/float64(len(ys)), &covariance)
	identity := mat.NewDiagDense(5, []float64{1, 1, 1, 1, 1})
	if !mat.EqualApprox(&covariance, identity, 1e-12) {
		t.Errorf("not white:\n%v", mat.Formatted(&covariance))
	}
}

func TestDependentAndConstantColumns(t *testing.T) {
	d := experiment(400, narx.Noise{})
	repeated := d.U[0]
	constant := signal.Steps(400, 1, 3)
	zero := make([]float64, 400)
	d.U = append(d.U, repeated, constant, zero)
	d.Inputs = nil
	terms := slices.Concat(plantTerms, []narx.Term{
		narx.Linear(u(3).Of(1)),
		narx.Linear(u(1).Of(2)),
		narx.Linear(u(1).Of(3)),
		narx.Constant(),
	})
	refined := narx.FitOptions{LeastSquares: true, Refine: true}
	for _, options := range []narx.FitOptions{{}, leastSquares, refined} {
		result := must(narx.Fit(terms, options, d))
		rank := result.Estimates[0].Rank
		score := freeRun(result.Model, d)
		if rank != 6 || score.RMSE > 1e-8 {
			t.Errorf("rank %d, %v", rank, score)
		}
	}
}

func TestGapsAreRefusedOrDropped(t *testing.T) {
	d := experiment(100, narx.Noise{})
	d.Y[0][40] = math.NaN()
	d.U[0][70] = math.NaN()
	_, err := narx.Fit(plantTerms, leastSquares, d)
	if !errors.Is(err, ht.ErrNotFinite) || !strings.Contains(err.Error(), "sample 70") {
		t.Errorf("got %v", err)
	}

	options := narx.FitOptions{LeastSquares: true, SkipGaps: true, Refine: true}
	result := must(narx.Fit(plantTerms, options, d))
	near(t, "θ", result.Model.Equations[0].Theta, plantTheta, 1e-10)
	if dropped := result.Estimates[0].Dropped; dropped != 4 { // rows 40, 41, 42 and 73
		t.Errorf("%d rows dropped", dropped)
	}
}

func TestBadDataGivesErrors(t *testing.T) {
	huge := experiment(30, narx.Noise{})
	huge.U[0][5] = 1e100
	for name, c := range map[string]struct {
		data narx.Data
		want error
	}{
		"no channels": {data: narx.Data{}, want: ht.ErrLength},
		"no samples":  {data: narx.SISO(nil, nil), want: ht.ErrLength},
		"ragged":      {data: narx.SISO([]float64{1}, []float64{1, 2}), want: ht.ErrLength},
		"few rows":    {data: experiment(6, narx.Noise{}), want: ht.ErrLength},
		"huge":        {data: huge, want: ht.ErrOverflow},
	} {
		_, err := narx.Fit(plantTerms, narx.FitOptions{}, c.data)
		if !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestCoupledOutputs(t *testing.T) {
	terms := must(narx.Structure{NA: 1, Outputs: 2, ULags: [][]int{{0}, {4}}}.Terms())
	coupled := must(narx.NewModel(
		narx.Equation{Terms: terms, Theta: []float64{-0.5, 0.3, 1, 0}},
		narx.Equation{Terms: terms, Theta: []float64{-0.3, -0.5, 0, 2}},
	))
	noise := narx.Noise{Measurement: 0.2, Seed: 1}
	d := must(coupled.Generate(noise, signal.RandomSteps(4000, 1, 1), signal.PRBS(4000, 1, 2)))
	result := must(narx.Fit(terms, narx.FitOptions{Refine: true}, d))
	for output, e := range result.Model.Equations {
		near(t, "θ", e.Theta, coupled.Equations[output].Theta, 0.02)
	}
	pole := must(coupled.Poles())[0]
	near(t, "pole", []float64{real(pole), imag(pole)}, []float64{0.5, 0.3}, 1e-12)
}

func TestRefineRemovesTheBiasOfMeasurementNoise(t *testing.T) {
	terms := append(slices.Clone(plantTerms), narx.Tanh(y(1), 3))
	truth := append(slices.Clone(plantTheta), -0.15)
	noise := narx.Noise{Measurement: 0.1, Seed: 3}
	d := must(model(terms, truth...).Generate(noise, signal.RandomSteps(6000, 2, 3)))
	biased := must(narx.Fit(terms, leastSquares, d)).Model
	if floats.Distance(biased.Equations[0].Theta, truth, 2) < 0.1 {
		t.Fatal("least squares should be biased here")
	}
	diverging := model(terms, -1.6, 0.4, 0.5, 0, 0, 0)
	for _, start := range []*narx.Model{biased, diverging} {
		refined := must(narx.Refine(start, narx.RefineOptions{}, d))
		near(t, "θ", refined.Equations[0].Theta, truth, 0.02)
	}
}

func TestRefineFailsIfNoStartRuns(t *testing.T) {
	// The free run passes through 0, where this term is infinite.
	inverse := narx.Custom("inverse", func(x ...float64) float64 { return 1 / x[0] }, y(1))
	m := model([]narx.Term{inverse}, 1)
	refined, err := narx.Refine(m, narx.RefineOptions{}, timeSeries(0, 1, 2, 3))
	if !errors.Is(err, ht.ErrNotFinite) {
		t.Errorf("got %v and %v", refined, err)
	}
}
