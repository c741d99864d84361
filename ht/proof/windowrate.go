package proof

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/regressors"
	"github.com/hotune/hotune/internal/transition"
)

// transitionLaw returns the step matrices of NA if that is the law, and else of HB.
func (g Gains) transitionLaw() transition.Law {
	if g.Law == ht.LawNA {
		return transition.NA(g.Beta, g.Gamma)
	}
	return transition.HB(g.Beta, g.Gamma)
}

// StepMatrix returns the 2×2 matrix that takes the components of (v, d) along φ
// through one step, for s = ‖φ‖²/N. Across φ the step is that for s = 0. V never
// rises exactly when its norm is at most 1 for all s in [0, 1).
func (g Gains) StepMatrix(s float64) *mat.Dense {
	return mat.NewDense(2, 2, g.transitionLaw().Block(s))
}

// WindowRate returns an r for which V shrinks by at least e⁻ʳ over every window of
// the record, from any state, and the first row of the weakest window.
//
// This is a proved bound at any gains, for this record only. It is the largest such
// r, less an allowance for rounding that is usually about 10⁻¹². An r of 0 or less
// guarantees no decay. Within a window V may rise unless the gains have a [Guarantee].
// The time is linear in the record and independent of the window.
//
// It fails if the law is not HB or NA or a gain is meaningless, with [ht.ErrLength]
// if phi is nil or empty or the window does not fit, with [ht.ErrNotFinite] for a NaN
// or ±Inf, and with [ht.ErrOverflow] for regressors or gains that are too large. It
// also refuses work that would take more than 2 GiB.
func WindowRate(g Gains, phi mat.Matrix, window int) (rate float64, worst int, err error) {
	if err := g.check(); err != nil {
		return 0, 0, err
	}
	dense, _, err := regressors.Check(phi, window)
	if err != nil {
		return 0, 0, err
	}
	logGrowth, worst, err := g.transitionLaw().WorstWindow(dense, window)
	if err != nil {
		return 0, 0, err
	}
	return 0 - logGrowth, worst, nil // unlike negation, this never gives −0
}

// ObservedRate returns the mean decay of ln V per sample over the whole record,
// from the worst starting state. It describes the long run, and bounds no single
// window. It is the Rate of [RecordDecay] without the peak, and fails where
// [WindowRate] does.
func ObservedRate(g Gains, phi mat.Matrix) (float64, error) {
	if err := g.check(); err != nil {
		return 0, err
	}
	dense, _, err := regressors.Check(phi, 1)
	if err != nil {
		return 0, err
	}
	decay, err := decayOf(context.Background(), g.Spec(), dense, 1)
	return decay.Rate, err
}
