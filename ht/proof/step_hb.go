package proof

import "math"

// expandStep adds lines 2 to 5, which the proofs share once HB's θ̄ is read as θ.
// It returns the first term of line 5, which NA's proof carries on.
func expandStep(c *chain, gains Gains, s step) (descent float64) {
	β, γ, N := gains.Beta, gains.Gamma, s.N
	v, d, dbar, g := s.v, s.d, s.dbar, s.gnext
	gaps := dbar.sq()/γ - d.sq()/γ - β*(2-β)/γ*dbar.sq()

	c.add("2", Equal, "insert the update law",
		v.plus(-γ/N, g).sq()/γ-v.sq()/γ+s.θbar.plus(-β, dbar).minus(v).plus(γ/N, g).sq()/γ-d.sq()/γ)
	c.add("3", Equal, "expand the squares",
		γ/sq(N)*g.sq()-2/N*v.dot(g)+gaps+2/N*(1-β)*dbar.dot(g)+γ/sq(N)*g.sq())
	c.add("4", Equal, "write v as (θ⁺ − θ*) + (ϑ − θ⁺)",
		2*γ/sq(N)*g.sq()-2/N*s.θnext.dot(g)+gaps+2/N*(1-β)*dbar.dot(g)-2/N*v.minus(s.θnext).dot(g))
	descent = -2 * (1 - γ*s.φ.sq()/N) * s.θnext.dot(g)
	c.add("5", Equal, "collect, using ‖g⁺‖² = ‖φ‖²e⁺²",
		descent/N+gaps+4/N*(1-β)*dbar.dot(g))
	return descent
}

// heavyBallStep adds lines 2 to 13 of the HB proof.
//
// Printed line 6 takes 2(1 − γ‖φ‖²/N) ≥ 15/8, but the theorem's γ ≤ (1 − b²)/8,
// with b = |1 − β|, gives only 7/4 + b²/4. That is still at least 7/8 + b², so
// keeping the factor b that the paper drops from the cross term repairs the line
// and leaves c₁ and c₂ as they are.
func heavyBallStep(c *chain, gains Gains, s step) {
	expandStep(c, gains, s)
	β, b, N := gains.Beta, math.Abs(1-gains.Beta), s.N
	φ, d, e := s.φ.norm(), s.d.norm(), math.Abs(s.enext)
	dφ, vφ := s.d.dot(s.φ), s.v.dot(s.φ)
	pull := -11.0 / 8 * sq(d)

	expanded := func(e float64) float64 { return -sq(e) - 4*sq(φ*d) + 4*d*φ*e }
	rest := -4*sq(d) - 21.0/8*sq(φ*d) - 7.0/8*sq(e)
	c.addErratum("6", "use the gain limit and Cauchy–Schwarz", "needs γ‖φ‖²/N ≤ 1/16; put |1 − β|e⁺ for e⁺ outside the 7/8 term",
		AtMost, pull+(expanded(e)+rest)/N, AtMost, pull+(expanded(b*e)+rest)/N)

	printedSquare, square := -sq(e-2*φ*d), -sq(b*e-2*φ*d)
	c.addErratum("7", "complete the square", "keep −(11/8)‖d‖²",
		AtMost, (printedSquare+rest)/N, Equal, pull+(square+rest)/N)
	line := func(square, terms float64) float64 { return pull + (square-4*sq(d)+terms)/N }
	add := func(id string, relation Relation, reason string, terms float64) {
		c.addBoth(id, relation, reason, line(printedSquare, terms), line(square, terms))
	}
	add("8", Equal, "write θ⁺ − θ* as (θ⁺ − ϑ) + v",
		-21.0/8*sq(φ*d)-7.0/8*sq(s.θnext.minus(s.v).plus(1, s.v).dot(s.φ)))
	add("9", Equal, "use θ⁺ − ϑ = (1 − β)d",
		-21.0/8*sq(φ*d)-7.0/8*sq((1-β)*dφ+vφ))
	terms := -21.0/8*sq(dφ) - 7.0/8*(sq((1-β)*dφ)+sq(vφ)+2*(1-β)*dφ*vφ)
	c.addErratum("10", "expand, and replace ‖φ‖²‖d‖² by (dᵀφ)²", "≤, not =",
		Equal, line(printedSquare, terms), AtMost, line(square, terms))
	add("11", Equal, "regroup to set (21/32)(vᵀφ)² aside",
		-21.0/8*sq(dφ)-7.0/8*(4*sq((1-β)*dφ)+sq(vφ)/4+2*(1-β)*dφ*vφ)+21.0/8*sq((1-β)*dφ)-21.0/32*sq(vφ))
	add("12", AtMost, "complete the second square; (1 − β)² ≤ 1",
		-7.0/8*sq(2*math.Abs((1-β)*dφ)-math.Abs(vφ)/2)-21.0/32*sq(vφ))
	c.add("13", AtMost, "no term is positive", 0)
}
