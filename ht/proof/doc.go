// Package proof checks the paper's two convergence proofs in numbers, and gives
// guarantees that are sharper than theirs.
//
// # What is proved, and what is observed
//
// [Gains.Guarantee], [Theorem] and [WindowRate] are proved bounds, evaluated in
// floating point. They assume what the paper does: y = φᵀθ* without noise, and a
// constant θ*. [ObservedRate] and [Search] are numerical observations.
//
// # Ledgers
//
// A [Run] keeps every state of a tuner. [Run.Step] evaluates each line of the
// proof that V falls in one step, and [Run.Window] each line of the proof that it
// falls by a fixed fraction over a window. The lines use this shorthand:
//
//	v = ϑ − θ*       d = θ − ϑ         V = (‖v‖² + ‖d‖²)/γ
//	d̄ = θ̄ − ϑ        N = 1 + ‖φ‖²      ⁺ marks the state after the step
//	e = φᵀ(θ − θ*)   g = φe = ∇L(θ)    and likewise e⁺ and g⁺ = ∇L(θ⁺)
//
// For HB, θ̄ = θ and so d̄ = d.
package proof
