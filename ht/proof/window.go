package proof

import (
	"fmt"
	"math"

	"github.com/hotune/hotune/ht"
)

// Case names the branch of a proof that a window falls in.
type Case string

// The cases, by what the state is at the start of the window and what it does.
const (
	Case1a Case = "1a" // V is mostly ϑ's error, and θ strays from ϑ
	Case1b Case = "1b" // V is mostly ϑ's error, and θ stays near ϑ, so excitation must act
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
// theorem must be that of the run's gains, and its excitation that of the run's
// regressors. The thresholds may be any in the paper's printed ranges, so a ledger
// can show ξ failing to be positive.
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
	w := &windowProof{
		Theorem: theorem, Rate: theorem.rate(thresholds), steps: r.steps[k-1 : k-1+theorem.window],
		T: float64(theorem.window), before: r.energy[k-1], after: r.energy[k-1+theorem.window],
	}
	w.first = w.steps[0]
	w.gap, w.fit = theorem.constants()
	w.w1 = w.sum(func(s step) float64 { return s.dbar.norm() })
	w.w2 = w.sum(func(s step) float64 { return s.seen(s.v) })
	w.w3 = w.sum(func(s step) float64 { return s.g.norm() / s.N })

	w.windowSum(r.energy[k-1 : k+theorem.window])
	which := w.followCase()
	w.conclude(which)
	return &Window{Case: which, W1: w.w1, W2: w.w2, W3: w.w3, Ledger: w.lines}, nil
}

// windowProof is the working state of Run.Window.
type windowProof struct {
	chain
	Theorem
	Rate
	steps            []step
	first            step
	T, before, after float64 // ΔT, and V at both ends
	gap, fit         float64
	w1, w2, w3       float64
}

// seen returns |xᵀφ|/√N, the part of x that the step's regressor shows.
func (s step) seen(x vector) float64 { return math.Abs(x.dot(s.φ)) / math.Sqrt(s.N) }

func sumOver(steps []step, term func(step) float64) (sum float64) {
	for _, s := range steps {
		sum += term(s)
	}
	return sum
}

func (w *windowProof) sum(term func(step) float64) float64 { return sumOver(w.steps, term) }

func (w *windowProof) sumButLast(term func(step) float64) float64 {
	return sumOver(w.steps[:len(w.steps)-1], term)
}

func (w *windowProof) sup(term func(step) float64) (largest float64) {
	for _, s := range w.steps {
		largest = max(largest, term(s))
	}
	return largest
}

// inV and inW set the scale of rounding for lines in units of V, and of the sums W.
func (w *windowProof) inV() { w.scale = w.before }
func (w *windowProof) inW() { w.scale = w.T * math.Sqrt(w.gains.Gamma*w.before) }

func (w *windowProof) windowSum(energy []float64) {
	w.inV()
	w.begin("sum.1", "the change of V over the window", w.after-w.before)
	var telescoped float64
	for i := range w.steps {
		telescoped += energy[i+1] - energy[i]
	}
	w.add("sum.2", Equal, "the sum of ΔV", telescoped)
	w.add("sum.3", AtMost, "the sum of "+keyFormula(w.gains.Law),
		w.sum(func(s step) float64 { return -w.gap*s.dbar.sq() - w.fit*sq(s.seen(s.v)) }))
	w.add("sum.4", AtMost, "Cauchy–Schwarz: Σx² ≥ (Σx)²/ΔT gives W₁² and W₂²", -w.gap/w.T*sq(w.w1)-w.fit/w.T*sq(w.w2))
}

func (w *windowProof) followCase() Case {
	mostlyError := w.first.v.sq() >= w.Lambda*w.gains.Gamma*w.before
	switch {
	case mostlyError && w.w1 >= w.Eta*w.first.v.norm():
		w.case1a()
		return Case1a
	case mostlyError:
		w.case1b()
		return Case1b
	case w.gains.Law == ht.LawHB:
		w.case2()
		return Case2
	case w.w2 >= w.Zeta*w.first.d.norm():
		w.case2a()
		return Case2a
	}
	w.case2b()
	return Case2b
}

func (w *windowProof) conclude(which Case) {
	i := map[Case]int{Case1a: 0, Case1b: 1, Case2: 2, Case2a: 2, Case2b: 3}[which]
	w.begin("end.1", "V at the end of the window", w.after)
	w.add("end.2", AtMost, fmt.Sprintf("(1 − μ%c)V₀", '₁'+rune(i)), (1-w.Cases[i])*w.before)
	w.add("end.3", AtMost, "(1 − μ)V₀, whichever the case", (1-w.Mu)*w.before)
	w.add("end.4", AtMost, "exp(−μ)V₀", math.Exp(-w.Mu)*w.before)
}
