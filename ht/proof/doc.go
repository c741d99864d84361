// Package proof checks the paper's two convergence proofs in numbers, proves their
// one-step bound exactly, and gives guarantees that are sharper than theirs.
//
// # What is proved, and what is observed
//
// [Prove] and [ProveHBRegion] work in rational arithmetic, for every dimension,
// state and regressor. [Gains.Guarantee] and [Theorem] are proved bounds for given
// gains. [Certify], [WindowRate] and [RecordDecay] bound V on one record, allowing
// for rounding, and [DesignGains] finds the gains with the best such bound. [Class.Rate]
// bounds V for a whole class of regressors, and [StabilityLimit] says which gains no
// regressors can make diverge. All these assume what the paper does: y = φᵀθ* without
// noise, and a constant θ*. What [Search] finds is only an observation.
//
// # Noise and drift
//
// [ErrorBound] is a proved bound under any bounded noise. [NoiseGain] and [TrackingError]
// are expectations under white noise and a random walk of θ*, for every law of package ht,
// and [Probe] measures them for a law of your own. [AssessDesign] sets designed gains beside
// simpler laws, and tries them on other regressors.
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
// For HB, θ̄ = θ and so d̄ = d. In a window the index i counts the steps from 0 to
// ΔT − 1, and a sum or maximum over i covers them all unless it says otherwise.
// W₁, W₂ and W₃ are defined at [Window], λ, η and ζ at [Thresholds], and the rates
// μ at [Rate]; ξ is [Theorem.Xi]. HB's ε₁ and NA's ε₂ are both ε/max √N. The
// constants c₁ to c₄ are those of [Gains.Constants], or in a window those of
// [Theorem.Sharper] if it was asked for.
package proof
