package proof

import "math"

// nesterovStep adds lines 2 to 22 of the NA proof.
func nesterovStep(c *chain, gains Gains, s step) {
	descent := expandStep(c, gains, s)
	β, γ, N := gains.Beta, gains.Gamma, s.N
	dφ, vφ := s.dbar.dot(s.φ), s.v.dot(s.φ)
	pull := -β * (2 - β) / γ * s.dbar.sq()
	cross := s.dbar.dot(s.gnext)
	extra := γ * sq(β) / N * s.g.sq() // from the step that makes θ̄

	c.add("6", Equal, "expand ‖d̄‖² − ‖d‖²",
		descent/N+γ*sq(β)/sq(N)*s.g.sq()-2*β/N*s.d.dot(s.g)+pull+4/N*(1-β)*cross)
	c.add("7", Equal, "take out 1/N",
		pull+(descent+extra-2*β*s.d.dot(s.g)+4*(1-β)*cross)/N)
	c.add("8", Equal, "use d = d̄ + γβg/N",
		pull+(descent-extra-2*β*s.dbar.dot(s.g)+4*(1-β)*cross)/N)
	c.add("9", Equal, "write g as φφᵀ(θ − θ*)",
		pull+(descent-extra-2*β*dφ*s.φ.dot(s.θ)+4*(1-β)*cross)/N)
	c.add("10", Equal, "add and subtract θ⁺ = (1 − β)θ̄ + βϑ",
		pull+(descent-extra+4*(1-β)*cross-2*β*dφ*s.φ.dot(s.θ.plus(1-β, s.θbar).plus(β, s.v).plus(β-1, s.θbar).plus(-β, s.v)))/N)
	c.add("11", Equal, "split off g⁺",
		pull+(descent-extra-2*β*cross+4*(1-β)*cross-2*β*dφ*s.φ.dot(s.θ.minus(s.θbar).plus(β, s.dbar)))/N)
	coupling := -2 * γ * sq(β) * dφ * s.φ.dot(s.g) / N
	c.add("12", Equal, "use θ − θ̄ = γβg/N",
		pull+(descent-extra+coupling+4*(1-1.5*β)*cross-2*sq(β*dφ))/N)

	φ, d, e, g := s.φ.norm(), s.dbar.norm(), math.Abs(s.enext), s.g.norm()
	line := func(terms float64) float64 { return -4*sq(d) + (terms-(4+sq(β))*sq(d)-2*sq(β*dφ))/N }
	c.add("13", AtMost, "the gain limit: β(2 − β)/γ ≥ 8 + β²",
		line(descent-4*sq(φ*d)+4*(1-1.5*β)*cross-extra-sq(β*φ*d)+coupling))
	c.add("14", AtMost, "γ ≤ 1/8, |1 − 3β/2| ≤ 1 and Cauchy–Schwarz",
		line(-7.0/4*sq(e)-4*sq(φ*d)+4*d*φ*e-extra-sq(β*φ*d)+2*sq(β)*d*γ*sq(φ)/N*g))
	c.add("15", AtMost, "γ‖φ‖²/N is at most its square root",
		line(-sq(e)-4*sq(φ*d)+4*d*φ*e-extra-sq(β*φ*d)+2*math.Sqrt(γ/N)*sq(β)*d*φ*g-3.0/4*sq(e)))
	squares := -sq(e-2*φ*d) - sq(math.Sqrt(γ/N)*β*g-β*φ*d)
	c.add("16", AtMost, "complete two squares",
		line(squares-3.0/4*sq(e)))
	c.add("17", AtMost, "write θ⁺ − θ* as (θ⁺ − ϑ) + v",
		line(squares-3.0/4*sq(s.θnext.minus(s.v).plus(1, s.v).dot(s.φ))))
	c.add("18", AtMost, "use θ⁺ − ϑ = (1 − β)d̄",
		line(squares-3.0/4*sq((1-β)*dφ+vφ)))
	c.add("19", AtMost, "expand",
		line(squares-3.0/4*(sq((1-β)*dφ)+sq(vφ)+2*(1-β)*dφ*vφ)))
	c.add("20", AtMost, "regroup to set (9/16)(vᵀφ)² aside",
		line(squares-3.0/4*(4*sq((1-β)*dφ)+sq(vφ)/4+2*(1-β)*dφ*vφ)+9.0/4*sq((1-β)*dφ)-9.0/16*sq(vφ)))
	last := func(gap vector) float64 {
		third := sq(2*(1-β)*math.Abs(gap.dot(s.φ)) - math.Abs(vφ)/2)
		return -7.0/4*sq(d) + (squares-(25.0/4+sq(β))*sq(d)-2*sq(β*dφ)-3.0/4*third-9.0/16*sq(vφ))/N
	}
	c.addErratum("21", "complete the third square; pay for the positive term from −4‖d̄‖²", "θ̄, not θ, in that square",
		AtMost, last(s.d), AtMost, last(s.dbar))
	c.add("22", AtMost, "no term is positive", 0)
}
