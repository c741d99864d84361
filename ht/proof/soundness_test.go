package proof_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/excite"
	"github.com/hotune/hotune/ht/proof"
)

var recordCount = flag.Int("records", 400, "how many records to certify; an eighth under -short")

// powerOfTen returns 10ˣ for an x drawn evenly from the range.
func powerOfTen(rng *rand.Rand, low, high float64) float64 {
	return math.Pow(10, low+(high-low)*rng.Float64())
}

// piecewiseConstant holds a few regressors for many rows each. Some are parallel to
// the one before up to rounding, so that a product grows and shrinks along one line.
func piecewiseConstant(rng *rand.Rand, n int) [][]float64 {
	var rows [][]float64
	direction := normal(rng, n, 1)
	for range 2 + rng.IntN(4) {
		if rng.IntN(2) == 0 {
			direction = normal(rng, n, 1)
		}
		row := floats.ScaleTo(make([]float64, n), powerOfTen(rng, -1, 1), direction)
		for range int(powerOfTen(rng, 0, 1.8)) {
			rows = append(rows, row)
		}
	}
	return rows
}

// badlyScaled has columns, and sometimes rows, whose sizes differ by many decades.
func badlyScaled(rng *rand.Rand, n, count int) [][]float64 {
	scales := make([]float64, n)
	extreme := rng.IntN(5) == 0
	for j := range scales {
		scales[j] = powerOfTen(rng, -10, 10)
		if extreme {
			scales[j] = powerOfTen(rng, -323, 140)
		}
	}
	rowDecades := float64(8 * rng.IntN(2))
	rows := make([][]float64, count)
	for i := range rows {
		rows[i] = normal(rng, n, powerOfTen(rng, -rowDecades, rowDecades))
		floats.Mul(rows[i], scales)
	}
	return rows
}

// nearlyDependent has a last column that is a mixture of the others plus a tiny part.
func nearlyDependent(rng *rand.Rand, n, count int) [][]float64 {
	mixture := normal(rng, n-1, 1)
	tiny := powerOfTen(rng, -18, -3)
	scale := powerOfTen(rng, -1, 2)
	rows := make([][]float64, count)
	for i := range rows {
		rows[i] = normal(rng, n, scale)
		rows[i][n-1] = floats.Dot(mixture, rows[i][:n-1]) + tiny*rows[i][n-1]
	}
	return rows
}

// smallIntegers has zero, repeated and exactly dependent rows, and ties for the least level.
func smallIntegers(rng *rand.Rand, n, count int) [][]float64 {
	rows := make([][]float64, count)
	for i := range rows {
		for range n {
			rows[i] = append(rows[i], float64(rng.IntN(4)-1))
		}
	}
	return rows
}

func hardRecord(rng *rand.Rand) *mat.Dense {
	n := []int{1, 2, 2, 2, 3, 3, 4}[rng.IntN(7)]
	count := n + rng.IntN(7)
	var rows [][]float64
	switch rng.IntN(7) {
	case 0, 1:
		rows = piecewiseConstant(rng, n)
	case 2, 3:
		rows = badlyScaled(rng, n, count)
	case 4, 5:
		rows = nearlyDependent(rng, n, count)
	default:
		rows = smallIntegers(rng, n, count)
	}
	return mat.NewDense(len(rows), n, slices.Concat(rows...))
}

// hardGains lie inside, on the edge of and outside each region.
func hardGains(rng *rand.Rand) proof.Gains {
	betas := []float64{
		1, 2 * rng.Float64(), rng.Float64(), powerOfTen(rng, -4, 0), 1.9 + rng.Float64(),
	}
	g := proof.Gains{Law: laws[rng.IntN(2)], Beta: betas[rng.IntN(len(betas))]}
	limits := []float64{proof.TheoremLimit(g.Law, g.Beta), proof.ExactLimit(g.Law, g.Beta), 3}
	factors := []float64{1, 1 + powerOfTen(rng, -16, -6), powerOfTen(rng, -1.5, 1)}
	g.Gamma = limits[rng.IntN(len(limits))] * factors[rng.IntN(len(factors))]
	if g.Gamma == 0 {
		g.Gamma = powerOfTen(rng, -2, 1)
	}
	return g
}

// checkDecay compares the bounds on a whole record with the truth.
func checkDecay(spec ht.Spec, phi *mat.Dense, decay proof.Decay) error {
	tuner := newPreciseTuner(spec, phi)
	for i := range decay.Rows {
		tuner.step(phi.RawRowView(i))
		if !math.IsInf(decay.Peak, 1) && tuner.growsBeyond(tuner.of(decay.Peak)) {
			return fmt.Errorf("%v passes the peak %v at row %d", spec, decay.Peak, i)
		}
	}
	logFactor := tuner.mul(tuner.of(-decay.Rate), tuner.of(float64(decay.Rows)))
	if tuner.growsBeyond(tuner.exp(logFactor)) {
		return fmt.Errorf("%v misses the rate %v", spec, decay.Rate)
	}
	return nil
}

// checkWindows compares the window rate, the class rate, μ and ε with the truth.
func checkWindows(c *proof.Certificate, phi *mat.Dense) error {
	rows, n := phi.Dims()
	e := c.Excitation
	rate := c.WindowRate
	if c.ClassRate > 0 {
		rate = max(rate, c.ClassRate)
	}
	if c.Theorem != nil {
		rate = max(rate, c.Theorem.Mu, c.Sharper.Mu)
	}
	least := new(big.Float).SetInf(false)
	for start := range rows - e.Window + 1 {
		window := phi.Slice(start, start+e.Window, 0, n).(*mat.Dense)
		tuner := newPreciseTuner(c.Gains.Spec(), window)
		for i := range e.Window {
			tuner.step(window.RawRowView(i))
		}
		if tuner.growsBeyond(tuner.exp(tuner.of(-rate))) {
			return fmt.Errorf("the window at row %d misses the rate %v", start, rate)
		}
		level := squaredLevel(window)
		if level.Cmp(least) < 0 {
			least = level
		}
	}
	upper := e.Upper
	if e.Exact {
		upper = math.Nextafter(upper, math.Inf(1))
	}
	square := func(x float64) *big.Float { return exact.mul(exact.of(x), exact.of(x)) }
	if least.Cmp(square(e.Lower)) < 0 || least.Cmp(square(upper)) > 0 {
		return fmt.Errorf("ε² = %.20g, but ε is put in [%v, %v]", least, e.Lower, e.Upper)
	}
	return nil
}

// checkErrorBound compares the bound under noise with the truth. The worst noise for a row is ±1
// in each row before it. Those signs are tried that move one element of θ furthest, which for one
// parameter is the worst of all.
func checkErrorBound(spec ht.Spec, phi *mat.Dense) error {
	bound := must(proof.ErrorBound(spec, phi, 1))
	if math.IsInf(bound, 1) {
		return nil
	}
	rows, n := phi.Dims()
	rows = min(rows, 24) // the work grows with their square
	tuner := newPreciseTuner(spec, phi)
	tuner.theta = nil
	tuner.vartheta = nil
	for i := range rows {
		tuner.stepWithImpulse(phi.RawRowView(i))
		for element := range n {
			theta := tuner.vector(make([]float64, n))
			for _, response := range tuner.theta {
				theta = tuner.less(theta, tuner.of(float64(response[element].Sign())), response)
			}
			if tuner.dot(theta, theta).Cmp(tuner.mul(tuner.of(bound), tuner.of(bound))) > 0 {
				return fmt.Errorf("%v passes the error bound %v at row %d", spec, bound, i)
			}
		}
	}
	return nil
}

// checkUnexcited requires that no row has more than rounding along a missed direction.
func checkUnexcited(c *proof.Certificate, phi *mat.Dense) error {
	rows, _ := phi.Dims()
	for _, w := range c.Unexcited {
		for i := range rows {
			row := phi.RawRowView(i)
			if !(math.Abs(floats.Dot(row, w)) <= 1e-11*floats.Norm(row, 2)+1e-320) {
				return fmt.Errorf("row %d excites %v", i, w)
			}
		}
	}
	return nil
}

func TestCertificatesAreNeverFalse(t *testing.T) {
	verdicts := map[proof.Verdict]int{}
	regions := map[proof.Guarantee]int{}
	classRates := 0
	for seed := range size(*recordCount, *recordCount/8) {
		rng := ht.NewRand(uint64(seed))
		phi := hardRecord(rng)
		g := hardGains(rng)
		rows, _ := phi.Dims()
		window := max(1, rows-rng.IntN(5))
		budget := []float64{0, 1e9, 1e9}[rng.IntN(3)]
		c, err := proof.Certify(g, phi, window, excite.Budget(budget))
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		verdicts[c.Verdict()]++
		regions[g.Guarantee()]++
		if c.ClassRate > 0 {
			classRates++
		}
		ngd := ht.Spec{Law: ht.LawNGD, Alpha: g.Gamma}
		err = errors.Join(
			checkWindows(c, phi),
			checkUnexcited(c, phi),
			checkErrorBound(g.Spec(), phi),
			checkErrorBound(ngd, phi),
			checkDecay(g.Spec(), phi, c.Decay),
			checkDecay(ngd, phi, must(proof.RecordDecay(ngd, phi))),
		)
		if err != nil {
			t.Errorf("seed %d, %v: %v", seed, g, err)
		}
	}
	t.Logf("verdicts %v; regions %v; %d class rates", verdicts, regions, classRates)
	if len(verdicts) < 4 || len(regions) < 3 || classRates == 0 {
		t.Error("the records are not varied enough")
	}
}

// A bound that is sound could still be useless. Here V grows by orders of magnitude
// before it shrinks, and a product of the steps' norms would overflow.
func TestBoundsStayTightThroughLargeTransients(t *testing.T) {
	phi := rotatedGaussians(ht.NewRand(1), 2000)
	for _, g := range []proof.Gains{proof.HB(0.063, 10.5), proof.NA(0.025, 40)} {
		decay := must(proof.RecordDecay(g.Spec(), phi))
		windowRate, _, err := proof.WindowRate(g, phi, 1999)
		if err != nil || decay.Peak < 100 {
			t.Fatalf("%v: %+v, %v", g, decay, err)
		}
		// Twenty rows' worth of bits is ample for this much growth.
		tuner := newPreciseTuner(g.Spec(), phi.Slice(0, 20, 0, 3).(*mat.Dense))
		t.Logf("%v: %v", g, decay)
		reachesPeak := false
		for i := range decay.Rows {
			tuner.step(phi.RawRowView(i))
			reachesPeak = reachesPeak || tuner.growsBeyond(tuner.of(decay.Peak*(1-1e-4)))
		}
		logFall := decay.Rate * float64(decay.Rows)
		switch {
		case tuner.growsBeyond(tuner.of(math.Exp(-logFall))):
			t.Errorf("%v: the rate %v is false", g, decay.Rate)
		case !tuner.growsBeyond(tuner.of(math.Exp(-logFall - 1e-3))):
			t.Errorf("%v: the rate %v is loose", g, decay.Rate)
		case !reachesPeak:
			t.Errorf("%v: the peak %v is loose", g, decay.Peak)
		case math.Abs(windowRate-logFall) > 5:
			t.Errorf("%v: the window rate %v is far from %v", g, windowRate, logFall)
		}
	}
}
