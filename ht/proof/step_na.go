package proof

import "math"

// nesterovStep adds lines 2 to 22 of the NA proof.
func nesterovStep(c *chain, gains Gains, s step) {
	expandStep(c, gains, s)
	coupling := rewriteExtraStep(c, gains, s)
	squares := completeSquares(c, gains, s, coupling)
	separateFitTerm(c, gains, s, squares)
}

// extraStepTerm returns N times the term by which the extra gradient step, from θ to θ̄,
// lowers V.
func (s step) extraStepTerm(β, γ float64) term {
	return expr(`− \frac{γβ²}{N}‖g‖²`, -γ*sq(β)/s.N*s.g.sq())
}

// combinedCrossTerm returns the cross term with the weight that it has from line 12 on.
func (s step) combinedCrossTerm(β float64) term {
	return expr(`+ 4(1 − \frac{3}{2}β)d̄ᵀg⁺`, 4*(1-1.5*β)*s.dbar.dot(s.gnext))
}

// projectedGapTerm returns the negative term in d̄ᵀφ that appears from line 12 on.
func (s step) projectedGapTerm(β float64) term {
	return expr(`− 2β²(d̄ᵀφ)²`, -2*sq(β*s.dbar.dot(s.φ)))
}

// boundWith returns the bound that lines 13 to 20 share, with the given terms inserted.
func (s step) boundWith(β float64, terms ...term) rightSide {
	keptGap := expr(`− 4‖d̄‖²`, -4*s.dbar.sq())
	unusedGap := expr(`− (4 + β²)‖d̄‖²`, -(4+sq(β))*s.dbar.sq())
	return atMost(keptGap, s.overN(total(terms...), unusedGap, s.projectedGapTerm(β)))
}

// rewriteExtraStep adds lines 6 to 12, which write ‖d̄‖² − ‖d‖² in terms of d̄. It
// returns the new cross term of line 12.
func rewriteExtraStep(c *chain, gains Gains, s step) (coupling term) {
	β, γ := gains.Beta, gains.Gamma
	N := s.N
	dφ := s.dbar.dot(s.φ)
	gap := s.gapTerm(β, γ)
	descent := s.descentTerm(γ)
	cross := s.crossTerm(β)
	extra := s.extraStepTerm(β, γ)

	c.add("6", "expand ‖d̄‖² − ‖d‖²", equal(
		gap,
		expr(`+ \frac{γβ²}{N²}‖g‖²`, γ*sq(β)/sq(N)*s.g.sq()),
		expr(`− \frac{2β}{N}dᵀg`, -2*β/N*s.d.dot(s.g)),
		s.overN(descent, cross)))
	c.add("7", "take out 1/N", equal(gap, s.overN(
		descent,
		expr(`+ \frac{γβ²}{N}‖g‖²`, γ*sq(β)/N*s.g.sq()),
		expr(`− 2βdᵀg`, -2*β*s.d.dot(s.g)),
		cross)))
	c.add("8", "use d = d̄ + γβg/N", equal(gap, s.overN(
		descent, extra, expr(`− 2βd̄ᵀg`, -2*β*s.dbar.dot(s.g)), cross)))
	c.add("9", "write g as φφᵀ(θ − θ*)", equal(gap, s.overN(
		descent, extra, expr(`− 2β(d̄ᵀφ)φᵀ(θ − θ*)`, -2*β*dφ*s.φ.dot(s.θ)), cross)))

	expanded := s.θ.plus(1-β, s.θbar).plus(β, s.v).plus(β-1, s.θbar).plus(-β, s.v)
	c.add("10", "add and subtract θ⁺ = (1 − β)θ̄ + βϑ", equal(gap, s.overN(
		descent, extra, cross,
		expr(`− 2β(d̄ᵀφ)φᵀ(θ − θ* + (1 − β)θ̄ + βϑ − (1 − β)θ̄ − βϑ)`, -2*β*dφ*s.φ.dot(expanded)))))

	move := s.θ.minus(s.θbar).plus(β, s.dbar)
	c.add("11", "split off g⁺", equal(gap, s.overN(
		descent, extra,
		expr(`− 2βd̄ᵀg⁺`, -2*β*s.dbar.dot(s.gnext)),
		cross,
		expr(`− 2β(d̄ᵀφ)φᵀ(θ − θ̄ + βd̄)`, -2*β*dφ*s.φ.dot(move)))))

	coupling = expr(`− \frac{2γβ²}{N}(d̄ᵀφ)(φᵀg)`, -2*γ*sq(β)/N*dφ*s.φ.dot(s.g))
	c.add("12", "use θ − θ̄ = γβg/N", equal(gap, s.overN(
		descent, extra, coupling, s.combinedCrossTerm(β), s.projectedGapTerm(β))))
	return coupling
}

// completeSquares adds lines 13 to 16, which complete a square for each cross term.
// It returns the two squares.
func completeSquares(c *chain, gains Gains, s step, coupling term) (squares term) {
	β, γ := gains.Beta, gains.Gamma
	N := s.N
	φ := s.φ.norm()
	d := s.dbar.norm()
	g := s.g.norm()
	e := math.Abs(s.enext)
	extra := s.extraStepTerm(β, γ)

	firstSquareGap := expr(`− 4‖φ‖²‖d̄‖²`, -4*sq(φ*d))
	secondSquareGap := expr(`− β²‖φ‖²‖d̄‖²`, -sq(β*φ*d))
	c.add("13", "the gain limit: β(2 − β)/γ ≥ 8 + β²", s.boundWith(β,
		s.descentTerm(γ), firstSquareGap, s.combinedCrossTerm(β),
		extra, secondSquareGap, coupling))

	cross := expr(`+ 4|e⁺|‖φ‖‖d̄‖`, 4*e*φ*d)
	c.add("14", "γ ≤ 1/8, |1 − 3β/2| ≤ 1 and Cauchy–Schwarz", s.boundWith(β,
		expr(`− \frac{7}{4}(e⁺)²`, -7.0/4*sq(e)),
		firstSquareGap, cross, extra, secondSquareGap,
		expr(`+ 2β²\frac{γ‖φ‖²}{N}‖d̄‖‖g‖`, 2*sq(β)*γ*sq(φ)/N*d*g)))

	newError := expr(`− \frac{3}{4}(e⁺)²`, -3.0/4*sq(e))
	c.add("15", "γ‖φ‖²/N is at most its square root", s.boundWith(β,
		expr(`− (e⁺)²`, -sq(e)),
		firstSquareGap, cross, extra, secondSquareGap,
		expr(`+ 2β²\sqrt{γ/N}‖φ‖‖d̄‖‖g‖`, 2*sq(β)*math.Sqrt(γ/N)*φ*d*g),
		newError))

	squares = total(
		expr(`− (|e⁺| − 2‖φ‖‖d̄‖)²`, -sq(e-2*φ*d)),
		expr(`− β²(\sqrt{γ/N}‖g‖ − ‖φ‖‖d̄‖)²`, -sq(β)*sq(math.Sqrt(γ/N)*g-φ*d)))
	c.add("16", "complete two squares", s.boundWith(β, squares, newError))
	return squares
}

// separateFitTerm adds lines 17 to 22, which pass from the error of θ⁺ to that of ϑ.
func separateFitTerm(c *chain, gains Gains, s step, squares term) {
	β := gains.Beta
	dφ := s.dbar.dot(s.φ)
	vφ := s.v.dot(s.φ)

	split := s.θnext.minus(s.v).plus(1, s.v)
	c.add("17", "write θ⁺ − θ* as (θ⁺ − ϑ) + v", s.boundWith(β, squares,
		expr(`− \frac{3}{4}((θ⁺ − ϑ + v)ᵀφ)²`, -3.0/4*sq(split.dot(s.φ)))))
	c.add("18", "use θ⁺ − ϑ = (1 − β)d̄", s.boundWith(β, squares,
		expr(`− \frac{3}{4}((1 − β)d̄ᵀφ + vᵀφ)²`, -3.0/4*sq((1-β)*dφ+vφ))))
	c.add("19", "expand", s.boundWith(β, squares,
		expr(`− \frac{3}{4}((1 − β)²(d̄ᵀφ)² + (vᵀφ)² + 2(1 − β)(d̄ᵀφ)(vᵀφ))`,
			-3.0/4*(sq((1-β)*dφ)+sq(vφ)+2*(1-β)*dφ*vφ))))

	keptFit := expr(`− \frac{9}{16}(vᵀφ)²`, -9.0/16*sq(vφ))
	c.add("20", "regroup to set (9/16)(vᵀφ)² aside", s.boundWith(β, squares,
		expr(`− \frac{3}{4}(4(1 − β)²(d̄ᵀφ)² + \frac{1}{4}(vᵀφ)² + 2(1 − β)(d̄ᵀφ)(vᵀφ))`,
			-3.0/4*(4*sq((1-β)*dφ)+sq(vφ)/4+2*(1-β)*dφ*vφ)),
		expr(`+ \frac{9}{4}(1 − β)²(d̄ᵀφ)²`, 9.0/4*sq((1-β)*dφ)),
		keptFit))

	keptGap := expr(`− \frac{7}{4}‖d̄‖²`, -7.0/4*s.dbar.sq())
	unusedGap := expr(`− (\frac{25}{4} + β²)‖d̄‖²`, -(25.0/4+sq(β))*s.dbar.sq())
	printedThird := expr(`− \frac{3}{4}(2(1 − β)|dᵀφ| − \frac{1}{2}|vᵀφ|)²`,
		-3.0/4*sq(2*(1-β)*math.Abs(s.d.dot(s.φ))-math.Abs(vφ)/2))
	third := expr(`− \frac{3}{4}(2(1 − β)|d̄ᵀφ| − \frac{1}{2}|vᵀφ|)²`,
		-3.0/4*sq(2*(1-β)*math.Abs(dφ)-math.Abs(vφ)/2))
	projectedGap := s.projectedGapTerm(β)
	c.addBoth("21", "complete the third square; pay for the positive term from −4‖d̄‖²",
		"θ̄, not θ, in that square",
		atMost(keptGap, s.overN(squares, unusedGap, projectedGap, printedThird, keptFit)),
		atMost(keptGap, s.overN(squares, unusedGap, projectedGap, third, keptFit)))
	c.add("22", "no term is positive", atMost(expr(`0`, 0)))
}
