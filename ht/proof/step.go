package proof

import "github.com/hotune/hotune/ht"

// descentTerm returns N times the first term of line 5, by which the gradient step lowers V.
func (s step) descentTerm(γ float64) term {
	return expr(`− 2(1 − γ‖φ‖²/N)(θ⁺ − θ*)ᵀg⁺`, -2*(1-γ*s.φ.sq()/s.N)*s.θnext.dot(s.gnext))
}

// gapTerm returns the term by which V falls as θ moves towards ϑ.
func (s step) gapTerm(β, γ float64) term {
	return expr(`− \frac{β(2 − β)}{γ}‖d̄‖²`, -β*(2-β)/γ*s.dbar.sq())
}

// crossTerm returns N times the term of line 5 that can have either sign.
func (s step) crossTerm(β float64) term {
	return expr(`+ 4(1 − β)d̄ᵀg⁺`, 4*(1-β)*s.dbar.dot(s.gnext))
}

// expandStep adds lines 2 to 5, which the proofs share once HB's θ̄ is read as θ.
func expandStep(c *chain, gains Gains, s step) {
	β, γ := gains.Beta, gains.Gamma
	N := s.N
	g := s.gnext

	newError := s.v.plus(-γ/N, g)
	newGap := s.θbar.plus(-β, s.dbar).minus(s.v).plus(γ/N, g)
	c.add("2", "insert the update law", equal(
		expr(`\frac{1}{γ}‖v − γg⁺/N‖²`, newError.sq()/γ),
		expr(`− \frac{1}{γ}‖v‖²`, -s.v.sq()/γ),
		expr(`+ \frac{1}{γ}‖θ̄ − βd̄ − ϑ + γg⁺/N‖²`, newGap.sq()/γ),
		expr(`− \frac{1}{γ}‖d‖²`, -s.d.sq()/γ)))

	gaps := s.gapTerm(β, γ)
	if gains.Law == ht.LawNA {
		gaps = total(gaps, expr(`+ \frac{‖d̄‖² − ‖d‖²}{γ}`, (s.dbar.sq()-s.d.sq())/γ))
	}
	gradients := expr(`\frac{2γ}{N²}‖g⁺‖²`, 2*γ/sq(N)*g.sq())
	halfCross := expr(`+ \frac{2(1 − β)}{N}d̄ᵀg⁺`, 2*(1-β)/N*s.dbar.dot(g))
	c.add("3", "expand the squares", equal(
		gradients,
		expr(`− \frac{2}{N}vᵀg⁺`, -2/N*s.v.dot(g)),
		gaps,
		halfCross))
	c.add("4", "write v as (θ⁺ − θ*) + (ϑ − θ⁺)", equal(
		gradients,
		expr(`− \frac{2}{N}(θ⁺ − θ*)ᵀg⁺`, -2/N*s.θnext.dot(g)),
		gaps,
		halfCross,
		expr(`− \frac{2}{N}(ϑ − θ⁺)ᵀg⁺`, -2/N*s.v.minus(s.θnext).dot(g))))
	c.add("5", "collect, using ‖g⁺‖² = ‖φ‖²e⁺²", equal(
		gaps, s.overN(s.descentTerm(γ), s.crossTerm(β))))
}
