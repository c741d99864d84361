package proof

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof/internal/poly"
)

// Proof is the outcome of [Prove] or [ProveHBRegion]. The claim is proved if Proved
// is set, refuted if there is a Counterexample, and otherwise undecided.
type Proof struct {
	Proved         bool
	Counterexample *Counterexample
	Conditions     []Condition // for Q₁₁, Q₂₂ and det Q; see Prove
}

// Condition is what was established about one polynomial that must not be negative.
//
// Its variables run from 0 to 1: β as a fraction of its range, γ as a fraction of
// its limit, and s. Its denominator is cleared, and for each variable x the factors
// x and 1 − x are divided out, none of which changes its sign.
type Condition struct {
	Name    string // "Q₁₁", "Q₂₂" or "det Q"
	Degrees [3]int // in each variable, in the order above
	Boxes   int    // the number of boxes into which the cube was cut
	// Least is the least Bernstein coefficient on any box. The polynomial is nowhere
	// below it, so the condition is proved if it is not negative.
	Least *big.Rat
}

// String gives the verdict in a line that starts "proved", "refuted" or "undecided".
func (p Proof) String() string {
	switch {
	case p.Proved:
		return "proved for every dimension, state, regressor and allowed gain"
	case p.Counterexample != nil:
		return "refuted by " + p.Counterexample.String()
	case p.Conditions == nil:
		return "undecided: nothing was examined"
	}
	return "undecided: the claim is too near the boundary between true and false"
}

// Prove decides, in rational arithmetic, whether the one-step bound
//
//	ΔV ≤ −gap·‖d̄‖² − fit·(vᵀφ)²/N
//
// holds for every dimension, state and regressor, at all gains that the law's
// theorem allows. It proves the paper's [Gains.Constants], and gap = 4 with fit = 3/2.
//
// Along φ, γ times the bound's slack is a quadratic form in the components of v and
// d. Its 2×2 matrix Q holds polynomials in β, γ and s = ‖φ‖²/N, and across φ the
// form is the same with s = 0. So the bound holds exactly when Q₁₁, Q₂₂ and det Q
// are never negative, which their Bernstein coefficients show.
//
// The work is bounded, and a counterexample must fit a float64, so constants within
// about 10⁻¹⁵ of the boundary of the true ones may be left undecided. A constant
// above 2⁶⁴ is lowered to that, and one with a denominator above 2¹²⁸ is rounded up
// to a multiple of 2⁻¹²⁸. The Conditions are then for those values, but the verdict
// is always for the given ones.
//
// A false bound is not an error. Prove fails for other laws than HB and NA, and for
// a constant that is nil or negative.
func Prove(law ht.Law, gap, fit *big.Rat) (Proof, error) {
	if err := checkLaw(law); err != nil {
		return Proof{}, err
	}
	if err := checkConstant("gap", gap); err != nil {
		return Proof{}, err
	}
	if err := checkConstant("fit", fit); err != nil {
		return Proof{}, err
	}
	given := oneStepClaim{law: law, region: theoremGains(law), gap: gap, fit: fit}
	examined := given
	examined.gap = limitSize(gap)
	examined.fit = limitSize(fit)
	return decide(given, examined), nil
}

// ProveHBRegion decides, as [Prove] does, whether V never rises under HB at any
// gains with 0 < β < 2 and γ up to scale times [ExactLimit]. It proves a scale of 1
// and refutes 1.001. It fails if scale is nil or not positive.
func ProveHBRegion(scale *big.Rat) (Proof, error) {
	claim := func(scale *big.Rat) oneStepClaim { return neverRises(heavyBallGains(scale)) }
	return decideAtScale(claim, scale)
}

// decideAtScale decides a claim about a region whose limit on γ is multiplied by scale.
func decideAtScale(claim func(scale *big.Rat) oneStepClaim, scale *big.Rat) (Proof, error) {
	if scale == nil || scale.Sign() <= 0 {
		return Proof{}, errors.New("the scale of the region must be a positive number")
	}
	given := claim(scale)
	examined := claim(limitSize(scale))
	if scale.Cmp(maxConstant) > 0 {
		given = examined // this smaller region has counterexamples that fit a float64
	}
	return decide(given, examined), nil
}

func checkConstant(name string, c *big.Rat) error {
	if c == nil {
		return fmt.Errorf("the constant %s is nil", name)
	}
	if c.Sign() < 0 {
		return fmt.Errorf("the constant %s is negative: give it without the bound's minus sign",
			name)
	}
	return nil
}

// maxConstant is 2⁶⁴, far above any true gap, fit or scale.
var maxConstant = new(big.Rat).SetFloat64(0x1p64)

// limitSize returns a fraction with a bounded number of digits to replace c in a claim.
// Raising a constant only strengthens a claim, so a proof also holds for c. One above
// maxConstant is lowered, but its claim stays false.
func limitSize(c *big.Rat) *big.Rat {
	if c.Cmp(maxConstant) > 0 {
		return maxConstant
	}
	const bits = 128
	denominator := new(big.Int).Lsh(big.NewInt(1), bits)
	if c.Denom().Cmp(denominator) <= 0 {
		return c
	}
	numerator := new(big.Int).Lsh(c.Num(), bits)
	numerator.Quo(numerator, c.Denom())
	numerator.Add(numerator, big.NewInt(1))
	return new(big.Rat).SetFrac(numerator, denominator)
}

// decide tries to prove the examined claim, which replaces the given one. Where
// the examined claim is false, it looks for a counterexample to the given one.
func decide(given, examined oneStepClaim) Proof {
	const maxBoxes = 400 // for each polynomial
	q := examined.slackMatrix()
	names := []string{"Q₁₁", "Q₂₂", "det Q"}
	result := Proof{Proved: true}
	for i, p := range []poly.Poly{q.vv, q.dd, q.determinant()} {
		p = examined.region.onUnitCube(p)
		sign := p.Sign(maxBoxes)
		result.Conditions = append(result.Conditions, Condition{
			Name:    names[i],
			Degrees: p.Degrees(),
			Boxes:   sign.Boxes,
			Least:   sign.Least,
		})
		if sign.Least.Sign() < 0 {
			result.Proved = false
		}
		if sign.Negative != nil && result.Counterexample == nil {
			result.Counterexample = examined.counterexampleNear(*sign.Negative, given)
		}
	}
	return result
}
