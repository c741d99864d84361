package proof

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht/excite"
	"github.com/hotune/hotune/internal/regressors"
)

// Certificate is all that can be proved about one tuner on one record.
type Certificate struct {
	Gains      Gains
	Excitation excite.Summary
	Unexcited  [][]float64 // a basis of the directions that the whole record misses
	Theorem    *Rate       // the theorem's best rate; nil where it does not apply
	Sharper    *Rate       // the same with the constants of [Theorem.Sharper]
	Refusal    error       // why Theorem is nil
	WindowRate float64     // see the function [WindowRate]
	Decay      Decay       // the bounds over the whole record
	// Sensitive reports that a stretch of the record magnifies errors over 10⁴ times more
	// than Decay.Peak shows, because V has fallen before it. The bounds hold, but even
	// slight noise in y can ruin θ. It is an estimate, and is false in the exact region.
	Sensitive bool
	Class     Class   // the smallest that holds the record
	ClassRate float64 // see [Class.Rate]

	fragile bool // see [Fragile]
}

// Certify examines every window of the record, and the record as a whole. The
// options are those of [excite.Record]. It fails where [WindowRate] does. Gains or
// regressors without any guarantee are not an error: [Certificate.Verdict] says so.
func Certify(g Gains, phi mat.Matrix, window int, options ...excite.Option) (*Certificate, error) {
	c := &Certificate{Gains: g}
	var err error
	c.WindowRate, _, err = WindowRate(g, phi, window)
	if err != nil {
		return nil, err
	}
	dense, _, err := regressors.Check(phi, window)
	if err != nil {
		return nil, err
	}
	c.Class, err = ClassOf(dense, window)
	if err != nil {
		return nil, err
	}
	c.ClassRate, err = c.Class.Rate(g)
	if err != nil {
		return nil, err
	}
	c.Decay, err = RecordDecay(g.Spec(), dense)
	if err != nil {
		return nil, err
	}
	m, err := magnificationOf(context.Background(), g.Spec(), dense)
	if err != nil {
		return nil, err
	}
	c.fragile = m.fragile()
	c.Sensitive = m.sensitive(c.Decay)
	c.Excitation, err = excite.Record(phi, window, options...)
	if err != nil {
		return nil, err
	}
	if c.Excitation.Unexcited != nil {
		c.Unexcited, err = excite.Unexcited(phi)
		if err != nil {
			return nil, err
		}
	}
	var theorem Theorem
	theorem, c.Refusal = NewTheorem(g, c.Excitation)
	if c.Refusal == nil {
		c.Theorem = new(theorem.Best())
		c.Sharper = new(theorem.Sharper().Best())
	}
	return c, nil
}

// Verdict sums up a [Certificate].
type Verdict string

const (
	// Guaranteed means that V shrinks over every window, fast enough to halve within
	// the record.
	Guaranteed Verdict = "guaranteed"
	// WholeRecordOnly means that V at least halves over the record, though the windows
	// do not show it.
	WholeRecordOnly Verdict = "whole record only"
	// Fragile means that V at least halves over the record in exact arithmetic, but that
	// a stretch of it magnifies errors enough for the tuner's own rounding to prevent
	// that or to exceed the peak.
	Fragile Verdict = "fragile"
	// TooWeak means that V ends no higher than it starts, up to rounding, but is not
	// proved to halve.
	TooWeak Verdict = "too weak"
	// NeverExcited means that the record misses a direction, so that no tuner can
	// learn all the parameters from it.
	NeverExcited Verdict = "never excited"
	// MayGrow means that V is not proved to end as low as it starts.
	MayGrow Verdict = "may grow"
)

// Verdict returns the verdict that the certificate supports.
func (c *Certificate) Verdict() Verdict {
	switch {
	case c.Decay.halves() && c.fragile:
		return Fragile
	case c.Decay.halves() && c.halvingTime() <= float64(c.Decay.Rows):
		return Guaranteed
	case c.Decay.halves():
		return WholeRecordOnly
	case c.Unexcited != nil:
		return NeverExcited
	case c.mayGrow():
		return MayGrow
	}
	return TooWeak
}

// mayGrow reports whether the bound lets V end above its start by more than the
// allowance for rounding explains. That allowance grows with the record.
func (c *Certificate) mayGrow() bool {
	const allowancePerRow = 1e-9
	return c.Decay.Rate < -allowancePerRow && c.Gains.Guarantee() == NoGuarantee
}

// halvingTime returns the number of samples, in whole windows, over which V is
// proved to halve. It is +Inf if the windows guarantee no decay.
func (c *Certificate) halvingTime() float64 {
	rate := c.WindowRate
	if c.Sharper != nil {
		rate = max(rate, c.Sharper.Mu)
	}
	if rate <= 0 {
		return math.Inf(1)
	}
	return math.Ceil(math.Ln2/rate) * float64(c.Excitation.Window)
}
