package proof

import (
	"fmt"
	"math"

	"github.com/hotune/hotune/ht"
)

// Case names the branch of a proof that a window falls in.
type Case string

// The cases, by the state at the start of the window and the sums over it.
const (
	Case1a Case = "1a" // V is mostly ϑ's error, and θ moves away from ϑ
	Case1b Case = "1b" // V is mostly ϑ's error, and θ stays near ϑ, so excitation is needed
	Case2  Case = "2"  // HB: V is mostly the gap between θ and ϑ
	Case2a Case = "2a" // NA: V is mostly the gap, and ϑ's output error is large
	Case2b Case = "2b" // NA: V is mostly the gap, and ϑ's output error is small
)

// Window is the second half of a proof, evaluated on one window of a run.
type Window struct {
	Case   Case
	W1     float64 // Σ‖d̄‖
	W2     float64 // Σ|vᵀφ|/√N
	W3     float64 // Σ‖g‖/N, used by NA only
	Ledger Ledger  // the window sum, then the lines of Case, then the conclusion
}

// Window returns the ledger for the ΔT steps from k on, counted from 1. The
// theorem's excitation must be that of the run's regressors, or lines may fail.
// The thresholds may be any in the paper's printed ranges, so a ledger can show ξ
// failing to be positive.
//
// It fails if the thresholds are outside those ranges, if the theorem is for other
// gains, if the run does not have these steps, or if V has overflowed there.
func (r *Run) Window(k int, theorem Theorem, thresholds Thresholds) (*Window, error) {
	if err := theorem.checkPrintedRanges(thresholds); err != nil {
		return nil, err
	}
	if theorem.gains != r.gains {
		return nil, fmt.Errorf("the theorem is for %v, the run for %v", theorem.gains, r.gains)
	}
	if err := r.checkSpan(k, theorem.window); err != nil {
		return nil, err
	}
	from, to := k-1, k-1+theorem.window
	w := &windowProof{
		chain:   chain{law: r.gains.Law},
		theorem: theorem,
		Rate:    theorem.rate(thresholds),
		steps:   r.steps[from:to],
		first:   r.steps[from],
		β:       r.gains.Beta,
		γ:       r.gains.Gamma,
		T:       float64(theorem.window),
		before:  r.lyapunov[from],
		after:   r.lyapunov[to],
	}
	w.gap, w.fit = theorem.constants()
	w.w1 = w.sum(func(s step) float64 { return s.dbar.norm() })
	w.w2 = w.sum(func(s step) float64 { return s.projection(s.v) })
	w.w3 = w.sum(func(s step) float64 { return s.g.norm() / s.N })

	w.everyCase = true
	w.windowSum(r.lyapunov[from : to+1])
	w.everyCase = false
	which := w.followCase()
	w.everyCase = true
	w.conclude(which)
	return &Window{Case: which, W1: w.w1, W2: w.w2, W3: w.w3, Ledger: w.lines}, nil
}

// windowProof is the working state of Run.Window.
type windowProof struct {
	chain
	Rate
	theorem       Theorem
	steps         []step
	first         step
	β, γ, T       float64 // the gains and ΔT
	before, after float64 // V at both ends
	gap, fit      float64 // the theorem's constants
	w1, w2, w3    float64
}

// projection returns |xᵀφ|/√N, the size of x along the step's normalised regressor.
func (s step) projection(x vector) float64 { return math.Abs(x.dot(s.φ)) / math.Sqrt(s.N) }

func sumOver(steps []step, of func(step) float64) float64 {
	var sum float64
	for _, s := range steps {
		sum += of(s)
	}
	return sum
}

func (w *windowProof) sum(of func(step) float64) float64 { return sumOver(w.steps, of) }

func (w *windowProof) sumButLast(of func(step) float64) float64 {
	return sumOver(w.steps[:len(w.steps)-1], of)
}

func (w *windowProof) largest(of func(step) float64) float64 {
	var largest float64
	for _, s := range w.steps {
		largest = max(largest, of(s))
	}
	return largest
}

// useScaleOfV sets the scale of rounding for lines in the units of V.
func (w *windowProof) useScaleOfV() { w.scale = w.before }

// useScaleOfW sets the scale of rounding for lines in the units of the sums W.
func (w *windowProof) useScaleOfW() { w.scale = w.T * math.Sqrt(w.γ*w.before) }

func (w *windowProof) changeOfV() term { return expr(`V_{ΔT} − V₀`, w.after-w.before) }

// termOfW1 and termOfW2 return the two terms that bound the change of V.
func (w *windowProof) termOfW1() term { return expr(`− \frac{c₁}{ΔT}W₁²`, -w.gap/w.T*sq(w.w1)) }
func (w *windowProof) termOfW2() term { return expr(`− \frac{c₂}{ΔT}W₂²`, -w.fit/w.T*sq(w.w2)) }

// windowSum adds the lines that sum the one-step bound, given V throughout the window.
func (w *windowProof) windowSum(lyapunov []float64) {
	w.useScaleOfV()
	w.begin("sum.1", "the change of V over the window", w.changeOfV())

	var telescoped float64
	for i := range w.steps {
		telescoped += lyapunov[i+1] - lyapunov[i]
	}
	w.add("sum.2", "the sum of ΔV", equal(expr(`Σ(V_{i+1} − Vᵢ)`, telescoped)))

	gaps := w.sum(func(s step) float64 { return s.dbar.sq() })
	fits := w.sum(func(s step) float64 { return sq(s.projection(s.v)) })
	w.add("sum.3", "the sum of "+keyFormula(w.law), atMost(
		expr(`− c₁Σ‖d̄ᵢ‖²`, -w.gap*gaps),
		expr(`− c₂Σ\frac{(vᵢᵀφᵢ)²}{Nᵢ}`, -w.fit*fits)))
	w.add("sum.4", "Cauchy–Schwarz: Σx² ≥ (Σx)²/ΔT gives W₁² and W₂²",
		atMost(w.termOfW1(), w.termOfW2()))
}

// followCase adds the lines of the case that the window falls in, and returns it.
func (w *windowProof) followCase() Case {
	mostlyError := w.first.v.sq() >= w.Lambda*w.γ*w.before
	switch {
	case mostlyError && w.w1 >= w.Eta*w.first.v.norm():
		w.case1a()
		return Case1a
	case mostlyError:
		w.case1b()
		return Case1b
	case w.law == ht.LawHB:
		w.case2()
		return Case2
	case w.w2 >= w.Zeta*w.first.d.norm():
		w.case2a()
		return Case2a
	}
	w.case2b()
	return Case2b
}

// rateOf returns the μᵢ that belongs to the case.
func (w *windowProof) rateOf(which Case) term {
	switch which {
	case Case1a:
		return expr(`μ₁`, w.Cases[0])
	case Case1b:
		return expr(`μ₂`, w.Cases[1])
	case Case2, Case2a:
		return expr(`μ₃`, w.Cases[2])
	}
	return expr(`μ₄`, w.Cases[3])
}

// conclude adds the lines that turn the case's bound into the theorem's factor.
func (w *windowProof) conclude(which Case) {
	rate := w.rateOf(which)
	remaining := "(1 − " + rate.formula + ")V₀"
	w.begin("end.1", "V at the end of the window", expr(`V_{ΔT}`, w.after))
	w.add("end.2", remaining, atMost(expr(remaining, (1-rate.value)*w.before)))
	w.add("end.3", "(1 − μ)V₀, whichever the case", atMost(expr(`(1 − μ)V₀`, (1-w.Mu)*w.before)))
	w.add("end.4", "exp(−μ)V₀", atMost(expr(`\exp(−μ)V₀`, math.Exp(-w.Mu)*w.before)))
}
