package proof

import "math"

// The subscript 0 in these lines marks the start of the window.

// beginWithChangeOfV starts a chain from the change of V over the window.
func (w *windowProof) beginWithChangeOfV(id string) {
	w.useScaleOfV()
	w.begin(id, "the change of V", w.changeOfV())
}

func (w *windowProof) case1a() {
	w.beginWithChangeOfV("1a.1")
	w.add("1a.2", "keep the W₁ term; W₁ ≥ η‖v₀‖", atMost(
		expr(`− \frac{c₁}{ΔT}η²‖v₀‖²`, -w.gap/w.T*sq(w.Eta)*w.first.v.sq())))
	w.add("1a.3", "‖v₀‖² ≥ λγV₀", atMost(
		expr(`− \frac{c₁}{ΔT}η²λγV₀`, -w.gap/w.T*sq(w.Eta)*w.Lambda*w.γ*w.before)))
}

// varthetaDrift returns how far ϑ is from where it was at the start of the window.
func (w *windowProof) varthetaDrift(s step) float64 { return s.v.minus(w.first.v).norm() }

// The next four terms are −ΔT times successively larger bounds on that drift.

func (w *windowProof) byLargestDrift() term {
	return expr(`− ΔT\max_i‖ϑᵢ − ϑ₀‖`, -w.T*w.largest(w.varthetaDrift))
}

func (w *windowProof) byMoves() term {
	moves := w.sumButLast(func(s step) float64 { return s.vnext.minus(s.v).norm() })
	return expr(`− ΔT\sum_{i=0}^{ΔT−2}‖ϑ_{i+1} − ϑᵢ‖`, -w.T*moves)
}

func (w *windowProof) byGradients() term {
	gradients := w.sum(func(s step) float64 { return s.gnext.norm() / s.N })
	return expr(`− γΔTΣ\frac{‖gᵢ⁺‖}{Nᵢ}`, -w.γ*w.T*gradients)
}

func (w *windowProof) byErrorAndGap() term {
	gapProjections := w.sum(func(s step) float64 { return s.projection(s.dbar) })
	return total(
		expr(`− γΔT W₂`, -w.γ*w.T*w.w2),
		expr(`− γ|1 − β|ΔTΣ\frac{|d̄ᵢᵀφᵢ|}{\sqrt{Nᵢ}}`, -w.γ*math.Abs(1-w.β)*w.T*gapProjections))
}

func (w *windowProof) case1b() {
	w.useScaleOfW()
	w.boundW2()

	γ := w.γ
	T := w.T
	v := w.first.v
	margin := w.theorem.epsilon - γ*w.Eta*math.Abs(1-w.β)
	w.begin("1b.10", "W₂ again", expr(`W₂`, w.w2))
	w.add("1b.11", "solve for W₂; W₁ ≤ η‖v₀‖", atLeast(
		expr(`\frac{ΔT}{1 + γΔT}(ε − γη|1 − β|)‖v₀‖`, T/(1+γ*T)*margin*v.norm())))
	w.add("1b.12", "the range of η", atLeast(expr(`0`, 0)))

	const weightFormula = `− \frac{c₂ΔT}{(1 + γΔT)²}(ε − γη|1 − β|)²`
	weight := -w.fit * T / sq(1+γ*T) * sq(margin)
	w.beginWithChangeOfV("1b.13")
	w.add("1b.14", "keep the W₂ term", atMost(w.termOfW2()))
	w.add("1b.15", "insert the bound on W₂", atMost(expr(weightFormula+`‖v₀‖²`, weight*v.sq())))
	w.add("1b.16", "‖v₀‖² ≥ λγV₀", atMost(expr(weightFormula+`λγV₀`, weight*w.Lambda*γ*w.before)))
}

// boundW2 adds lines 1b.1 to 1b.9, which bound W₂ from below: persistent excitation bounds
// the projections of v₀, and the drift of ϑ is itself bounded by W₁ and W₂.
func (w *windowProof) boundW2() {
	γ := w.γ
	T := w.T
	v := w.first.v
	w.begin("1b.1", "W₂", expr(`W₂`, w.w2))

	split := w.sum(func(s step) float64 { return s.projection(s.v.minus(v).plus(1, v)) })
	w.add("1b.2", "write v as (ϑ − ϑ₀) + v₀", equal(
		expr(`Σ\frac{|(ϑᵢ − ϑ₀ + v₀)ᵀφᵢ|}{\sqrt{Nᵢ}}`, split)))

	startProjections := w.sum(func(s step) float64 { return s.projection(v) })
	driftProjections := w.sum(func(s step) float64 { return s.projection(s.v.minus(v)) })
	w.add("1b.3", "the triangle inequality", atLeast(
		expr(`Σ\frac{|v₀ᵀφᵢ|}{\sqrt{Nᵢ}}`, startProjections),
		expr(`− Σ\frac{|(ϑᵢ − ϑ₀)ᵀφᵢ|}{\sqrt{Nᵢ}}`, -driftProjections)))

	excited := expr(`ΔTε‖v₀‖`, T*w.theorem.epsilon*v.norm())
	w.add("1b.4", "persistent excitation along v₀; ‖φ‖ < √N", atLeast(excited, w.byLargestDrift()))
	w.add("1b.5", "ϑ drifts at most the sum of its moves", atLeast(excited, w.byMoves()))
	w.add("1b.6", "each move is γ‖g⁺‖/N", atLeast(excited, w.byGradients()))

	newErrors := w.sum(func(s step) float64 {
		return s.projection(s.θnext.minus(s.v).plus(1, s.v))
	})
	w.add("1b.7", "‖g⁺‖/N ≤ |e⁺|/√N", atLeast(
		excited,
		expr(`− γΔTΣ\frac{|(θ_{i+1} − ϑᵢ + vᵢ)ᵀφᵢ|}{\sqrt{Nᵢ}}`, -γ*T*newErrors)))
	w.add("1b.8", "split e⁺ into v's part and the gap's", atLeast(excited, w.byErrorAndGap()))
	w.add("1b.9", "recognise W₂ and W₁", atLeast(
		excited,
		expr(`− γΔT W₂ − γ|1 − β|ΔT W₁`, -γ*T*w.w2-γ*math.Abs(1-w.β)*T*w.w1)))
}

// boundInitialGap adds the first lines of case 2, and returns their lower bound on ‖d₀‖².
func (w *windowProof) boundInitialGap() float64 {
	leastGap := (1 - w.Lambda) * w.γ * w.before
	w.begin("2.1", "‖d₀‖²", expr(`‖d₀‖²`, w.first.d.sq()))
	w.add("2.2", "(1 − λ)γV₀, since ‖v₀‖² ≤ λγV₀", atLeast(expr(`(1 − λ)γV₀`, leastGap)))
	return leastGap
}

func (w *windowProof) case2() {
	leastGap := w.boundInitialGap()
	w.beginWithChangeOfV("2.3")
	w.add("2.4", "keep the W₁ term", atMost(w.termOfW1()))
	w.add("2.5", "W₁ is at least its first term, ‖d₀‖", atMost(
		expr(`− \frac{c₁}{ΔT}‖d₀‖²`, -w.gap/w.T*w.first.d.sq())))
	w.add("2.6", "‖d₀‖² ≥ (1 − λ)γV₀", atMost(
		expr(`− \frac{c₁}{ΔT}(1 − λ)γV₀`, -w.gap/w.T*leastGap)))
}

func (w *windowProof) case2a() {
	leastGap := w.boundInitialGap()
	w.beginWithChangeOfV("2a.1")
	w.add("2a.2", "keep the W₂ term; W₂ ≥ ζ‖d₀‖", atMost(
		expr(`− \frac{c₂}{ΔT}ζ²‖d₀‖²`, -w.fit/w.T*sq(w.Zeta)*w.first.d.sq())))
	w.add("2a.3", "‖d₀‖² ≥ (1 − λ)γV₀", atMost(
		expr(`− \frac{c₂}{ΔT}ζ²(1 − λ)γV₀`, -w.fit/w.T*sq(w.Zeta)*leastGap)))
}
