// Package ht learns the parameters θ* of a linear regression y = φᵀθ* one sample
// at a time, with the high-order tuners of Cui and Annaswamy, "Accelerated
// Performance and Accelerated Learning with Discrete-Time High-Order Tuners".
//
// The laws share this notation:
//
//	e = φᵀθ − y         the prediction error
//	∇L(θ) = φ(φᵀθ − y)  the gradient of e²/2
//	N = 1 + ‖φ‖²        the normalising signal
//
// [HB] and [NA] are the paper's tuners; [NGD] and [RLS] are the baselines;
// [NLMS], [AP] and [Kalman] are the usual rivals from adaptive filtering;
// [OneLine] is classical momentum, which changing regressors can destabilise.
// [Run] traces any [Tuner] over a [Stream]; [Sweep] and [MonteCarlo] repeat an
// experiment on every core, and [Compare] gives several tuners the same seeded runs.
//
// A constructor refuses only meaningless gains. Package ht/proof tells which
// gains carry a guarantee. A tuner is not safe for concurrent use.
package ht
