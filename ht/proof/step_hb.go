package proof

import "math"

// heavyBallStep adds lines 2 to 13 of the HB proof.
//
// Printed line 6 takes 2(1 − γ‖φ‖²/N) ≥ 15/8, but the theorem's γ ≤ (1 − b²)/8,
// with b = |1 − β|, gives only 7/4 + b²/4. That is still at least 7/8 + b², so
// keeping the factor b that the paper drops from the cross term repairs the line
// and leaves c₁ and c₂ as they are.
func heavyBallStep(c *chain, gains Gains, s step) {
	expandStep(c, gains, s)
	β := gains.Beta
	b := math.Abs(1 - β)
	e := math.Abs(s.enext)
	φd := s.φ.norm() * s.d.norm()
	dφ := s.d.dot(s.φ)
	vφ := s.v.dot(s.φ)

	// The gain limit makes the coefficient of ‖d‖² at least 8. Of that, 11/8 is kept for the
	// final bound, and the rest is split by 1 = (1 + ‖φ‖²)/N to complete two squares.
	keptGap := expr(`− \frac{11}{8}‖d‖²`, -11.0/8*s.d.sq())
	unusedGap := expr(`− 4‖d‖²`, -4*s.d.sq())
	projectedGap := expr(`− \frac{21}{8}‖φ‖²‖d‖²`, -21.0/8*sq(φd))
	newError := expr(`− \frac{7}{8}(e⁺)²`, -7.0/8*sq(e))
	rest := total(unusedGap, projectedGap, newError)

	printedCross := expr(`− (e⁺)² − 4‖φ‖²‖d‖² + 4|e⁺|‖φ‖‖d‖`, -sq(e)-4*sq(φd)+4*e*φd)
	cross := expr(`− (1 − β)²(e⁺)² − 4‖φ‖²‖d‖² + 4|1 − β||e⁺|‖φ‖‖d‖`, -sq(b*e)-4*sq(φd)+4*b*e*φd)
	c.addBoth("6", "use the gain limit and Cauchy–Schwarz",
		"needs γ‖φ‖²/N ≤ 1/16; put |1 − β|e⁺ for e⁺ outside the 7/8 term",
		atMost(keptGap, s.overN(printedCross, rest)),
		atMost(keptGap, s.overN(cross, rest)))

	printedSquare := expr(`− (|e⁺| − 2‖φ‖‖d‖)²`, -sq(e-2*φd))
	square := expr(`− (|1 − β||e⁺| − 2‖φ‖‖d‖)²`, -sq(b*e-2*φd))
	c.addBoth("7", "complete the square", "keep −(11/8)‖d‖²",
		atMost(s.overN(printedSquare, rest)),
		equal(keptGap, s.overN(square, rest)))

	// Lines 8 to 12 differ from each other only in their last terms.
	printed := func(last term) term {
		return total(keptGap, s.overN(printedSquare, unusedGap, last))
	}
	corrected := func(last term) term {
		return total(keptGap, s.overN(square, unusedGap, last))
	}

	split := s.θnext.minus(s.v).plus(1, s.v)
	last := total(projectedGap, expr(`− \frac{7}{8}((θ⁺ − ϑ + v)ᵀφ)²`, -7.0/8*sq(split.dot(s.φ))))
	c.addBoth("8", "write θ⁺ − θ* as (θ⁺ − ϑ) + v", "its = needs the term that line 7 loses",
		equal(printed(last)), equal(corrected(last)))

	last = total(projectedGap, expr(`− \frac{7}{8}((1 − β)dᵀφ + vᵀφ)²`, -7.0/8*sq((1-β)*dφ+vφ)))
	c.addBoth("9", "use θ⁺ − ϑ = (1 − β)d", "", equal(printed(last)), equal(corrected(last)))

	projectedGap = expr(`− \frac{21}{8}(dᵀφ)²`, -21.0/8*sq(dφ))
	last = total(
		projectedGap,
		expr(`− \frac{7}{8}((1 − β)²(dᵀφ)² + (vᵀφ)² + 2(1 − β)(dᵀφ)(vᵀφ))`,
			-7.0/8*(sq((1-β)*dφ)+sq(vφ)+2*(1-β)*dφ*vφ)))
	c.addBoth("10", "expand, and replace ‖φ‖²‖d‖² by (dᵀφ)²", "≤, not =",
		equal(printed(last)), atMost(corrected(last)))

	keptFit := expr(`− \frac{21}{32}(vᵀφ)²`, -21.0/32*sq(vφ))
	last = total(
		projectedGap,
		expr(`− \frac{7}{8}(4(1 − β)²(dᵀφ)² + \frac{1}{4}(vᵀφ)² + 2(1 − β)(dᵀφ)(vᵀφ))`,
			-7.0/8*(4*sq((1-β)*dφ)+sq(vφ)/4+2*(1-β)*dφ*vφ)),
		expr(`+ \frac{21}{8}(1 − β)²(dᵀφ)²`, 21.0/8*sq((1-β)*dφ)),
		keptFit)
	c.addBoth("11", "regroup to set (21/32)(vᵀφ)² aside", "",
		equal(printed(last)), equal(corrected(last)))

	last = total(
		expr(`− \frac{7}{8}(2|(1 − β)dᵀφ| − \frac{1}{2}|vᵀφ|)²`,
			-7.0/8*sq(2*math.Abs((1-β)*dφ)-math.Abs(vφ)/2)),
		keptFit)
	c.addBoth("12", "complete the second square; (1 − β)² ≤ 1", "",
		atMost(printed(last)), atMost(corrected(last)))
	c.add("13", "no term is positive", atMost(expr(`0`, 0)))
}
