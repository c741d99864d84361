package proof

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/regressors"
)

// Start is a tuner's initial state with the parameters that it should find.
type Start struct {
	ThetaStar []float64
	Theta     []float64 // default: zero
	Vartheta  []float64 // default: Theta
}

// Run is the complete history of a tuner from package ht on noiseless data.
//
// The laws depend on θ* only through the errors θ − θ* and ϑ − θ*, so the tuner
// is run on those. V then keeps its relative accuracy however small it gets.
type Run struct {
	gains    Gains
	steps    []step
	lyapunov []float64 // V before each step and after the last
}

// step holds one step in the package's shorthand, with θ* moved to the origin.
type step struct {
	φ, θ, v, θbar, θnext, vnext vector
	d, dbar, g, gnext           vector
	N, e, enext                 float64
}

// NewRun runs the tuner over the rows of phi, and keeps no reference to its
// arguments. It fails for other laws than HB and NA, gains that make no tuner, an
// empty record, lengths that do not agree, values that are not finite, and a
// tuner that overflows.
func NewRun(g Gains, phi mat.Matrix, start Start) (*Run, error) {
	if err := g.check(); err != nil {
		return nil, err
	}
	dense, _, err := regressors.Check(phi, 1)
	if err != nil {
		return nil, err
	}
	rows, n := dense.Dims()
	tuner, err := start.tunerOfErrors(g, n)
	if err != nil {
		return nil, err
	}
	r := &Run{gains: g, lyapunov: []float64{g.lyapunov(tuner.Theta(), tuner.Vartheta())}}
	for i := range rows {
		s, err := takeStep(g, tuner, mat.Row(nil, i, dense))
		if err != nil {
			return nil, fmt.Errorf("sample %d: %w", i+1, err)
		}
		r.steps = append(r.steps, s)
		r.lyapunov = append(r.lyapunov, g.lyapunov(s.θnext, s.vnext))
	}
	return r, nil
}

// tunerOfErrors returns a tuner for n parameters, started from θ − θ* and ϑ − θ*.
func (start Start) tunerOfErrors(g Gains, n int) (ht.HighOrder, error) {
	if len(start.ThetaStar) != n {
		return nil, fmt.Errorf("%w: θ* has %d elements, want %d",
			ht.ErrLength, len(start.ThetaStar), n)
	}
	for i, x := range start.ThetaStar {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, fmt.Errorf("element %d of θ* is %v: %w", i, x, ht.ErrNotFinite)
		}
	}
	tuner, err := g.Spec().NewFrom(n, ht.WithTheta(start.Theta), ht.WithVartheta(start.Vartheta))
	if err != nil {
		return nil, err
	}
	tuner.(ht.Adjustable).Adjust(func(x []float64) { floats.Sub(x, start.ThetaStar) })
	return tuner.(ht.HighOrder), nil
}

// lyapunov returns V from θ − θ* and v.
func (g Gains) lyapunov(θ, v vector) float64 {
	return (v.sq() + θ.minus(v).sq()) / g.Gamma
}

// takeStep gives the tuner one sample, whose output is 0 because θ* is, and
// records what it did.
func takeStep(g Gains, tuner ht.HighOrder, φ vector) (step, error) {
	s := step{φ: φ, θ: tuner.Theta(), v: tuner.Vartheta(), N: 1 + φ.sq()}
	e, err := tuner.Step(φ, 0)
	if err != nil {
		return step{}, err
	}
	s.e = e
	s.g = φ.times(s.e)
	s.θbar = s.θ
	if g.Law == ht.LawNA {
		s.θbar = s.θ.plus(-g.Gamma*g.Beta/s.N, s.g)
	}
	s.d = s.θ.minus(s.v)
	s.dbar = s.θbar.minus(s.v)

	s.θnext = tuner.Theta()
	s.vnext = tuner.Vartheta()
	s.enext = φ.dot(s.θnext)
	s.gnext = φ.times(s.enext)
	return s, nil
}

// Gains returns the law and gains of the run.
func (r *Run) Gains() Gains { return r.gains }

// Len returns the number of steps.
func (r *Run) Len() int { return len(r.steps) }

// V returns the Lyapunov function before each step and after the last, in a new slice.
func (r *Run) V() []float64 { return slices.Clone(r.lyapunov) }

// Parts splits the fall of V in each step into the two terms that the proof keeps
// and the rest, which it discards: −ΔV = Gap + Fit + Rest. Within the theorem's
// gains none is negative.
type Parts struct {
	Gap  []float64 // c·‖d̄‖², from θ moving towards ϑ
	Fit  []float64 // c·(vᵀφ)²/N, from ϑ fitting the sample
	Rest []float64
}

// Parts returns the parts of ΔV, index i for step k = i + 1.
func (r *Run) Parts() Parts {
	var p Parts
	for i, s := range r.steps {
		gap, fit := s.keptTerms(r.gains)
		p.Gap = append(p.Gap, gap)
		p.Fit = append(p.Fit, fit)
		p.Rest = append(p.Rest, r.lyapunov[i]-r.lyapunov[i+1]-gap-fit)
	}
	return p
}

// keptTerms returns the two terms of the fall of V that the paper's proof keeps.
func (s step) keptTerms(g Gains) (gap, fit float64) {
	gapWeight, fitWeight := g.Constants()
	return gapWeight * s.dbar.sq(), fitWeight * sq(s.v.dot(s.φ)) / s.N
}

// checkSpan fails unless the run has steps k … k+length−1 and V is finite at both ends.
func (r *Run) checkSpan(k, length int) error {
	if k < 1 || k > len(r.steps) {
		return fmt.Errorf("%w: step %d is not within the run's 1 to %d",
			ht.ErrLength, k, len(r.steps))
	}
	if length > len(r.steps)-k+1 {
		return fmt.Errorf("%w: %d steps from step %d are not within the run's 1 to %d",
			ht.ErrLength, length, k, len(r.steps))
	}
	v := r.lyapunov[k-1] + r.lyapunov[k+length-1]
	if math.IsInf(v, 1) || math.IsNaN(v) {
		return fmt.Errorf("%w: V is %v at step %d", ht.ErrOverflow, v, k)
	}
	return nil
}

// Step returns the ledger of the proof that V does not rise in step k, counted
// from 1. It works at any gains, so it also shows which line fails beyond the
// theorem's. The last line, "key", is the bound that the rest of the proof uses.
// It fails if the run has no step k, or if V has overflowed there.
func (r *Run) Step(k int) (Ledger, error) {
	if err := r.checkSpan(k, 1); err != nil {
		return nil, err
	}
	s := r.steps[k-1]
	before, after := r.lyapunov[k-1], r.lyapunov[k]
	c := &chain{law: r.gains.Law, scale: before + after}
	c.begin("1", "ΔV = V⁺ − V", expr(`V⁺ − V`, after-before))
	if r.gains.Law == ht.LawHB {
		heavyBallStep(c, r.gains, s)
	} else {
		nesterovStep(c, r.gains, s)
	}
	gap, fit := s.keptTerms(r.gains)
	c.addWithLeft("key", "ΔV against "+keyFormula(r.gains.Law), "",
		expr(`ΔV`, after-before),
		atMost(expr(`− c₁‖d̄‖² − c₂\frac{(vᵀφ)²}{N}`, -gap-fit)))
	return c.lines, nil
}

// keyFormula returns the right-hand side of the one-step bound as plain text.
func keyFormula(law ht.Law) string {
	if law == ht.LawHB {
		return "−c₁‖d‖² − c₂(vᵀφ)²/N"
	}
	return "−c₃‖d̄‖² − c₄(vᵀφ)²/N"
}
