package proof

import (
	"math/big"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof/internal/poly"
)

// The axes of the polynomials: β, γ and s = ‖φ‖²/N. On the unit cube the first two
// are fractions of their limits.
const (
	betaAxis = iota
	gammaAxis
	sAxis
)

// gainRegion is the gains betaStart < β < betaEnd and 0 < γ ≤ numerator(β)/denominator(β).
// Both polynomials are positive for such β.
type gainRegion struct {
	betaStart, betaEnd     int64
	numerator, denominator poly.Poly
}

// theoremGains returns the region of TheoremLimit.
func theoremGains(law ht.Law) gainRegion {
	β := poly.Var(betaAxis)
	numerator := β.Mul(poly.Frac(2, 1).Sub(β)).Mul(poly.Frac(1, 8))
	one := poly.Frac(1, 1)
	if law == ht.LawHB {
		return gainRegion{betaEnd: 2, numerator: numerator, denominator: one}
	}
	denominator := one.Add(β.Square().Mul(poly.Frac(1, 8)))
	return gainRegion{betaEnd: 1, numerator: numerator, denominator: denominator}
}

// heavyBallGains returns the region of HB's ExactLimit, with the limit times scale.
func heavyBallGains(scale *big.Rat) gainRegion {
	β := poly.Var(betaAxis)
	one := poly.Frac(1, 1)
	return gainRegion{
		betaEnd:     2,
		numerator:   β.Mul(poly.Frac(2, 1).Sub(β)).Mul(poly.Const(scale)),
		denominator: one.Add(one.Sub(β).Square()),
	}
}

// onUnitCube returns a polynomial whose sign inside the unit cube is that of p
// inside the region.
func (r gainRegion) onUnitCube(p poly.Poly) poly.Poly {
	p = p.Substitute(gammaAxis, poly.Var(gammaAxis).Mul(r.numerator), r.denominator)
	β := poly.Var(betaAxis).Mul(poly.Frac(r.betaEnd-r.betaStart, 1))
	β = β.Add(poly.Frac(r.betaStart, 1))
	return p.Substitute(betaAxis, β, poly.Frac(1, 1)).Reduced()
}

// oneStepClaim says that ΔV ≤ −gap·‖d̄‖² − fit·(vᵀφ)²/N throughout a region of gains.
type oneStepClaim struct {
	law      ht.Law
	region   gainRegion
	gap, fit *big.Rat
	discount poly.Poly // V weights ‖d‖² by 1 less this, which is 0 for the paper's V
}

// neverRises returns the claim that V never rises under HB.
func neverRises(region gainRegion) oneStepClaim {
	zero := new(big.Rat)
	return oneStepClaim{law: ht.LawHB, region: region, gap: zero, fit: zero}
}

// sides returns γ times each side of the claim, for a state whose components
// along φ are v and d. It runs the update law with θ* at the origin, where the
// gradient over N at a point x is sx.
func (c oneStepClaim) sides(v, d poly.Poly) (change, bound poly.Poly) {
	β := poly.Var(betaAxis)
	γ := poly.Var(gammaAxis)
	s := poly.Var(sAxis)

	θ := v.Add(d)
	θbar := θ
	if c.law == ht.LawNA {
		θbar = θ.Sub(γ.Mul(β).Mul(s).Mul(θ))
	}
	dbar := θbar.Sub(v)
	θnext := θbar.Sub(β.Mul(dbar))
	vnext := v.Sub(γ.Mul(s).Mul(θnext))
	dnext := θnext.Sub(vnext)

	weight := poly.Frac(1, 1).Sub(c.discount)
	before := v.Square().Add(weight.Mul(d.Square()))
	after := vnext.Square().Add(weight.Mul(dnext.Square()))
	gapTerm := poly.Const(c.gap).Mul(dbar.Square())
	fitTerm := poly.Const(c.fit).Mul(s).Mul(v.Square())
	change = after.Sub(before)
	bound = poly.Frac(-1, 1).Mul(γ).Mul(gapTerm.Add(fitTerm))
	return change, bound
}

// slackMatrix is the symmetric matrix Q for which γ(bound − ΔV) = (v, d)Q(v, d)ᵀ.
type slackMatrix struct {
	vv, vd, dd poly.Poly
}

// slackMatrix finds Q from the claim's slack at three states.
func (c oneStepClaim) slackMatrix() slackMatrix {
	slack := func(v, d int64) poly.Poly {
		change, bound := c.sides(poly.Frac(v, 1), poly.Frac(d, 1))
		return bound.Sub(change)
	}
	q := slackMatrix{vv: slack(1, 0), dd: slack(0, 1)}
	q.vd = slack(1, 1).Sub(q.vv).Sub(q.dd).Mul(poly.Frac(1, 2))
	return q
}

func (q slackMatrix) determinant() poly.Poly { return q.vv.Mul(q.dd).Sub(q.vd.Square()) }
