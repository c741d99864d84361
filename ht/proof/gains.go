package proof

import (
	"errors"
	"fmt"
	"math"

	"github.com/hotune/hotune/ht"
)

// ErrConditions marks a request for a bound whose conditions do not hold.
var ErrConditions = errors.New("the theorem does not apply")

// Gains are a high-order law, [ht.LawHB] or [ht.LawNA], with its β and γ.
type Gains struct {
	Law         ht.Law
	Beta, Gamma float64
}

// HB returns the heavy-ball law with these gains.
func HB(beta, gamma float64) Gains { return Gains{ht.LawHB, beta, gamma} }

// NA returns the Nesterov law with these gains.
func NA(beta, gamma float64) Gains { return Gains{ht.LawNA, beta, gamma} }

// Spec returns the gains in the form that makes a tuner.
func (g Gains) Spec() ht.Spec { return ht.Spec{Law: g.Law, Beta: g.Beta, Gamma: g.Gamma} }

func (g Gains) String() string { return g.Spec().String() }

func (g Gains) check() error {
	if g.Law != ht.LawHB && g.Law != ht.LawNA {
		return fmt.Errorf("the proofs are about hb and na, not %q", g.Law)
	}
	_, err := g.Spec().New(1)
	return err
}

// Guarantee is what is known about a pair of gains, weakest first.
type Guarantee int

const (
	// NoGuarantee means that some regressor makes V rise. The tuner may still converge.
	NoGuarantee Guarantee = iota
	// ExactRegion means that V never rises, though the paper's theorem does not say so.
	ExactRegion
	// TheoremRegion means that the paper's theorem applies.
	TheoremRegion
)

func (g Guarantee) String() string {
	switch g {
	case TheoremRegion:
		return "theorem"
	case ExactRegion:
		return "exact region"
	}
	return "none"
}

// Guarantee returns the strongest guarantee that the gains have.
func (g Gains) Guarantee() Guarantee {
	switch {
	case g.check() != nil:
		return NoGuarantee
	case g.Gamma <= TheoremLimit(g.Law, g.Beta):
		return TheoremRegion
	case g.Gamma <= ExactLimit(g.Law, g.Beta):
		return ExactRegion
	}
	return NoGuarantee
}

// TheoremLimit returns the largest γ that the law's theorem allows at β, or 0
// where it allows none.
func TheoremLimit(law ht.Law, beta float64) float64 {
	switch {
	case law == ht.LawHB && beta > 0 && beta < 2:
		return beta * (2 - beta) / 8
	case law == ht.LawNA && beta > 0 && beta < 1:
		return beta * (2 - beta) / (8 + beta*beta)
	}
	return 0
}

// ExactLimit returns the largest γ at which V never rises, whatever the state and
// the regressor, or 0 where there is none. For HB it is β(2 − β)/(1 + (1 − β)²).
// For NA it is the first sign change of a cubic, found to rounding.
func ExactLimit(law ht.Law, beta float64) float64 {
	switch {
	case !(beta > 0 && beta < 2):
		return 0
	case law == ht.LawHB:
		return beta * (2 - beta) / (1 + (1-beta)*(1-beta))
	case law == ht.LawNA:
		return nesterovCubic(beta).firstSignChange()
	}
	return 0
}

// cubic holds coefficients from the constant term up.
type cubic [4]float64

// nesterovCubic returns det(I − AᵀA)/x for NA's 2×2 step matrix A at x = γs. The
// norm of A passes 1 where this turns negative.
//
// With b = 1 − β and m = βb, the gap (1 − β)d̄ is q·(v, d) for q = (−mx, b − mx),
// and the new error is t·(v, d) for t = q + (1, 0). The rows of A are (1, 0) − xt
// and q + xt, so det A = b − mx, and det(I − AᵀA) is
// 1 − ‖A‖²_F + (det A)², whose constant term vanishes.
func nesterovCubic(beta float64) cubic {
	b, m := 1-beta, beta*(1-beta)
	var quartic [5]float64
	addSquare := func(sign float64, p ...float64) {
		for i := range p {
			for j := range p {
				quartic[i+j] += sign * p[i] * p[j]
			}
		}
	}
	addSquare(1, b, -m)
	addSquare(-1, 1, -1, m)
	addSquare(-1, 0, -b, m)
	addSquare(-1, 0, 1-m, -m)
	addSquare(-1, b, b-m, -m)
	return cubic(quartic[1:])
}

func (c cubic) at(x float64) float64 { return c[0] + x*(c[1]+x*(c[2]+x*c[3])) }

// firstSignChange bisects within the first monotone stretch of x > 0 that ends
// negative. The cubic is positive at 0 and negative for large x.
func (c cubic) firstSignChange() float64 {
	low, high := 0.0, math.Inf(1)
	root := math.Sqrt(c[2]*c[2] - 3*c[1]*c[3])
	for _, turn := range []float64{c[1] / (-c[2] + root), c[1] / (-c[2] - root)} {
		if turn > 0 && turn < high && c.at(turn) < 0 {
			high = turn
		}
	}
	if math.IsInf(high, 1) {
		for high = 1; c.at(high) >= 0; high *= 2 {
		}
	}
	for middle := high / 2; low < middle && middle < high; middle = (low + high) / 2 {
		if c.at(middle) >= 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
