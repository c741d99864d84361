package ht_test

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
)

// The fixture comes from .ci/peers/fixtures.py.
func TestRivalsMatchPadasipAndStatsmodels(t *testing.T) {
	var fixture struct {
		Phi  [][]float64
		Y    []float64
		Runs []struct {
			Spec                      ht.Spec
			Errors, Theta, Covariance []float64
		}
	}
	data := must(os.ReadFile("testdata/peers_rivals.json"))
	if err := json.Unmarshal(data, &fixture); err != nil {
		t.Fatal(err)
	}
	if len(fixture.Runs) != 6 {
		t.Fatalf("the fixture has %d runs", len(fixture.Runs))
	}
	for _, run := range fixture.Runs {
		tuner := must(run.Spec.New(len(run.Theta)))
		var got []float64
		for k, phi := range fixture.Phi {
			got = append(got, must(tuner.Step(phi, fixture.Y[k])))
		}
		got = append(got, tuner.Theta()...)
		if filter, ok := tuner.(*ht.Kalman); ok {
			got = append(got, filter.Covariance().RawSymmetric().Data...)
		}
		want := slices.Concat(run.Errors, run.Theta, run.Covariance)
		if !floats.EqualApprox(got, want, 1e-10) {
			t.Errorf("%v:\n got %v\nwant %v", run.Spec, got, want)
		}
	}
}

func TestRivalsConvergeWithTheirDefaultsInAnyOrdinaryUnits(t *testing.T) {
	for _, law := range rivalLaws {
		for _, unit := range []float64{0.01, 1, 1e6} {
			phi := ht.Tabulate(2000, figure2)
			phi.Scale(unit, phi)
			tuner := must(ht.Default(law).New(3))
			err := ht.Feed(tuner, ht.Noiseless(phi, thetaStar))
			if err != nil || !floats.EqualApprox(tuner.Theta(), thetaStar, 1e-4) {
				t.Errorf("%s in units of %g: got %v, %v", law, unit, tuner.Theta(), err)
			}
		}
	}
}

func TestRivalsRefuseAStepThatOverflows(t *testing.T) {
	for _, law := range rivalLaws {
		tuner := must(ht.Default(law).New(2))
		must(tuner.Step([]float64{0, 1}, 1))
		before := must(ht.Marshal(tuner))
		_, err := tuner.Step([]float64{0.01, 0}, 1e308)
		if !errors.Is(err, ht.ErrOverflow) || !slices.Equal(before, must(ht.Marshal(tuner))) {
			t.Errorf("%s: got %v and θ = %v", law, err, tuner.Theta())
		}
	}
}

func TestAZeroRegressorNeedsNoEpsilon(t *testing.T) {
	for _, law := range []ht.Law{ht.LawNLMS, ht.LawAP} {
		tuner := must(ht.Spec{Law: law, Alpha: 1, Order: 3}.New(1))
		for _, phi := range []float64{0, 2, 0} {
			must(tuner.Step([]float64{phi}, 6))
		}
		if got := tuner.Theta()[0]; !near(got, 3, 1e-10) {
			t.Errorf("%s: got %v, want 3", law, got)
		}
	}
}

// θ is moved before every step, so errors kept from earlier steps would be wrong.
func TestAPFollowsItsEquation(t *testing.T) {
	rng := ht.NewRand(21)
	for range count(200, 30) {
		n := 1 + rng.IntN(20)
		order := 1 + rng.IntN(6)
		alpha := 2 * rng.Float64()
		epsilon := 0.01 + rng.Float64()
		tuner := must(ht.NewAP(n, order, alpha, epsilon))
		var rows, ys []float64
		for k := 1; k <= 15; k++ {
			tuner.Adjust(func(theta []float64) { floats.Add(theta, normal(rng, n)) })
			rows = append(rows, normal(rng, n)...)
			ys = append(ys, rng.NormFloat64())
			m := min(k, order)
			phi := mat.NewDense(m, n, rows[(k-m)*n:])
			want := mat.NewVecDense(n, tuner.Theta())

			var gram mat.Dense
			gram.Mul(phi, phi.T())
			gram.Add(&gram, mat.NewDiagDense(m, slices.Repeat([]float64{epsilon}, m)))
			var residual, weights, move mat.VecDense
			residual.MulVec(phi, want)
			residual.SubVec(&residual, mat.NewVecDense(m, ys[k-m:]))
			if err := weights.SolveVec(&gram, &residual); err != nil {
				t.Fatal(err)
			}
			move.MulVec(phi.T(), &weights)
			want.AddScaledVec(want, -alpha, &move)

			must(tuner.Step(phi.RawRowView(m-1), ys[k-1]))
			if !floats.EqualApprox(tuner.Theta(), want.RawVector().Data, 1e-10) {
				t.Fatalf("n = %d, order %d, step %d: got %v", n, order, k, tuner.Theta())
			}
		}
	}
}

// Every row is a multiple of one direction, and the noise makes the rows contradict each
// other. θ must stay on that direction, and predict within the noise.
func TestAPWithDependentRows(t *testing.T) {
	rng := ht.NewRand(22)
	for _, n := range []int{1, 3, 200} {
		for _, size := range []float64{1, 1e8, 1e100} {
			direction := normal(rng, n)
			floats.Scale(1/floats.Norm(direction, 2), direction)
			tuner := must(ht.NewAP(n, 8, 1, 1e-300))
			phi := make([]float64, n)
			for range 500 {
				multiple := size * float64(1+rng.IntN(3))
				floats.ScaleTo(phi, multiple, direction)
				must(tuner.Step(phi, multiple*(5+0.01*rng.NormFloat64())))
			}
			floats.ScaleTo(phi, 5, direction)
			if distance := floats.Distance(tuner.Theta(), phi, 2); !near(distance, 0, 0.02) {
				t.Errorf("n = %d, size %g: θ is off by %v", n, size, distance)
			}
		}
	}
}

// Without drift both laws have P = (λᵏI/p₀ + Σλᵏ⁻ⁱφφᵀ)⁻¹ and θ = PΣλᵏ⁻ⁱφy. The sizes reach
// both forms of RLS's back substitution, and the zeros its skipped rotations.
func TestCovarianceIsTheInverseOfTheInformation(t *testing.T) {
	rng := ht.NewRand(23)
	for _, n := range []int{1, 4, 30, 65, 99} {
		for _, spec := range []ht.Spec{
			{Law: ht.LawRLS, Forgetting: 1, Covariance: 10},
			{Law: ht.LawRLS, Forgetting: 0.99, Covariance: 10},
			{Law: ht.LawKalman, Forgetting: 1, Covariance: 10},
		} {
			tuner := must(spec.New(n))
			information := mat.NewSymDense(n, nil)
			for i := range n {
				information.SetSym(i, i, 1/spec.Covariance)
			}
			moment := mat.NewVecDense(n, nil)
			for k := range 3 * n {
				phi := normal(rng, n)
				clear(phi[:k%2*n/2])
				y := rng.NormFloat64()
				must(tuner.Step(phi, y))
				information.ScaleSym(spec.Forgetting, information)
				information.SymRankOne(information, 1, mat.NewVecDense(n, phi))
				moment.ScaleVec(spec.Forgetting, moment)
				moment.AddScaledVec(moment, y, mat.NewVecDense(n, phi))
			}
			var want mat.Dense
			if err := want.Inverse(information); err != nil {
				t.Fatal(err)
			}
			var theta mat.VecDense
			theta.MulVec(&want, moment)
			covariance := tuner.(interface{ Covariance() *mat.SymDense }).Covariance
			covariance().Zero() // a copy, so this changes nothing
			if !mat.EqualApprox(covariance(), &want, 1e-9) {
				t.Errorf("%v, n = %d: the covariance is wrong", spec, n)
			}
			if !floats.EqualApprox(tuner.Theta(), theta.RawVector().Data, 1e-9) {
				t.Errorf("%v, n = %d: θ is wrong", spec, n)
			}
		}
	}
}

// For φ = 1, P settles at the root of P = P/(1 + P) + q².
func TestKalmanSettlesAtTheRiccatiSolution(t *testing.T) {
	const q = 0.3
	filter := must(ht.NewKalman(1, q, 0))
	for range 200 {
		must(filter.Step([]float64{1}, 0))
	}
	want := (q*q + math.Sqrt(q*q*q*q+4*q*q)) / 2
	if got := filter.Covariance().At(0, 0); !near(got, want, 1e-13) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// The columns differ in size by up to 10¹², and most runs have nearly dependent ones.
func TestKalmanStaysDefiniteWhenBadlyScaled(t *testing.T) {
	rng := ht.NewRand(24)
	power := func(low, high float64) float64 { return math.Pow(10, low+(high-low)*rng.Float64()) }
	for run := range count(300, 30) {
		n := 1 + rng.IntN(12)
		filter := must(ht.NewKalman(n, float64(run%2)*power(-12, 0), power(0, 14)))
		units := make([]float64, n)
		for i := range units {
			units[i] = power(-4, 8)
		}
		spread := power(-16, 1)
		var cholesky mat.Cholesky
		for k := range count(2000, 300) {
			phi := normal(rng, n)
			floats.Scale(spread, phi)
			floats.AddConst(rng.NormFloat64(), phi)
			floats.Mul(phi, units)
			must(filter.Step(phi, rng.NormFloat64()))
			if (k < 50 || k%50 == 0) && !cholesky.Factorize(filter.Covariance()) {
				t.Fatalf("run %d, step %d: P is not positive definite", run, k)
			}
		}
		must(ht.Unmarshal(must(ht.Marshal(filter)))) // which demands exact symmetry
	}
}

// Without drift the filter is RLS, whose bounds are tested against the best fit within them.
func TestKalmanIsBoundedInItsOwnMetric(t *testing.T) {
	rng := ht.NewRand(25)
	bounds := ht.Robustness{Lower: []float64{-1, -1, -1, -1}, Upper: []float64{1, 1, 9, 9}}
	filter := must(ht.Robust(must(ht.NewKalman(4, 0, 100)), bounds))
	rls := must(ht.Robust(must(ht.NewRLS(4, 1, 100)), bounds))
	for k := range 200 {
		phi := normal(rng, 4)
		floats.AddConst(3*rng.NormFloat64(), phi)
		y := floats.Dot(phi, []float64{3, -2, 1, 0})
		must(filter.Step(phi, y))
		must(rls.Step(phi, y))
		if !floats.EqualApprox(filter.Theta(), rls.Theta(), 1e-8) {
			t.Fatalf("step %d: got %v, want %v", k, filter.Theta(), rls.Theta())
		}
	}

	// With P = 0 only the leakage moves θ, and the bound stops it.
	guards := ht.Robustness{Leakage: 0.5, Prior: []float64{8}, Upper: []float64{1}}
	certain := must(ht.Robust(must(ht.NewKalman(1, 0, 0)), guards))
	must(certain.Step([]float64{1}, -5))
	if got := certain.Theta()[0]; got != 1 {
		t.Errorf("got %v, want the bound 1", got)
	}
}
