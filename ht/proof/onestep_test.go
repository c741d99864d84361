package proof

import (
	"math"
	"math/big"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof/internal/poly"
)

// In any dimension the slack of the bound must be the form Q at s along φ, and the
// form Q at 0 across it.
func TestThePolynomialsDescribeTheRealTuners(t *testing.T) {
	const gap, fit = 4, 1.5
	rng := ht.NewRand(5)
	trials := 100
	if testing.Short() {
		trials = 10
	}
	for _, law := range []ht.Law{ht.LawHB, ht.LawNA} {
		q := oneStepClaim{law: law, gap: ratOf(gap), fit: ratOf(fit)}.slackMatrix()
		for range trials {
			n := 1 + rng.IntN(5)
			gaussian := func() vector {
				x := make(vector, n)
				for i := range x {
					x[i] = rng.NormFloat64()
				}
				return x
			}
			φ, θstar, v, d := gaussian(), gaussian(), gaussian(), gaussian()
			β, γ := 2*rng.Float64(), 3*rng.Float64()
			N := 1 + φ.sq()

			ϑ := θstar.plus(1, v)
			spec := ht.Spec{Law: law, Beta: β, Gamma: γ}
			tuner, err := spec.NewFrom(n, ht.WithTheta(ϑ.plus(1, d)), ht.WithVartheta(ϑ))
			if err != nil {
				t.Fatal(err)
			}
			e, err := tuner.Step(φ, φ.dot(θstar))
			if err != nil {
				t.Fatal(err)
			}
			dbar := d
			if law == ht.LawNA {
				dbar = d.plus(-γ*β*e/N, φ)
			}
			ϑnext := tuner.(ht.HighOrder).Vartheta()
			after := sq(floats.Distance(ϑnext, θstar, 2)) + vector(ϑnext).minus(tuner.Theta()).sq()
			want := v.sq() + d.sq() - after - γ*(gap*dbar.sq()+fit*sq(v.dot(φ))/N)

			form := func(s float64, v, d vector) float64 {
				x := poly.Point{ratOf(β), ratOf(γ), ratOf(s)}
				return floatOf(q.vv.At(x))*v.sq() + 2*floatOf(q.vd.At(x))*v.dot(d) +
					floatOf(q.dd.At(x))*d.sq()
			}
			vAlong := φ.times(v.dot(φ) / φ.sq())
			dAlong := φ.times(d.dot(φ) / φ.sq())
			got := form(φ.sq()/N, vAlong, dAlong) + form(0, v.minus(vAlong), d.minus(dAlong))
			if math.Abs(got-want) > 1e-11*(1+after+math.Abs(want)) {
				t.Fatalf("%v: the polynomials give %v, the tuner %v", spec, got, want)
			}
		}
	}
}

// The eigenvalues of Q are 1 ± (1 + 2⁻⁶⁰), and the second has the eigenvector (v, d) = (1, −1).
func TestWorstStateResolvesATinyViolation(t *testing.T) {
	one := poly.Frac(1, 1)
	q := slackMatrix{vv: one, dd: one, vd: one.Add(poly.Frac(1, 1<<60))}
	violation, start := q.worstState(poly.Point{ratOf(1), ratOf(1), ratOf(1)})
	if violation != 0x1p-60 || start.Vartheta[0] != 1 || start.Theta[0] != 0 {
		t.Errorf("got %v at %+v", violation, start)
	}
}

func TestTheProvedRegionsAreThoseOfTheLimits(t *testing.T) {
	for _, test := range []struct {
		region gainRegion
		law    ht.Law
		limit  func(ht.Law, float64) float64
	}{
		{region: theoremGains(ht.LawHB), law: ht.LawHB, limit: TheoremLimit},
		{region: theoremGains(ht.LawNA), law: ht.LawNA, limit: TheoremLimit},
		{region: heavyBallGains(big.NewRat(1, 1)), law: ht.LawHB, limit: ExactLimit},
	} {
		for β := 1.0 / 32; β < 3; β += 1.0 / 32 {
			var got float64
			if β < float64(test.region.betaEnd) {
				x := poly.Point{betaAxis: ratOf(β)}
				got = floatOf(test.region.numerator.At(x)) / floatOf(test.region.denominator.At(x))
			}
			if want := test.limit(test.law, β); math.Abs(got-want) > 1e-15 {
				t.Errorf("%s at β = %v: got %v, want %v", test.law, β, got, want)
			}
		}
	}
}
