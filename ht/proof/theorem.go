package proof

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/excite"
)

// Constants returns the weights in the bound ΔV ≤ −gap·‖d̄‖² − fit·(vᵀφ)²/N that
// each proof rests on: the paper's c₁ and c₂ for HB, c₃ and c₄ for NA.
func (g Gains) Constants() (gap, fit float64) {
	if g.Law == ht.LawNA {
		return 7.0 / 4, 9.0 / 16
	}
	return 11.0 / 8, 21.0 / 32
}

// Thresholds are the free parameters that split a proof into cases.
type Thresholds struct {
	Lambda float64 // λ: case 1 is ‖v‖² ≥ λγV at the start of the window
	Eta    float64 // η: case 1a is W₁ ≥ η‖v‖
	Zeta   float64 // ζ, NA only: case 2a is W₂ ≥ ζ‖d‖
}

// Theorem is the paper's theorem for given gains and excitation: over each window
// V shrinks by the factor 1 − μ. Make one with [NewTheorem].
type Theorem struct {
	gains   Gains
	window  int
	epsilon float64 // ε/max √N
	sharper bool
}

// NewTheorem returns the theorem for regressors with the given excitation. It
// fails for other laws than HB and NA and for gains that make no tuner. If the
// gains are beyond the theorem's limits, or the regressors are not shown to be
// exciting, the error matches [ErrConditions] and says which condition fails.
func NewTheorem(g Gains, excitation excite.Summary) (Theorem, error) {
	if err := g.check(); err != nil {
		return Theorem{}, err
	}
	limit := TheoremLimit(g.Law, g.Beta)
	if limit == 0 {
		return Theorem{}, conditionError(
			"β = %g is outside its range (below 2 for HB, below 1 for NA)", g.Beta)
	}
	if !g.within(limit) {
		return Theorem{}, conditionError("γ = %g is above its limit of %s at β = %g",
			g.Gamma, formatLimit(limit, g.Gamma), g.Beta)
	}
	epsilon := excitation.Normalised()
	if excitation.Window < 1 || !(epsilon > 0 && epsilon <= 1) {
		return Theorem{}, conditionError(
			"the regressors are not shown to be persistently exciting over %d samples",
			excitation.Window)
	}
	return Theorem{gains: g, window: excitation.Window, epsilon: epsilon}, nil
}

// conditionError returns an error that matches ErrConditions and gives the reason.
func conditionError(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrConditions, fmt.Sprintf(format, args...))
}

// Sharper returns the same theorem with the constants gap = 4 and fit = 3/2 in
// place of the paper's [Gains.Constants]. They hold for both laws at all gains that
// the theorems allow, and its best μ is 2.2 to 3 times the paper's.
//
// The cases of each proof use the one-step bound only through its sum over the
// window. Their bounds on W₁ and W₂, and so ξ and the ranges of the thresholds,
// come from the update law alone. Each μᵢ therefore keeps its formula.
func (t Theorem) Sharper() Theorem {
	t.sharper = true
	return t
}

// constants returns the weights of the one-step bound that the theorem rests on.
func (t Theorem) constants() (gap, fit float64) {
	if t.sharper {
		return 4, 3.0 / 2
	}
	return t.gains.Constants()
}

// Rate is the theorem's decay for one choice of thresholds.
type Rate struct {
	Thresholds
	Window int       // ΔT
	Mu     float64   // μ, the least of Cases
	Cases  []float64 // μ₁, μ₂, μ₃ and for NA μ₄: cases 1a, 1b, 2 or 2a, and 2b
	Xi     float64   // ξ, NA only
}

// Envelope returns the bound exp(−μ⌊steps/ΔT⌋) on V after that many steps,
// relative to V at the start. The zero Rate bounds nothing, and gives NaN.
func (r Rate) Envelope(steps int) float64 {
	if r.Window < 1 {
		return math.NaN()
	}
	windows := steps / r.Window
	return math.Exp(-r.Mu * float64(windows))
}

// extraStepWeight returns q = γβ(1 + ΔT)/(1 − γβ), the weight with which NA's extra
// gradient steps enter case 2b.
func (t Theorem) extraStepWeight() float64 {
	γβ := t.gains.Gamma * t.gains.Beta
	return γβ * (1 + float64(t.window)) / (1 - γβ)
}

// xiCoefficients returns the terms of ξ = intercept − slope·ζ, as NA's proof derives it.
func (t Theorem) xiCoefficients() (intercept, slope float64) {
	β, γ := t.gains.Beta, t.gains.Gamma
	T := float64(t.window)
	q := t.extraStepWeight()
	denominator := 1 + γ*(1-β)*T + β*T + q
	return T / denominator, (γ*T + q) / denominator
}

// Xi returns NA's ξ as the proof derives it. The theorem's statement has an extra
// factor ζ in the denominator.
func (t Theorem) Xi(zeta float64) float64 {
	intercept, slope := t.xiCoefficients()
	return intercept - slope*zeta
}

// PrintedLimits returns the upper ends of the paper's open ranges for the
// thresholds. That for ζ is too large: near it ξ is negative.
func (t Theorem) PrintedLimits() Thresholds {
	β, γ := t.gains.Beta, t.gains.Gamma
	limits := Thresholds{Lambda: 1, Eta: t.epsilon / (γ * math.Abs(1-β))}
	if t.gains.Law == ht.LawNA {
		limits.Zeta = (1 - γ*β) / (γ * (1 + β - γ*β))
	}
	return limits
}

// zetaLimit returns the corrected upper end of the range of ζ. The printed one
// lacks the term β/ΔT.
func (t Theorem) zetaLimit() float64 {
	β, γ := t.gains.Beta, t.gains.Gamma
	return (1 - γ*β) / (γ * (1 + β - γ*β + β/float64(t.window)))
}

func (t Theorem) checkPrintedRanges(c Thresholds) error {
	limits := t.PrintedLimits()
	switch {
	case t.window == 0:
		return conditionError("it was not made by NewTheorem")
	case !(c.Lambda > 0 && c.Lambda < 1):
		return conditionError("λ = %g is outside (0, 1)", c.Lambda)
	case !(c.Eta > 0 && c.Eta < limits.Eta):
		return conditionError("η = %g is outside (0, %s)", c.Eta, formatLimit(limits.Eta, c.Eta))
	case t.gains.Law == ht.LawNA && !(c.Zeta > 0 && c.Zeta < limits.Zeta):
		return conditionError("ζ = %g is outside (0, %s)", c.Zeta, formatLimit(limits.Zeta, c.Zeta))
	}
	return nil
}

// Rate returns each μᵢ for the thresholds. It fails, with an error that matches
// [ErrConditions], if they are outside the paper's ranges or do not give ξ > 0.
func (t Theorem) Rate(c Thresholds) (Rate, error) {
	if err := t.checkPrintedRanges(c); err != nil {
		return Rate{}, err
	}
	r := t.rate(c)
	if t.gains.Law == ht.LawNA && r.Xi <= 0 {
		return Rate{}, conditionError(
			"ζ = %g gives ξ = %.3g, and the proof needs ξ > 0", c.Zeta, r.Xi)
	}
	return r, nil
}

// rate evaluates each μᵢ without checking the thresholds.
func (t Theorem) rate(c Thresholds) Rate {
	β, γ := t.gains.Beta, t.gains.Gamma
	T := float64(t.window)
	λ := c.Lambda
	gap, fit := t.constants()

	r := Rate{Thresholds: c, Window: t.window}
	case1a := gap * λ * γ * sq(c.Eta) / T
	case1b := fit * T * sq(t.epsilon-γ*c.Eta*math.Abs(1-β)) * λ * γ / sq(1+γ*T)
	if t.gains.Law == ht.LawHB {
		case2 := gap * (1 - λ) * γ / T
		r.Cases = []float64{case1a, case1b, case2}
	} else {
		r.Xi = t.Xi(c.Zeta)
		case2a := fit * γ * sq(c.Zeta) * (1 - λ) / T
		case2b := gap * sq(r.Xi) * (1 - λ) * γ / T
		r.Cases = []float64{case1a, case1b, case2a, case2b}
	}
	r.Mu = slices.Min(r.Cases)
	return r
}

// Best returns the largest μ that any thresholds give. Each threshold raises some
// μᵢ and lowers others, so the best make them all equal; their square roots are
// linear in η and ζ, which gives a closed form. A Theorem that was not made by
// [NewTheorem] gives the zero Rate.
func (t Theorem) Best() Rate {
	if t.window == 0 {
		return Rate{}
	}
	β, γ := t.gains.Beta, t.gains.Gamma
	T := float64(t.window)
	gap, fit := t.constants()

	// η balances cases 1a and 1b, and ζ cases 2a and 2b.
	var c Thresholds
	ratio := math.Sqrt(fit/gap) * T / (1 + γ*T)
	c.Eta = ratio * t.epsilon / (1 + ratio*γ*math.Abs(1-β))
	case1 := gap * sq(c.Eta)
	case2 := gap
	if t.gains.Law == ht.LawNA {
		intercept, slope := t.xiCoefficients()
		c.Zeta = intercept / (math.Sqrt(fit/gap) + slope)
		case2 = fit * sq(c.Zeta)
	}

	// λ balances cases 1 and 2. It must stay inside its open range when ε is tiny.
	c.Lambda = min(case2/(case1+case2), 1-1e-12)
	return t.rate(c)
}

// BestWindow returns the window length, up to longest, at which the theorem
// guarantees the fastest decay per sample, μ/ΔT, with its excitation and rate. It
// fails as [excite.BestWindow] does on a bad record, and as [NewTheorem] does if
// the theorem applies at no length.
func BestWindow(
	g Gains, phi mat.Matrix, longest int, options ...excite.Option,
) (excite.Summary, Rate, error) {
	decayPerSample := func(s excite.Summary) float64 {
		t, err := NewTheorem(g, s)
		if err != nil {
			// This is below any real score. If the theorem never applies, the longest
			// window scores highest and is the one reported.
			return math.SmallestNonzeroFloat64 * float64(s.Window)
		}
		return t.Best().Mu / float64(s.Window)
	}
	best, err := excite.BestWindow(phi, longest, decayPerSample, options...)
	if err != nil {
		return best, Rate{}, err
	}
	t, err := NewTheorem(g, best)
	if err != nil {
		return best, Rate{}, err
	}
	return best, t.Best(), nil
}

func sq(x float64) float64 { return x * x }
