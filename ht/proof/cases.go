package proof

import "math"

// The subscript 0 in these lines marks the start of the window.

// fallOfV starts a chain from the change of V over the window.
func (w *windowProof) fallOfV(id string) {
	w.inV()
	w.begin(id, "the change of V", w.after-w.before)
}

func (w *windowProof) case1a() {
	w.fallOfV("1a.1")
	w.add("1a.2", AtMost, "keep the W₁ term; W₁ ≥ η‖v₀‖", -w.gap/w.T*sq(w.Eta)*w.first.v.sq())
	w.add("1a.3", AtMost, "‖v₀‖² ≥ λγV₀", -w.gap/w.T*w.Lambda*w.gains.Gamma*sq(w.Eta)*w.before)
}

func (w *windowProof) varthetaDrift(s step) float64 { return s.v.minus(w.first.v).norm() }
func varthetaMove(s step) float64                   { return s.vnext.minus(s.v).norm() }
func newGradient(s step) float64                    { return s.gnext.norm() / s.N }
func gapSeen(s step) float64                        { return s.seen(s.dbar) }

func (w *windowProof) case1b() {
	γ, b, T, v := w.gains.Gamma, math.Abs(1-w.gains.Beta), w.T, w.first.v
	excited := T * w.epsilon * v.norm()
	w.inW()
	w.begin("1b.1", "W₂", w.w2)
	w.add("1b.2", Equal, "write v as (ϑ − ϑ₀) + v₀",
		w.sum(func(s step) float64 { return s.seen(s.v.minus(v).plus(1, v)) }))
	w.add("1b.3", AtLeast, "the triangle inequality",
		w.sum(func(s step) float64 { return s.seen(v) - s.seen(s.v.minus(v)) }))
	w.add("1b.4", AtLeast, "persistent excitation along v₀; ‖φ‖ < √N", excited-T*w.sup(w.varthetaDrift))
	w.add("1b.5", AtLeast, "ϑ drifts at most the sum of its moves", excited-T*w.sumButLast(varthetaMove))
	w.add("1b.6", AtLeast, "each move is γ‖g⁺‖/N", excited-γ*T*w.sum(newGradient))
	w.add("1b.7", AtLeast, "‖g⁺‖/N ≤ |e⁺|/√N",
		excited-γ*T*w.sum(func(s step) float64 { return s.seen(s.θnext.minus(s.v).plus(1, s.v)) }))
	w.add("1b.8", AtLeast, "split e⁺ into v's part and the gap's", excited-γ*T*w.w2-γ*T*b*w.sum(gapSeen))
	w.add("1b.9", AtLeast, "recognise W₂ and W₁", excited-γ*T*w.w2-γ*b*T*w.w1)

	margin := w.epsilon - γ*w.Eta*b
	w.begin("1b.10", "W₂ again", w.w2)
	w.add("1b.11", AtLeast, "solve for W₂; W₁ ≤ η‖v₀‖", T/(1+γ*T)*margin*v.norm())
	w.add("1b.12", AtLeast, "the range of η", 0)

	w.fallOfV("1b.13")
	w.add("1b.14", AtMost, "keep the W₂ term", -w.fit/T*sq(w.w2))
	w.add("1b.15", AtMost, "insert the bound on W₂", -w.fit*T/sq(1+γ*T)*sq(margin)*v.sq())
	w.add("1b.16", AtMost, "‖v₀‖² ≥ λγV₀", -w.fit*T/sq(1+γ*T)*sq(margin)*w.Lambda*γ*w.before)
}

// gapShare adds the lines that open case 2, and returns their bound on ‖d₀‖².
func (w *windowProof) gapShare() float64 {
	share := (1 - w.Lambda) * w.gains.Gamma * w.before
	w.begin("2.1", "‖d₀‖²", w.first.d.sq())
	w.add("2.2", AtLeast, "(1 − λ)γV₀, since ‖v₀‖² ≤ λγV₀", share)
	return share
}

func (w *windowProof) case2() {
	share := w.gapShare()
	w.fallOfV("2.3")
	w.add("2.4", AtMost, "keep the W₁ term", -w.gap/w.T*sq(w.w1))
	w.add("2.5", AtMost, "W₁ is at least its first term, ‖d₀‖", -w.gap/w.T*w.first.d.sq())
	w.add("2.6", AtMost, "‖d₀‖² ≥ (1 − λ)γV₀", -w.gap/w.T*share)
}

func (w *windowProof) case2a() {
	share := w.gapShare()
	w.fallOfV("2a.1")
	w.add("2a.2", AtMost, "keep the W₂ term; W₂ ≥ ζ‖d₀‖", -w.fit/w.T*sq(w.Zeta)*w.first.d.sq())
	w.add("2a.3", AtMost, "‖d₀‖² ≥ (1 − λ)γV₀", -w.fit/w.T*sq(w.Zeta)*share)
}

func (w *windowProof) case2b() {
	share := w.gapShare()
	β, γ, T, d := w.gains.Beta, w.gains.Gamma, w.T, w.first.d.norm()
	w.inW()
	w.boundW1()
	w.boundW3()
	w.begin("2b.16", "W₁ again", w.w1)
	w.add("2b.17", AtLeast, "insert the bound on W₃",
		T*d-γ*T*w.w2-γ*(1-β)*T*w.w1-β*T*w.w1-γ*β*(1+T)/(1-γ*β)*(w.w1+w.w2))
	w.begin("2b.18", "W₁ again", w.w1)
	w.add("2b.19", AtLeast, "solve for W₁; W₂ ≤ ζ‖d₀‖ gives ξ‖d₀‖", w.Rate.Xi*d)

	w.lines = append(w.lines, Line{
		ID: "2b.20", Reason: "ξ against 0", Erratum: "the range of ζ does not make ξ positive; require that it is",
		Printed: Check(w.Rate.Xi, AtLeast, 0, 1), Corrected: Check(w.Rate.Xi, AtLeast, 0, 1),
	})
	w.fallOfV("2b.21")
	w.add("2b.22", AtMost, "keep the W₁ term", -w.gap/T*sq(w.w1))
	w.add("2b.23", AtMost, "insert the bound on W₁", -w.gap/T*sq(w.Rate.Xi*d))
	w.add("2b.24", AtMost, "‖d₀‖² ≥ (1 − λ)γV₀", -w.gap/T*sq(w.Rate.Xi)*share)
}

// boundW1 shows that the gap cannot vanish at once: θ and ϑ move too slowly.
func (w *windowProof) boundW1() {
	β, γ, T, first := w.gains.Beta, w.gains.Gamma, w.T, w.first
	initial := T * first.d.norm()
	w.begin("2b.1", "W₁", w.w1)
	w.add("2b.2", Equal, "write d̄ as d₀ + (θ̄ − θ₀) − (ϑ − ϑ₀)",
		w.sum(func(s step) float64 { return first.d.plus(1, s.θbar).minus(first.θ).minus(s.v.minus(first.v)).norm() }))
	w.add("2b.3", AtLeast, "the triangle inequality",
		w.sum(func(s step) float64 { return first.d.norm() - w.varthetaDrift(s) - s.θbar.minus(first.θ).norm() }))
	w.add("2b.4", AtLeast, "insert θ̄",
		initial-w.sum(w.varthetaDrift)-w.sum(func(s step) float64 { return s.θ.minus(first.θ).plus(-γ*β/s.N, s.g).norm() }))
	w.add("2b.5", AtLeast, "bound each drift by the largest",
		initial-T*w.sup(w.varthetaDrift)-T*w.sup(func(s step) float64 { return s.θ.minus(first.θ).norm() })-γ*β*w.w3)
	w.add("2b.6", AtLeast, "a drift is at most the sum of the moves",
		initial-T*w.sumButLast(varthetaMove)-T*w.sumButLast(func(s step) float64 { return s.θnext.minus(s.θ).norm() })-γ*β*w.w3)
	w.add("2b.7", AtLeast, "insert the update law",
		initial-γ*T*w.sum(newGradient)-β*T*w.sum(func(s step) float64 { return s.dbar.plus(γ/s.N, s.g).norm() })-γ*β*w.w3)
	w.add("2b.8", AtLeast, "split both moves",
		initial-γ*T*w.w2-γ*T*(1-β)*w.sum(gapSeen)-β*T*w.w1-γ*β*T*w.w3-γ*β*w.w3)
	w.add("2b.9", AtLeast, "recognise W₁, W₂ and W₃",
		initial-γ*T*w.w2-γ*(1-β)*T*w.w1-β*T*w.w1-γ*β*(1+T)*w.w3)
}

func (w *windowProof) boundW3() {
	β, γ := w.gains.Beta, w.gains.Gamma
	w.begin("2b.10", "W₃", w.w3)
	w.add("2b.11", AtMost, "write θ − θ* as v + d", w.w2+w.sum(func(s step) float64 { return s.seen(s.d) }))
	w.add("2b.12", AtMost, "use d = d̄ + γβg/N", w.w2+w.sum(func(s step) float64 { return s.seen(s.dbar.plus(γ*β/s.N, s.g)) }))
	w.add("2b.13", AtMost, "recognise W₁ and W₃", w.w2+w.w1+γ*β*w.w3)
	w.begin("2b.14", "W₃ again", w.w3)
	w.add("2b.15", AtMost, "solve for W₃", (w.w1+w.w2)/(1-γ*β))
}
