package proof

// case2b adds the longest case of NA's proof. From line 2b.20 on, ξ is the proof's
// in the printed chain too, so that the error in the statement's ξ fails only one line.
func (w *windowProof) case2b() {
	leastGap := w.boundInitialGap()
	w.useScaleOfW()
	otherTerms := w.boundW1()
	w.boundW3()
	w.solveForW1(otherTerms)

	w.scale = 1 // ξ has no units
	w.addWithLeft("2b.20", "ξ against 0",
		"the range of ζ does not make ξ positive; require ζ < (1 − γβ)/(γ(1 + β − γβ + β/ΔT))",
		expr(`ξ`, w.Xi), atLeast(expr(`0`, 0)))

	w.beginWithChangeOfV("2b.21")
	w.add("2b.22", "keep the W₁ term", atMost(w.termOfW1()))
	w.add("2b.23", "insert the bound on W₁", atMost(
		expr(`− \frac{c₁}{ΔT}ξ²‖d₀‖²`, -w.gap/w.T*sq(w.Xi)*w.first.d.sq())))
	w.add("2b.24", "‖d₀‖² ≥ (1 − λ)γV₀", atMost(
		expr(`− \frac{c₁}{ΔT}ξ²(1 − λ)γV₀`, -w.gap/w.T*sq(w.Xi)*leastGap)))
}

// boundW1 adds lines 2b.1 to 2b.9, which bound W₁ from below by the initial gap less the
// distances that θ and ϑ move. It returns the terms of line 2b.9 other than that in W₃.
func (w *windowProof) boundW1() term {
	β, γ := w.β, w.γ
	T := w.T
	first := w.first
	w.begin("2b.1", "W₁", expr(`W₁`, w.w1))

	split := w.sum(func(s step) float64 {
		return first.d.plus(1, s.θbar).minus(first.θ).minus(s.v.minus(first.v)).norm()
	})
	w.add("2b.2", "write d̄ as d₀ + (θ̄ − θ₀) − (ϑ − ϑ₀)", equal(
		expr(`Σ‖d₀ + (θ̄ᵢ − θ₀) − (ϑᵢ − ϑ₀)‖`, split)))

	drifts := expr(`− Σ‖ϑᵢ − ϑ₀‖`, -w.sum(w.varthetaDrift))
	barDrifts := w.sum(func(s step) float64 { return s.θbar.minus(first.θ).norm() })
	w.add("2b.3", "the triangle inequality", atLeast(
		expr(`Σ‖d₀‖`, T*first.d.norm()), drifts, expr(`− Σ‖θ̄ᵢ − θ₀‖`, -barDrifts)))

	initial := expr(`ΔT‖d₀‖`, T*first.d.norm())
	inserted := w.sum(func(s step) float64 { return s.θ.minus(first.θ).plus(-γ*β/s.N, s.g).norm() })
	w.add("2b.4", "insert θ̄", atLeast(initial, drifts, expr(`− Σ‖θᵢ − θ₀ − γβgᵢ/Nᵢ‖`, -inserted)))

	extra := expr(`− γβW₃`, -γ*β*w.w3)
	largestDrift := w.largest(func(s step) float64 { return s.θ.minus(first.θ).norm() })
	w.add("2b.5", "bound each drift by the largest", atLeast(
		initial, w.byLargestDrift(), expr(`− ΔT\max_i‖θᵢ − θ₀‖`, -T*largestDrift), extra))

	moves := w.sumButLast(func(s step) float64 { return s.θnext.minus(s.θ).norm() })
	w.add("2b.6", "a drift is at most the sum of the moves", atLeast(
		initial, w.byMoves(), expr(`− ΔT\sum_{i=0}^{ΔT−2}‖θ_{i+1} − θᵢ‖`, -T*moves), extra))

	updates := w.sum(func(s step) float64 { return s.dbar.plus(γ/s.N, s.g).norm() })
	w.add("2b.7", "insert the update law", atLeast(
		initial, w.byGradients(), expr(`− βΔTΣ‖d̄ᵢ + γgᵢ/Nᵢ‖`, -β*T*updates), extra))
	w.add("2b.8", "split both moves", atLeast(
		initial, w.byErrorAndGap(), expr(`− βΔT W₁ − γβΔT W₃`, -β*T*w.w1-γ*β*T*w.w3), extra))

	otherTerms := total(
		initial,
		expr(`− γΔT W₂ − γ(1 − β)ΔT W₁ − βΔT W₁`, -γ*T*w.w2-γ*(1-β)*T*w.w1-β*T*w.w1))
	w.add("2b.9", "recognise W₁, W₂ and W₃", atLeast(
		otherTerms, expr(`− γβ(1 + ΔT)W₃`, -γ*β*(1+T)*w.w3)))
	return otherTerms
}

// boundW3 bounds the extra gradient steps by the other two sums.
func (w *windowProof) boundW3() {
	β, γ := w.β, w.γ
	w.begin("2b.10", "W₃", expr(`W₃`, w.w3))

	gapProjections := w.sum(func(s step) float64 { return s.projection(s.d) })
	w.add("2b.11", "write θ − θ* as v + d", atMost(
		expr(`W₂ + Σ\frac{|dᵢᵀφᵢ|}{\sqrt{Nᵢ}}`, w.w2+gapProjections)))

	inserted := w.sum(func(s step) float64 { return s.projection(s.dbar.plus(γ*β/s.N, s.g)) })
	w.add("2b.12", "use d = d̄ + γβg/N", atMost(
		expr(`W₂ + Σ\frac{|(d̄ᵢ + γβgᵢ/Nᵢ)ᵀφᵢ|}{\sqrt{Nᵢ}}`, w.w2+inserted)))
	w.add("2b.13", "recognise W₁ and W₃", atMost(expr(`W₂ + W₁ + γβW₃`, w.w2+w.w1+γ*β*w.w3)))

	w.begin("2b.14", "W₃ again", expr(`W₃`, w.w3))
	w.add("2b.15", "solve for W₃", atMost(expr(`\frac{W₁ + W₂}{1 − γβ}`, (w.w1+w.w2)/(1-γ*β))))
}

// solveForW1 combines the bounds on W₁ and W₃, given the other terms of line 2b.9.
func (w *windowProof) solveForW1(otherTerms term) {
	β, γ := w.β, w.γ
	T := w.T
	ζ := w.Zeta
	d := w.first.d.norm()
	q := w.theorem.extraStepWeight()
	const qFormula = `\frac{γβ(1 + ΔT)}{1 − γβ}`

	w.begin("2b.16", "W₁ again", expr(`W₁`, w.w1))
	w.add("2b.17", "insert the bound on W₃", atLeast(
		otherTerms, expr(`− `+qFormula+`(W₁ + W₂)`, -q*(w.w1+w.w2))))

	// solved returns the bound on W₁, given the last term of its denominator.
	solved := func(last term) term {
		numerator := expr(`ΔT − γζΔT − ζ`+qFormula, T-γ*ζ*T-ζ*q)
		denominator := total(expr(`1 + γ(1 − β)ΔT + βΔT`, 1+γ*(1-β)*T+β*T), last)
		formula := `\frac{` + numerator.formula + `}{` + denominator.formula + `}‖d₀‖`
		return expr(formula, numerator.value/denominator.value*d)
	}
	w.begin("2b.18", "W₁ again", expr(`W₁`, w.w1))
	w.add("2b.19", "solve for W₁; W₂ ≤ ζ‖d₀‖", atLeast(solved(expr(`+ `+qFormula, q))))
	w.addBoth("2b.19a", "call that ξ‖d₀‖",
		"the theorem's ξ has a stray ζ in its denominator; define ξ by line 2b.19",
		equal(solved(expr(`+ ζ`+qFormula, ζ*q))),
		equal(expr(`ξ‖d₀‖`, w.Xi*d)))
}
