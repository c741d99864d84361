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
}

// NewTheorem returns the theorem for regressors with the given excitation, or an
// error that matches [ErrConditions] and says which condition fails.
func NewTheorem(g Gains, excitation excite.Summary) (Theorem, error) {
	if err := g.check(); err != nil {
		return Theorem{}, err
	}
	t := Theorem{g, excitation.Window, excitation.Normalised()}
	switch limit := TheoremLimit(g.Law, g.Beta); {
	case limit == 0:
		return Theorem{}, fmt.Errorf("%w: β = %g is outside its range (below 2 for HB, below 1 for NA)", ErrConditions, g.Beta)
	case g.Gamma > limit:
		return Theorem{}, fmt.Errorf("%w: γ = %g is above its limit of %.6g at β = %g", ErrConditions, g.Gamma, limit, g.Beta)
	case t.window < 1 || !(t.epsilon > 0 && t.epsilon <= 1):
		return Theorem{}, fmt.Errorf("%w: the regressors are not shown to be persistently exciting over %d samples", ErrConditions, t.window)
	}
	return t, nil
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
// relative to V at the start.
func (r Rate) Envelope(steps int) float64 { return math.Exp(-r.Mu * float64(steps/r.Window)) }

// xiLine returns ξ = intercept − slope·ζ, as NA's proof derives it.
func (t Theorem) xiLine() (intercept, slope float64) {
	β, γ, T := t.gains.Beta, t.gains.Gamma, float64(t.window)
	feedback := γ * β * (1 + T) / (1 - γ*β)
	denominator := 1 + γ*(1-β)*T + β*T + feedback
	return T / denominator, (γ*T + feedback) / denominator
}

// Xi returns NA's ξ as the proof derives it. The theorem's statement has a stray
// factor ζ in the denominator.
func (t Theorem) Xi(zeta float64) float64 {
	intercept, slope := t.xiLine()
	return intercept - slope*zeta
}

// PrintedLimits returns the upper ends of the paper's open ranges for the
// thresholds. That for ζ is too generous: near it ξ is negative.
func (t Theorem) PrintedLimits() Thresholds {
	β, γ := t.gains.Beta, t.gains.Gamma
	limits := Thresholds{Lambda: 1, Eta: t.epsilon / (γ * math.Abs(1-β))}
	if t.gains.Law == ht.LawNA {
		limits.Zeta = (1 - γ*β) / (γ * (1 + β - γ*β))
	}
	return limits
}

func (t Theorem) checkPrintedRanges(c Thresholds) error {
	switch limits := t.PrintedLimits(); {
	case t.window == 0:
		return fmt.Errorf("%w: it was not made by NewTheorem", ErrConditions)
	case !(c.Lambda > 0 && c.Lambda < 1):
		return fmt.Errorf("%w: λ = %g is outside (0, 1)", ErrConditions, c.Lambda)
	case !(c.Eta > 0 && c.Eta < limits.Eta):
		return fmt.Errorf("%w: η = %g is outside (0, %.6g)", ErrConditions, c.Eta, limits.Eta)
	case t.gains.Law == ht.LawNA && !(c.Zeta > 0 && c.Zeta < limits.Zeta):
		return fmt.Errorf("%w: ζ = %g is outside (0, %.6g)", ErrConditions, c.Zeta, limits.Zeta)
	}
	return nil
}

// Rate returns each μᵢ for the thresholds. Besides the paper's ranges it requires ξ > 0.
func (t Theorem) Rate(c Thresholds) (Rate, error) {
	if err := t.checkPrintedRanges(c); err != nil {
		return Rate{}, err
	}
	r := t.rate(c)
	if t.gains.Law == ht.LawNA && r.Xi <= 0 {
		return Rate{}, fmt.Errorf("%w: ζ = %g gives ξ = %.3g, and the proof needs ξ > 0", ErrConditions, c.Zeta, r.Xi)
	}
	return r, nil
}

func (t Theorem) rate(c Thresholds) Rate {
	β, γ, T, λ := t.gains.Beta, t.gains.Gamma, float64(t.window), c.Lambda
	gap, fit := t.gains.Constants()
	r := Rate{Thresholds: c, Window: t.window, Cases: []float64{
		gap * λ * γ * sq(c.Eta) / T,
		fit * T * sq(t.epsilon-γ*c.Eta*math.Abs(1-β)) * λ * γ / sq(1+γ*T),
	}}
	if t.gains.Law == ht.LawHB {
		r.Cases = append(r.Cases, gap*(1-λ)*γ/T)
	} else {
		r.Xi = t.Xi(c.Zeta)
		r.Cases = append(r.Cases, fit*γ*sq(c.Zeta)*(1-λ)/T, gap*sq(r.Xi)*(1-λ)*γ/T)
	}
	r.Mu = slices.Min(r.Cases)
	return r
}

// Best returns the largest μ that any thresholds give. Each threshold raises some
// μᵢ and lowers others, so the best make them all equal; their square roots are
// linear in η and ζ, which gives a closed form.
func (t Theorem) Best() Rate {
	β, γ, T := t.gains.Beta, t.gains.Gamma, float64(t.window)
	gap, fit := t.gains.Constants()
	ratio := math.Sqrt(fit/gap) * T / (1 + γ*T)
	c := Thresholds{Eta: ratio * t.epsilon / (1 + ratio*γ*math.Abs(1-β))}
	case1, case2 := gap*sq(c.Eta), gap
	if t.gains.Law == ht.LawNA {
		intercept, slope := t.xiLine()
		c.Zeta = intercept / (math.Sqrt(fit/gap) + slope)
		case2 = fit * sq(c.Zeta)
	}
	c.Lambda = min(case2/(case1+case2), 1-1e-12) // stay inside the open range when ε is tiny
	return t.rate(c)
}

// BestWindow returns the window length, up to longest, at which the theorem
// promises the fastest decay per sample, μ/ΔT, with its excitation and rate.
func BestWindow(g Gains, phi mat.Matrix, longest int, options ...excite.Option) (excite.Summary, Rate, error) {
	best, err := excite.BestWindow(phi, longest, func(s excite.Summary) float64 {
		t, err := NewTheorem(g, s)
		if err != nil {
			return math.SmallestNonzeroFloat64 * float64(s.Window) // any μ wins; else report the longest
		}
		return t.Best().Mu / float64(s.Window)
	}, options...)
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
