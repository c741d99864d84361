package proof

import (
	"fmt"
	"math"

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
	gains  Gains
	steps  []step
	energy []float64
}

// step holds one step in the package's shorthand, with θ* moved to the origin.
type step struct {
	φ, θ, v, θbar, θnext, vnext vector
	d, dbar, g, gnext           vector
	N, e, enext                 float64
}

// NewRun runs the tuner over the rows of phi.
func NewRun(g Gains, phi mat.Matrix, start Start) (*Run, error) {
	if err := g.check(); err != nil {
		return nil, err
	}
	dense, _, err := regressors.Check(phi, 1)
	if err != nil {
		return nil, err
	}
	rows, n := dense.Dims()
	if len(start.ThetaStar) != n {
		return nil, fmt.Errorf("%w: θ* has %d elements, want %d", ht.ErrLength, len(start.ThetaStar), n)
	}
	made, err := g.Spec().NewFrom(n, ht.WithTheta(start.Theta), ht.WithVartheta(start.Vartheta))
	if err != nil {
		return nil, err
	}
	made.(ht.Adjustable).Adjust(func(x []float64) { copy(x, vector(x).minus(start.ThetaStar)) })
	tuner := made.(ht.HighOrder)

	r := &Run{gains: g}
	lyapunov := func(θ, v vector) float64 { return (v.sq() + θ.minus(v).sq()) / g.Gamma }
	r.energy = append(r.energy, lyapunov(tuner.Theta(), tuner.Vartheta()))
	for i := range rows {
		s := step{φ: mat.Row(nil, i, dense), θ: tuner.Theta(), v: tuner.Vartheta()}
		if s.e, err = tuner.Step(s.φ, 0); err != nil {
			return nil, fmt.Errorf("sample %d: %w", i+1, err)
		}
		s.θnext, s.vnext, s.N = tuner.Theta(), tuner.Vartheta(), 1+s.φ.sq()
		s.enext = s.φ.dot(s.θnext)
		s.g, s.gnext, s.θbar = s.φ.times(s.e), s.φ.times(s.enext), s.θ
		if g.Law == ht.LawNA {
			s.θbar = s.θ.plus(-g.Gamma*g.Beta/s.N, s.g)
		}
		s.d, s.dbar = s.θ.minus(s.v), s.θbar.minus(s.v)
		r.steps, r.energy = append(r.steps, s), append(r.energy, lyapunov(s.θnext, s.vnext))
	}
	return r, nil
}

// Gains returns the law and gains of the run.
func (r *Run) Gains() Gains { return r.gains }

// Len returns the number of steps.
func (r *Run) Len() int { return len(r.steps) }

// V returns the Lyapunov function before each step and after the last.
func (r *Run) V() []float64 { return append([]float64(nil), r.energy...) }

// Parts splits the fall of V in each step into the two terms that the proof keeps
// and the rest, which it discards: −ΔV = Gap + Fit + Rest. Within the theorem's
// gains none is negative.
type Parts struct {
	Gap  []float64 // c·‖d̄‖², from θ closing in on ϑ
	Fit  []float64 // c·(vᵀφ)²/N, from ϑ fitting the sample
	Rest []float64
}

// Parts returns the parts of ΔV, index i for step k = i + 1.
func (r *Run) Parts() Parts {
	var p Parts
	cGap, cFit := r.gains.Constants()
	for i, s := range r.steps {
		gap, fit := cGap*s.dbar.sq(), cFit*sq(s.v.dot(s.φ))/s.N
		p.Gap, p.Fit = append(p.Gap, gap), append(p.Fit, fit)
		p.Rest = append(p.Rest, r.energy[i]-r.energy[i+1]-gap-fit)
	}
	return p
}

// checkSpan refuses steps k … k+length−1 unless the run has them and V is in range there.
func (r *Run) checkSpan(k, length int) error {
	if k < 1 || k+length-1 > len(r.steps) {
		return fmt.Errorf("%w: steps %d to %d are not within the run's 1 to %d", ht.ErrLength, k, k+length-1, len(r.steps))
	}
	if v := r.energy[k-1] + r.energy[k+length-1]; math.IsInf(v, 1) || math.IsNaN(v) {
		return fmt.Errorf("%w: V is %v at step %d", ht.ErrOverflow, v, k)
	}
	return nil
}

// Step returns the ledger of the proof that V does not rise in step k, counted
// from 1. It works at any gains, so it also shows which line gives way beyond the
// theorem's. The last line is the bound that the rest of the proof uses.
func (r *Run) Step(k int) (Ledger, error) {
	if err := r.checkSpan(k, 1); err != nil {
		return nil, err
	}
	s, deltaV := r.steps[k-1], r.energy[k]-r.energy[k-1]
	c := &chain{scale: r.energy[k-1] + r.energy[k]}
	c.begin("1", "ΔV = V⁺ − V", deltaV)
	if r.gains.Law == ht.LawHB {
		heavyBallStep(c, r.gains, s)
	} else {
		nesterovStep(c, r.gains, s)
	}
	gap, fit := r.gains.Constants()
	c.restart(deltaV)
	c.add("key", AtMost, "ΔV against "+keyFormula(r.gains.Law), -gap*s.dbar.sq()-fit*sq(s.v.dot(s.φ))/s.N)
	return c.lines, nil
}

func keyFormula(law ht.Law) string {
	if law == ht.LawHB {
		return "−c₁‖d‖² − c₂(vᵀφ)²/N"
	}
	return "−c₃‖d̄‖² − c₄(vᵀφ)²/N"
}
