package proof_test

import (
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof"
)

func rational(text string) *big.Rat {
	x, ok := new(big.Rat).SetString(text)
	if !ok {
		panic("not a number: " + text)
	}
	return x
}

func exactly(x float64) *big.Rat    { return new(big.Rat).SetFloat64(x) }
func ratAdd(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }
func ratSub(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
func ratQuo(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }

func ratMul(factors ...*big.Rat) *big.Rat {
	product := big.NewRat(1, 1)
	for _, factor := range factors {
		product.Mul(product, factor)
	}
	return product
}

// checkCounterexample takes the step again, from the paper's equations in rational
// arithmetic and on a real tuner.
func checkCounterexample(t *testing.T, c *proof.Counterexample, gap, fit *big.Rat) {
	t.Helper()
	β, γ := exactly(c.Gains.Beta), exactly(c.Gains.Gamma)
	θ, ϑ := exactly(c.Start.Theta[0]), exactly(c.Start.Vartheta[0])
	φ := exactly(c.Phi.At(0, 0))
	N := ratAdd(exactly(1), ratMul(φ, φ))
	gradient := func(at *big.Rat) *big.Rat { return ratQuo(ratMul(φ, φ, at), N) }
	lyapunov := func(θ, ϑ *big.Rat) *big.Rat {
		d := ratSub(θ, ϑ)
		return ratQuo(ratAdd(ratMul(ϑ, ϑ), ratMul(d, d)), γ)
	}
	θbar := θ
	if c.Gains.Law == ht.LawNA {
		θbar = ratSub(θ, ratMul(γ, β, gradient(θ)))
	}
	dbar := ratSub(θbar, ϑ)
	θnext := ratSub(θbar, ratMul(β, dbar))
	ϑnext := ratSub(ϑ, ratMul(γ, gradient(θnext)))
	deltaV := ratSub(lyapunov(θnext, ϑnext), lyapunov(θ, ϑ))
	bound := ratAdd(ratMul(gap, dbar, dbar), ratMul(fit, ϑ, gradient(ϑ)))
	bound.Neg(bound)
	if deltaV.Cmp(c.DeltaV) != 0 || bound.Cmp(c.Bound) != 0 || deltaV.Cmp(bound) <= 0 {
		t.Errorf("%v does not hold exactly", c)
	}

	v := must(proof.NewRun(c.Gains, c.Phi, c.Start)).V()
	want, _ := deltaV.Float64()
	if math.Abs(v[1]-v[0]-want) > 1e-13*(v[0]+v[1]) {
		t.Errorf("%v: the tuner gives ΔV = %v", c, v[1]-v[0])
	}
}

// checkVerdict checks that the parts of a proof agree with the wanted verdict.
func checkVerdict(t *testing.T, p proof.Proof, want string) {
	t.Helper()
	established := len(p.Conditions) == 3
	for _, c := range p.Conditions {
		established = established && c.Least.Sign() >= 0
	}
	if !strings.HasPrefix(p.String(), want) || p.Proved != (want == "proved") ||
		p.Proved != established || (p.Counterexample != nil) != (want == "refuted") {
		t.Fatalf("got %v, with %v; want %s", p, p.Conditions, want)
	}
}

// The boundaries are known by hand. With fit = 0, gap can be 8 − 2 = 6: as β nears 0
// and s nears 1, the slack is 2e² − 4ed + (8 − gap)d² for the new error e. With
// gap = 0, fit can be 2(1 − γ) at β = 1, which is 7/4 for HB and 16/9 for NA.
func TestProve(t *testing.T) {
	for _, test := range []struct{ gap, fit, hb, na string }{
		{gap: "11/8", fit: "21/32", hb: "proved", na: "proved"},
		{gap: "7/4", fit: "9/16", hb: "proved", na: "proved"},
		{gap: "4", fit: "3/2", hb: "proved", na: "proved"},
		{gap: "0", fit: "0", hb: "proved", na: "proved"},
		{gap: "4", fit: "2", hb: "refuted", na: "refuted"},
		{gap: "9", fit: "9/16", hb: "refuted", na: "refuted"},
		{gap: "6", fit: "0", hb: "proved", na: "proved"},
		{gap: "6.000000001", fit: "0", hb: "refuted", na: "refuted"},
		{gap: "0", fit: "7/4", hb: "proved", na: "proved"},
		{gap: "0", fit: "1.750000000001", hb: "refuted", na: "proved"},
		{gap: "0", fit: "16/9", hb: "refuted", na: "proved"},
		{gap: "0", fit: "1.777777777778", hb: "refuted", na: "refuted"},
		{gap: "0", fit: "1.75" + strings.Repeat("0", 500) + "1", hb: "undecided", na: "proved"},
		{gap: "0", fit: "1.74" + strings.Repeat("9", 500), hb: "proved", na: "proved"},
		{gap: "1e-5000", fit: "1e-5000", hb: "proved", na: "proved"},
		{gap: "1e5000", fit: "0", hb: "refuted", na: "refuted"},
		{gap: "1e-5000", fit: "1e5000", hb: "refuted", na: "refuted"},
	} {
		for law, want := range map[ht.Law]string{ht.LawHB: test.hb, ht.LawNA: test.na} {
			gap, fit := rational(test.gap), rational(test.fit)
			p := must(proof.Prove(law, gap, fit))
			if gap.Cmp(rational(test.gap)) != 0 || fit.Cmp(rational(test.fit)) != 0 {
				t.Fatal("Prove changed its arguments")
			}
			checkVerdict(t, p, want)
			if c := p.Counterexample; c != nil {
				checkCounterexample(t, c, gap, fit)
				if c.Gains.Guarantee() != proof.TheoremRegion {
					t.Errorf("%v is outside the theorem", c)
				}
			}
		}
	}
}

// Bisection leads to constants that are ever nearer the boundary. Those proved must
// survive a search on real tuners, and those refuted must have a true counterexample.
func TestProveNearTheBoundary(t *testing.T) {
	for _, law := range laws {
		const gap = 5.5
		proved, refuted := 0.0, 2.0
		for range size(16, 4) {
			fit := (proved + refuted) / 2
			p := must(proof.Prove(law, exactly(gap), exactly(fit)))
			if p.Proved {
				proved = fit
				continue
			}
			checkVerdict(t, p, "refuted")
			checkCounterexample(t, p.Counterexample, exactly(gap), exactly(fit))
			refuted = fit
		}
		lines := func(in *proof.Instance) (proof.Ledger, error) {
			v := in.Run.V()
			parts := in.Run.Parts()
			paperGap, paperFit := in.Gains.Constants()
			bound := -gap/paperGap*parts.Gap[0] - proved/paperFit*parts.Fit[0]
			return proof.Ledger{{Printed: proof.Check(v[1]-v[0], proof.AtMost, bound, v[0])}}, nil
		}
		options := proof.SearchOptions{Trials: size(3000, 300), Lines: lines}
		found := must(proof.Search(law, options))
		if proved == 0 || found[0].Failures > 0 {
			t.Errorf("%s: fit = %v is proved, and fails %d times", law, proved, found[0].Failures)
		}
	}
}

func TestProveHBRegion(t *testing.T) {
	for scale, want := range map[string]string{
		"1": "proved", "1/2": "proved", "1e-5000": "proved",
		"1.001": "refuted", "1.000000000001": "refuted", "1e5000": "refuted",
		"1.000000000000000000000000000001": "undecided",
	} {
		p := must(proof.ProveHBRegion(rational(scale)))
		checkVerdict(t, p, want)
		c := p.Counterexample
		if c == nil {
			continue
		}
		checkCounterexample(t, c, new(big.Rat), new(big.Rat))
		b := ratSub(exactly(1), exactly(c.Gains.Beta))
		limit := ratQuo(ratSub(exactly(1), ratMul(b, b)), ratAdd(exactly(1), ratMul(b, b)))
		if exactly(c.Gains.Gamma).Cmp(ratMul(limit, rational(scale))) > 0 {
			t.Errorf("%v is outside the region at scale %s", c, scale)
		}
		if c.Gains.Guarantee() != proof.NoGuarantee {
			t.Errorf("V rises under %v, which has a guarantee", c.Gains)
		}
	}
}

func TestProveRefusesWhatIsNoClaim(t *testing.T) {
	one, negative := rational("1"), rational("-1")
	refused := func(p proof.Proof, err error) string {
		if err == nil || p.Proved {
			return "not refused"
		}
		return err.Error()
	}
	for _, test := range []struct{ got, want string }{
		{got: refused(proof.Prove(ht.LawNGD, one, one)), want: `not "ngd"`},
		{got: refused(proof.Prove(ht.LawHB, nil, one)), want: "gap is nil"},
		{got: refused(proof.Prove(ht.LawNA, one, nil)), want: "fit is nil"},
		{got: refused(proof.Prove(ht.LawHB, negative, one)), want: "gap is negative"},
		{got: refused(proof.Prove(ht.LawNA, one, negative)), want: "fit is negative"},
		{got: refused(proof.ProveHBRegion(nil)), want: "positive"},
		{got: refused(proof.ProveHBRegion(new(big.Rat))), want: "positive"},
	} {
		if !strings.Contains(test.got, test.want) {
			t.Errorf("got %q, want %q", test.got, test.want)
		}
	}
}

func BenchmarkProve(b *testing.B) {
	for _, law := range laws {
		b.Run(string(law), func(b *testing.B) {
			for b.Loop() {
				must(proof.Prove(law, big.NewRat(4, 1), big.NewRat(3, 2)))
			}
		})
	}
}
