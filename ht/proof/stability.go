package proof

import (
	"cmp"
	"math/big"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof/internal/poly"
)

// StabilityLimit returns the largest γ at which the law is proved stable at β, or 0 where
// there is none. Up to it no sequence of regressors can make the error grow without bound,
// because ‖v‖² + p‖d‖² never rises for some weight p. [ExactLimit] is the case p = 1.
//
// For HB the best weight is |1 − β|, and the limit is 2β/(2 − β) for β ≤ 1 and 2(2 − β)/β
// above. [ProveHBStability] proves it. It is the true limit: beyond it, a large regressor
// that turns steadily in a plane makes HB diverge. For NA the weight is found by a search.
// Such a regressor makes NA diverge just beyond the limit too, except for β from 0.37 to
// 0.55 and above 1.95, where the true limit may be higher.
func StabilityLimit(law ht.Law, beta float64) float64 {
	switch {
	case checkLaw(law) != nil || !(beta > 0 && beta < 2):
		return 0
	case law == ht.LawNA && beta != 1: // at β = 1 the two laws are the same
		_, limit := nesterovStabilityLimit(beta)
		return max(limit, ExactLimit(law, beta))
	case beta <= 1:
		return 2 * beta / (2 - beta)
	}
	return 2 * (2 - beta) / beta
}

// Stable reports whether γ is within [StabilityLimit], so that the tuner diverges on no
// regressors. Gains on the limit are within it, as for [Gains.Guarantee].
func (g Gains) Stable() bool {
	return g.check() == nil && g.within(StabilityLimit(g.Law, g.Beta))
}

// nesterovStabilityLimit searches for the weight with the highest limit. At each x the
// weighted cubic is concave in the weight, so the limit has a single maximum.
func nesterovStabilityLimit(beta float64) (weight, limit float64) {
	const (
		leastWeight = 1e-12
		mostWeight  = 100
		trials      = 60
	)
	negativeLimit := func(weight float64) float64 {
		return -weightedNesterovCubic(beta, weight).firstSignChange()
	}
	weight, least := goldenSection(negativeLimit, leastWeight, mostWeight, trials)
	return weight, -least
}

// weightedNesterovCubic is [nesterovCubic] for the norm ‖v‖² + p‖d‖². That norm divides the
// square of A's upper right element, x(b − mx), by p. It multiplies the square of the lower
// left one, x(1 − m − mx), by p.
//
// The constant term is lowered by far more than the rounding of the cubic's terms. So the
// exact cubic is positive wherever this one is not negative.
func weightedNesterovCubic(beta, p float64) cubic {
	const allowance = 1e-10
	b := 1 - beta
	m := beta * b
	upper := 1/p - 1
	lower := p - 1
	c := nesterovCubic(beta)
	c[0] *= 1 - allowance
	c[1] -= upper*b*b + lower*(1-m)*(1-m)
	c[2] += 2 * m * (upper*b + lower*(1-m))
	c[3] -= m * m * (upper + lower)
	return c
}

// ProveHBStability decides, as [Prove] does, whether ‖v‖² + |1 − β|·‖d‖² never rises under HB
// at any gains with 0 < β < 2 and γ up to scale times [StabilityLimit]. It proves a scale of
// 1 and refutes 1.001. The first three conditions are for β ≤ 1, and the others for β ≥ 1. In
// a counterexample, V is that sum over γ. It fails if scale is nil or not positive.
func ProveHBStability(scale *big.Rat) (Proof, error) {
	result := Proof{Proved: true}
	for _, claim := range []func(*big.Rat) oneStepClaim{stableBelowOne, stableAboveOne} {
		half, err := decideAtScale(claim, scale)
		if err != nil {
			return Proof{}, err
		}
		result.Proved = result.Proved && half.Proved
		result.Counterexample = cmp.Or(result.Counterexample, half.Counterexample)
		result.Conditions = append(result.Conditions, half.Conditions...)
	}
	return result, nil
}

// stableBelowOne is the claim of ProveHBStability for 0 < β ≤ 1.
func stableBelowOne(scale *big.Rat) oneStepClaim {
	β := poly.Var(betaAxis)
	two := poly.Frac(2, 1)
	claim := neverRises(gainRegion{
		betaEnd:     1,
		numerator:   two.Mul(β).Mul(poly.Const(scale)),
		denominator: two.Sub(β),
	})
	claim.discount = β
	return claim
}

// stableAboveOne is the claim of ProveHBStability for 1 ≤ β < 2.
func stableAboveOne(scale *big.Rat) oneStepClaim {
	β := poly.Var(betaAxis)
	two := poly.Frac(2, 1)
	claim := neverRises(gainRegion{
		betaStart:   1,
		betaEnd:     2,
		numerator:   two.Mul(two.Sub(β)).Mul(poly.Const(scale)),
		denominator: β,
	})
	claim.discount = two.Sub(β)
	return claim
}
