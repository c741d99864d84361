package ht_test

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
)

var paperSpecs = []ht.Spec{
	{Law: ht.LawNGD, Alpha: 0.0469},
	{Law: ht.LawHB, Beta: 0.5, Gamma: 0.0938},
	{Law: ht.LawNA, Beta: 0.5, Gamma: 0.0938},
}

// The reference files were computed independently in 60-digit arithmetic.
func TestFiguresMatchReference(t *testing.T) {
	for name, phi := range map[string]func(int) []float64{"figure1": figure1, "figure2": figure2} {
		f := must(os.Open("testdata/" + name + ".csv"))
		defer f.Close()
		rows := must(csv.NewReader(f).ReadAll())[1:]
		for column, spec := range paperSpecs {
			trace := must(ht.Run(must(spec.New(3)), ht.Noiseless(ht.Tabulate(len(rows), phi), thetaStar), thetaStar))
			got := trace.ParamError
			if name == "figure1" {
				got = trace.AbsError()
			}
			for i, row := range rows {
				if want := must(strconv.ParseFloat(row[column+1], 64)); !(math.Abs(got[i]-want) <= 1e-12+1e-9*want) {
					t.Fatalf("%s, %v, k = %d: got %g, want %g", name, spec, i+1, got[i], want)
				}
			}
		}
	}
}

func TestUpdatesUntilConverged(t *testing.T) {
	samples := ht.Noiseless(ht.Tabulate(2000, figure2), thetaStar)
	for spec, want := range map[ht.Spec]int{
		paperSpecs[0]: 1756, paperSpecs[1]: 853, paperSpecs[2]: 871,
		{Law: ht.LawNGD, Alpha: 0.0938}:         864,
		{Law: ht.LawNGD, Alpha: 1}:              43,
		{Law: ht.LawHB, Beta: 1, Gamma: 1}:      44,
		{Law: ht.LawNA, Beta: 0.6, Gamma: 1.4}:  39,
		{Law: ht.LawNA, Beta: 0.6, Gamma: 1e-3}: -1,
	} {
		if got := must(ht.Run(must(spec.New(3)), samples, thetaStar)).UpdatesUntil(1e-6); got != want {
			t.Errorf("%v: %d updates, want %d", spec, got, want)
		}
	}
}

// printedStep is each law as the paper prints it, vector by vector.
func printedStep(s ht.Spec, theta, second, phi []float64, y float64) (newTheta, newSecond []float64) {
	descend := func(from []float64, gain float64, at []float64) []float64 {
		return floats.AddScaledTo(make([]float64, len(phi)), from, -gain*(floats.Dot(phi, at)-y)/(1+floats.Dot(phi, phi)), phi)
	}
	towards := func(from, to []float64, by float64) []float64 {
		gap := floats.SubTo(make([]float64, len(phi)), to, from)
		return floats.AddScaledTo(gap, from, by, gap)
	}
	switch s.Law {
	case ht.LawNGD:
		return descend(theta, s.Alpha, theta), second
	case ht.LawOneLineHB:
		return descend(towards(theta, second, -s.Beta), s.Gamma, theta), theta
	case ht.LawOneLineNA:
		ahead := towards(theta, second, -s.Beta)
		return descend(ahead, s.Gamma, ahead), theta
	case ht.LawNA:
		theta = descend(theta, s.Gamma*s.Beta, theta)
	}
	theta = towards(theta, second, s.Beta)
	return theta, descend(second, s.Gamma, theta)
}

func TestLawsEqualTheirPrintedForm(t *testing.T) {
	rng := ht.NewRand(1)
	for range 200 {
		for _, law := range []ht.Law{ht.LawNGD, ht.LawHB, ht.LawNA, ht.LawOneLineHB, ht.LawOneLineNA} {
			n := 1 + rng.IntN(70)
			spec := ht.Spec{Law: law, Alpha: 2 * rng.Float64(), Beta: 1.5 * rng.Float64(), Gamma: rng.Float64()}
			theta, second := normal(rng, n), normal(rng, n)
			tuner := must(spec.NewFrom(n, ht.WithTheta(theta), ht.WithVartheta(second)))
			for range 8 {
				phi, y := normal(rng, n), rng.NormFloat64()
				wantError := floats.Dot(phi, theta) - y
				theta, second = printedStep(spec, theta, second, phi, y)
				if e := must(tuner.Step(phi, y)); math.Abs(e-wantError) > 1e-9 || !floats.EqualApprox(tuner.Theta(), theta, 1e-10) {
					t.Fatalf("%v, n = %d: e = %v and θ = %v, want %v and %v", spec, n, e, tuner.Theta(), wantError, theta)
				}
			}
		}
	}
}

func TestOneLineHeavyBallIsHBOneSampleEarly(t *testing.T) {
	const beta, gamma = 0.3, 0.2
	samples := ht.Noiseless(ht.Tabulate(100, figure2), thetaStar)
	two := must(ht.Run(must(ht.NewHB(3, beta, gamma)), samples, nil)).Theta
	one := must(ht.Run(must(ht.NewOneLineHB(3, 1-beta, gamma*beta)), samples, nil)).Theta
	if !mat.EqualApprox(two.Slice(1, 100, 0, 3), one.Slice(0, 99, 0, 3), 1e-12) || mat.EqualApprox(two, one, 1e-3) {
		t.Error("the two forms should differ by a shift of exactly one sample")
	}
}

func TestNGDMatchesPadasip(t *testing.T) {
	var fixture struct {
		Alpha    float64
		Phi      [][]float64
		Y, Theta []float64
	}
	if err := json.Unmarshal(must(os.ReadFile("testdata/padasip_nlms.json")), &fixture); err != nil {
		t.Fatal(err)
	}
	tuner := must(ht.NewNGD(len(fixture.Theta), fixture.Alpha))
	for i, phi := range fixture.Phi {
		must(tuner.Step(phi, fixture.Y[i]))
	}
	if !floats.EqualApprox(tuner.Theta(), fixture.Theta, 1e-12) {
		t.Errorf("got %v, want %v", tuner.Theta(), fixture.Theta)
	}
}

func TestRLSSolvesWeightedLeastSquares(t *testing.T) {
	rng := ht.NewRand(2)
	for _, forgetting := range []float64{1, 0.99, 0.8} {
		const n, rows, covariance = 5, 60, 10.0
		start := normal(rng, n)
		tuner := must(ht.NewRLS(n, forgetting, covariance, ht.WithTheta(start)))
		a, b := mat.NewDense(rows+n, n, nil), mat.NewVecDense(rows+n, nil)
		for i := range rows {
			phi, y := normal(rng, n), rng.NormFloat64()
			must(tuner.Step(phi, y))
			weight := math.Pow(forgetting, float64(rows-1-i)/2)
			floats.ScaleTo(a.RawRowView(i), weight, phi)
			b.SetVec(i, weight*y)
		}
		for i := range n {
			weight := math.Sqrt(math.Pow(forgetting, rows) / covariance)
			a.Set(rows+i, i, weight)
			b.SetVec(rows+i, weight*start[i])
		}
		var want mat.VecDense
		if err := want.SolveVec(a, b); err != nil || !floats.EqualApprox(tuner.Theta(), want.RawVector().Data, 1e-10) {
			t.Errorf("λ = %v: got %v, want %v (%v)", forgetting, tuner.Theta(), want.RawVector().Data, err)
		}
	}
}

func TestRLSSurvivesLostExcitation(t *testing.T) {
	rng := ht.NewRand(3)
	tuner := must(ht.NewRLS(3, 0.9, 1e3))
	for range 50000 {
		u := rng.NormFloat64()
		must(tuner.Step([]float64{u, 0.3 * u, 0}, u+0.01*rng.NormFloat64()))
	}
	if size := floats.Norm(tuner.Theta(), 2); size > 5 {
		t.Errorf("‖θ‖ wound up to %g", size)
	}
	if err := ht.Feed(tuner, ht.Noiseless(ht.Tabulate(400, figure2), thetaStar)); err != nil || !floats.EqualApprox(tuner.Theta(), thetaStar, 1e-8) {
		t.Errorf("after excitation returned θ = %v (%v)", tuner.Theta(), err)
	}
}

// everyTuner returns each law, bare and guarded.
func everyTuner(n int) []ht.Tuner {
	var tuners []ht.Tuner
	for _, law := range allLaws {
		guards := ht.Robustness{DeadZone: 0.1, Leakage: 0.01, Upper: slices.Repeat([]float64{math.Inf(1)}, n)}
		tuners = append(tuners, must(ht.Default(law).New(n)), must(ht.Robust(must(ht.Default(law).New(n)), guards)))
	}
	return tuners
}

func TestBadSampleLeavesStateAlone(t *testing.T) {
	rng := ht.NewRand(4)
	for _, n := range []int{1, 3, 41} {
		with := func(v float64) []float64 { return append(normal(rng, n-1), v) }
		for _, tuner := range everyTuner(n) {
			for _, bad := range []struct {
				phi  []float64
				y    float64
				want error
			}{
				{nil, 1, ht.ErrLength}, {normal(rng, n+1), 1, ht.ErrLength},
				{with(math.NaN()), 1, ht.ErrNotFinite}, {with(math.Inf(-1)), 1, ht.ErrNotFinite},
				{with(1), math.NaN(), ht.ErrNotFinite}, {make([]float64, n), math.Inf(1), ht.ErrNotFinite},
				{with(1e200), 1, ht.ErrOverflow},
			} {
				must(tuner.Step(normal(rng, n), 5))
				before := must(ht.Marshal(tuner))
				_, err := tuner.Step(bad.phi, bad.y)
				if !errors.Is(err, bad.want) || !slices.Equal(before, must(ht.Marshal(tuner))) {
					t.Errorf("%s on %v, %v: got %v, want %v and no change", before, bad.phi, bad.y, err, bad.want)
				}
			}
		}
	}
}

func TestDivergenceEndsInOverflowWithFiniteState(t *testing.T) {
	for _, law := range []ht.Law{ht.LawNGD, ht.LawHB, ht.LawNA, ht.LawOneLineHB, ht.LawOneLineNA} {
		for _, beta := range []float64{0.5, 3} {
			tuner := must(ht.Spec{Law: law, Alpha: 9, Beta: beta, Gamma: 40}.New(3))
			err := ht.Feed(tuner, ht.Noiseless(ht.Tabulate(5000, figure2), thetaStar))
			if _, notFinite := ht.Marshal(tuner); !errors.Is(err, ht.ErrOverflow) || notFinite != nil {
				t.Errorf("%s, β = %v: %v; state: %v", law, beta, err, notFinite)
			}
		}
	}
}

func TestStepAllocatesNothing(t *testing.T) {
	phi := normal(ht.NewRand(5), 20)
	for _, tuner := range everyTuner(len(phi)) {
		if allocations := testing.AllocsPerRun(50, func() { must(tuner.Step(phi, 1)) }); allocations != 0 {
			t.Errorf("%T: %v allocations", tuner, allocations)
		}
	}
}

func TestConstructorsRefuseOnlyMeaninglessGains(t *testing.T) {
	for _, law := range allLaws {
		for _, bad := range []float64{0, -1, math.NaN(), math.Inf(1)} {
			spec := ht.Spec{Law: law, Alpha: bad, Beta: 0.5, Gamma: bad, Forgetting: bad, Covariance: 1}
			if tuner, err := spec.New(2); !errors.Is(err, ht.ErrGain) || tuner != nil {
				t.Errorf("%v: got %v", spec, err)
			}
		}
		if _, err := ht.Default(law).NewFrom(2, ht.WithTheta([]float64{1})); !errors.Is(err, ht.ErrLength) {
			t.Errorf("%s with a short θ: got %v", law, err)
		}
	}
	if _, err := ht.NewHB(2, 5, 100); err != nil {
		t.Errorf("unstable gains are meaningful: %v", err)
	}
}
