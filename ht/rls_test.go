package ht_test

import (
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
)

// weightedLeastSquares minimises λᵏ‖θ − θ₀‖²/p₀ + Σᵢ λᵏ⁻ⁱ(φᵢᵀθ − yᵢ)² in one solve.
func weightedLeastSquares(s ht.Spec, start []float64, phi *mat.Dense, y []float64) []float64 {
	rows, n := phi.Dims()
	a := mat.NewDense(rows+n, n, nil)
	b := mat.NewVecDense(rows+n, nil)
	for i := range rows {
		weight := math.Pow(s.Forgetting, float64(rows-1-i)/2)
		floats.ScaleTo(a.RawRowView(i), weight, phi.RawRowView(i))
		b.SetVec(i, weight*y[i])
	}
	priorWeight := math.Sqrt(math.Pow(s.Forgetting, float64(rows)) / s.Covariance)
	for i := range n {
		a.Set(rows+i, i, priorWeight)
		b.SetVec(rows+i, priorWeight*start[i])
	}
	var theta mat.VecDense
	if err := theta.SolveVec(a, b); err != nil {
		panic(err)
	}
	return theta.RawVector().Data
}

func feed(t *testing.T, tuner ht.Tuner, samples ht.Stream) {
	t.Helper()
	if err := ht.Feed(tuner, samples); err != nil {
		t.Fatal(err)
	}
}

func rlsSpec(forgetting float64) ht.Spec {
	return ht.Spec{Law: ht.LawRLS, Forgetting: forgetting, Covariance: 1e6}
}

var forgettings = []float64{0.5, 0.9, 0.99, 0.999}

// largestRelativeError returns the largest |θᵢ − truthᵢ|, in units of |truthᵢ|.
func largestRelativeError(theta, truth []float64) float64 {
	var largest float64
	for i, want := range truth {
		largest = max(largest, math.Abs(theta[i]/want-1))
	}
	return largest
}

func TestRLSSolvesWeightedLeastSquares(t *testing.T) {
	const rows = 400
	rng := ht.NewRand(2)
	columnScales := [][]float64{{1, 1, 1, 1, 1}, {1e-6, 1, 1e5}, {1e-7, 1e-7}}
	for _, forgetting := range []float64{1, 0.99, 0.8} {
		for _, covariance := range []float64{0.1, 10, 1e6} {
			for _, scales := range columnScales {
				n := len(scales)
				spec := ht.Spec{Law: ht.LawRLS, Forgetting: forgetting, Covariance: covariance}
				start := normal(rng, n)
				phi := ht.Tabulate(rows, func(int) []float64 {
					return floats.MulTo(make([]float64, n), scales, normal(rng, n))
				})
				y := normal(rng, rows)
				tuner := must(spec.NewFrom(n, ht.WithTheta(start)))
				feed(t, tuner, ht.Samples(phi, y))
				want := weightedLeastSquares(spec, start, phi, y)
				if !near(largestRelativeError(tuner.Theta(), want), 0, 1e-8) {
					t.Errorf("%+v, scales %v: got %v, want %v", spec, scales, tuner.Theta(), want)
				}
			}
		}
	}
}

func TestRLSOnAFadingInput(t *testing.T) {
	rows := readTable("fading_input.csv")
	for _, forgetting := range append([]float64{0.95, 1}, forgettings...) {
		for _, scale := range []float64{1e-9, 1, 1e9} {
			spec := rlsSpec(forgetting)
			spec.Covariance /= scale * scale
			tuner := must(spec.New(1))
			for k, row := range rows {
				must(tuner.Step([]float64{scale * row[0]}, row[1]))
				theta := scale * tuner.Theta()[0]
				if !near(theta, 2, 0.25) {
					t.Fatalf("λ = %v, scale %g, row %d: θ = %g", forgetting, scale, k, theta)
				}
			}
		}
	}
}

func TestRLSDoesNotWindUp(t *testing.T) {
	rng := ht.NewRand(7)
	truth := []float64{2, 1}
	fade := func(k int) float64 { return math.Exp(-float64(k) / 100) }
	// tinyAfter is zero up to the given sample, and far below the noise from then on.
	tinyAfter := func(k, last int) float64 {
		if k <= last {
			return 0
		}
		return 1e-9 * rng.NormFloat64()
	}
	cases := map[string]struct {
		phi   func(k int) []float64
		limit float64
	}{
		"fading noise": {
			phi:   func(k int) []float64 { return []float64{fade(k) * rng.NormFloat64(), 1} },
			limit: 0.2,
		},
		"set-point": {
			phi:   func(k int) []float64 { return []float64{5 * (1 - fade(k)), 1} },
			limit: 0.2,
		},
		"excited, zero, tiny": {
			phi: func(k int) []float64 {
				if k < 200 {
					return normal(rng, 2)
				}
				return []float64{tinyAfter(k, 9000), rng.NormFloat64()}
			},
			limit: 0.2,
		},
		// In these two the data never determine θ, which must stay near its start at zero.
		"zero, tiny": {
			phi:   func(k int) []float64 { return []float64{rng.NormFloat64(), tinyAfter(k, 900)} },
			limit: 1.2,
		},
		"always dependent": {
			phi: func(k int) []float64 {
				u := rng.NormFloat64()
				return []float64{u, u + tinyAfter(k, 0)}
			},
			limit: 1.2,
		},
	}
	for _, name := range slices.Sorted(maps.Keys(cases)) {
		c := cases[name]
		for _, forgetting := range forgettings {
			tuner := must(rlsSpec(forgetting).New(2))
			for k := range count(50000, 12000) {
				phi := c.phi(k)
				must(tuner.Step(phi, floats.Dot(phi, truth)+0.01*rng.NormFloat64()))
				if k > 200 && !near(largestRelativeError(tuner.Theta(), truth), 0, c.limit) {
					t.Errorf("%s, λ = %v: θ = %v at sample %d", name, forgetting, tuner.Theta(), k)
					break
				}
			}
		}
	}
}

// A PI loop that holds its set-point makes the regressors exactly dependent, and
// feeds the noise back into them.
func TestRLSDoesNotWindUpInAClosedLoop(t *testing.T) {
	truth := []float64{1.2, -0.5, 0.5, 0.2}
	rng := ht.NewRand(8)
	tuner := must(rlsSpec(0.98).New(4))
	phi := make([]float64, 4) // y[k−1], y[k−2], u[k−1], u[k−2]
	var integral float64
	for k := range 100000 {
		y := floats.Dot(phi, truth) + 0.001*rng.NormFloat64()
		must(tuner.Step(phi, y))
		integral += 5 - y
		u := 0.1*(5-y) + 0.05*integral
		if k < 200 {
			u += rng.NormFloat64()
		}
		phi = []float64{y, phi[0], u, phi[2]}
	}
	if !floats.EqualApprox(tuner.Theta(), truth, 0.15) {
		t.Errorf("θ = %v, want about %v", tuner.Theta(), truth)
	}
}

func TestRLSTracksWeakButCleanData(t *testing.T) {
	const change = 3000 // the sample from which the plant has its second θ*
	rng := ht.NewRand(9)
	dependent := func(gap float64) func(int) []float64 {
		return func(int) []float64 {
			u := rng.NormFloat64()
			return []float64{u, u + gap*rng.NormFloat64()}
		}
	}
	// twoLevels scales the first column by one level for 500 samples, and then by another.
	twoLevels := func(early, late float64) func(int) []float64 {
		return func(k int) []float64 {
			if k < 500 {
				return []float64{early * rng.NormFloat64(), 1}
			}
			return []float64{late * rng.NormFloat64(), 1}
		}
	}
	cases := []struct {
		name string
		phi  func(k int) []float64
		unit float64 // the size of the first parameter
	}{
		{name: "dependent to 1e-4", phi: dependent(1e-4), unit: 1},
		{name: "dependent to 1e-7", phi: dependent(1e-7), unit: 1},
		{name: "dependent to 1e-9", phi: dependent(1e-9), unit: 1},
		{name: "a drop in level", phi: twoLevels(1, 1e-5), unit: 1},
		{name: "small units after a quiet start", phi: twoLevels(0, 1e-8), unit: 1e8},
	}
	for _, c := range cases {
		tuner := must(rlsSpec(0.95).New(2))
		truth := []float64{2 * c.unit, 1}
		for k := range change + 1000 {
			if k == change {
				truth = []float64{3 * c.unit, -1}
			}
			phi := c.phi(k)
			must(tuner.Step(phi, floats.Dot(phi, truth)))
		}
		if !near(largestRelativeError(tuner.Theta(), truth), 0, 1e-4) {
			t.Errorf("%s: θ = %v, want %v", c.name, tuner.Theta(), truth)
		}
	}
}

func TestRLSResumesBitForBitWhileHolding(t *testing.T) {
	rng := ht.NewRand(10)
	unbroken := must(rlsSpec(0.9).New(3))
	resumed := must(rlsSpec(0.9).New(3))
	for k := range 1000 {
		phi := []float64{math.Pow(0.97, float64(k)), 1, 0}
		if k > 300 {
			phi[2] = 1e-8 * rng.NormFloat64()
		}
		y := floats.Dot(phi, []float64{2, 1, 1e8}) + 0.01*rng.NormFloat64()
		resumed = must(ht.Unmarshal(must(ht.Marshal(resumed))))
		must(unbroken.Step(phi, y))
		must(resumed.Step(phi, y))
	}
	got := string(must(ht.Marshal(resumed)))
	want := string(must(ht.Marshal(unbroken)))
	if got != want || !strings.Contains(got, `"version":2`) {
		t.Errorf("\n got %s\nwant %s, at version 2", got, want)
	}
}

func TestRLSFromVersion1DoesNotWindUp(t *testing.T) {
	const state = `{"format":"hotune-tuner","version":1,"law":"rls","forgetting":0.9,` +
		`"covariance":1e6,"theta":[2],"root":[3],"energy":[9]}`
	tuner := must(ht.Unmarshal([]byte(state)))
	rng := ht.NewRand(11)
	for range 2000 {
		must(tuner.Step([]float64{1e-9}, 0.01*rng.NormFloat64()))
	}
	if !near(tuner.Theta()[0], 2, 1e-3) {
		t.Errorf("θ = %v, want 2", tuner.Theta())
	}
}

func TestRLSWithoutForgettingIsStoredAsVersion1(t *testing.T) {
	tuner := must(rlsSpec(1).New(3))
	feed(t, tuner, figure2Samples(10))
	state := string(must(ht.Marshal(tuner)))
	if !strings.Contains(state, `"version":1`) {
		t.Errorf("got %s", state)
	}
}

func TestRLSSurvivesLostExcitation(t *testing.T) {
	rng := ht.NewRand(3)
	tuner := must(ht.NewRLS(3, 0.9, 1e3))
	for range 50000 {
		u := rng.NormFloat64()
		must(tuner.Step([]float64{u, 0.3 * u, 0}, u+0.01*rng.NormFloat64()))
	}
	size := floats.Norm(tuner.Theta(), 2)
	if size > 5 {
		t.Errorf("‖θ‖ wound up to %g", size)
	}
	feed(t, tuner, figure2Samples(400))
	if !floats.EqualApprox(tuner.Theta(), thetaStar, 1e-8) {
		t.Errorf("after excitation returned θ = %v", tuner.Theta())
	}
}
