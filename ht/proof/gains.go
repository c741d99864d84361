package proof

import (
	"errors"
	"fmt"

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
func HB(beta, gamma float64) Gains {
	return Gains{Law: ht.LawHB, Beta: beta, Gamma: gamma}
}

// NA returns the Nesterov law with these gains.
func NA(beta, gamma float64) Gains {
	return Gains{Law: ht.LawNA, Beta: beta, Gamma: gamma}
}

// Spec returns the gains in the form that makes a tuner.
func (g Gains) Spec() ht.Spec { return ht.Spec{Law: g.Law, Beta: g.Beta, Gamma: g.Gamma} }

// String gives the law and its gains, such as "HB (β = 0.5, γ = 0.09)".
func (g Gains) String() string { return g.Spec().String() }

// check refuses other laws than HB and NA, and gains that are not positive and finite.
func (g Gains) check() error {
	if err := checkLaw(g.Law); err != nil {
		return err
	}
	_, err := g.Spec().New(1)
	return err
}

func checkLaw(law ht.Law) error {
	if law != ht.LawHB && law != ht.LawNA {
		return fmt.Errorf("the proofs are about hb and na, not %q", law)
	}
	return nil
}

// Guarantee is what is known about a pair of gains, weakest first.
type Guarantee int

const (
	// NoGuarantee means that some regressor makes V rise. The tuner may still be stable: see
	// [Gains.Stable].
	NoGuarantee Guarantee = iota
	// ExactRegion means that V never rises, though the paper's theorem does not say so.
	ExactRegion
	// TheoremRegion means that the paper's theorem applies.
	TheoremRegion
)

// String returns "theorem", "exact region" or "none".
func (g Guarantee) String() string {
	switch g {
	case TheoremRegion:
		return "theorem"
	case ExactRegion:
		return "exact region"
	}
	return "none"
}

// Guarantee returns the strongest guarantee that the gains have. Gains on a limit,
// such as HB's β = 0.7 and γ = 0.11375, are inside it, although rounding them to
// binary may move them across by a few parts in 10¹⁵. Other laws than HB and NA,
// and gains that make no tuner, have [NoGuarantee].
func (g Gains) Guarantee() Guarantee {
	switch {
	case g.check() != nil:
		return NoGuarantee
	case g.within(TheoremLimit(g.Law, g.Beta)):
		return TheoremRegion
	case g.within(ExactLimit(g.Law, g.Beta)):
		return ExactRegion
	}
	return NoGuarantee
}
