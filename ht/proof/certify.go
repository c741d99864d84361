package proof

import (
	"context"
	"fmt"
	"math"
	"strings"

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

// String gives the findings and the verdict in plain words.
func (c *Certificate) String() string {
	var b strings.Builder
	e := c.Excitation
	fmt.Fprintf(&b, "%v, windows of %d samples\n", c.Gains, e.Window)
	fmt.Fprintf(&b, "Excitation:  %v; weakest from row %d, along %.3f\n",
		e.Level, e.Worst, e.Direction)
	fmt.Fprintf(&b, "Gains:       %s\n", describeRegion(c.Gains.Guarantee()))
	fmt.Fprintf(&b, "Theorem:     %s\n", c.describeTheorem())
	fmt.Fprintf(&b, "Window rate: %.5g per window\n", c.WindowRate)
	fmt.Fprintf(&b, "Record:      %v\n", c.Decay)
	if c.Sensitive {
		fmt.Fprintln(&b, sensitiveCaution)
	}
	fmt.Fprintf(&b, "Verdict:     %s", c.describeVerdict())
	return b.String()
}

func describeRegion(guarantee Guarantee) string {
	switch guarantee {
	case TheoremRegion:
		return "inside the theorem's region: V never rises"
	case ExactRegion:
		return "beyond the theorem but inside the exact region: V never rises"
	}
	return "outside the exact region: some regressors make V rise"
}

func (c *Certificate) describeTheorem() string {
	if c.Theorem == nil {
		return fmt.Sprintf("no μ, as %v", c.Refusal)
	}
	text := fmt.Sprintf("μ = %.4g per window", c.Theorem.Mu)
	if c.Sharper != nil {
		text += fmt.Sprintf(", or %.4g with the sharper constants", c.Sharper.Mu)
	}
	return text
}

func (c *Certificate) describeVerdict() string {
	const assumptions = "This assumes no noise and constant parameters."
	switch c.Verdict() {
	case Guaranteed:
		return fmt.Sprintf("Convergence is guaranteed on this record: V, the squared error, "+
			"halves at least every %.0f samples. %s", c.halvingTime(), assumptions)
	case WholeRecordOnly:
		return fmt.Sprintf("V, the squared error, falls over this record as a whole, but %s. "+
			"Try a longer window. %s", c.describeWindows(), assumptions)
	case Fragile:
		return "No guarantee in practice: V falls in exact arithmetic, but part of this record " +
			"magnifies errors so much that the tuner's own rounding can undo these bounds. " +
			c.adviseGains()
	case NeverExcited:
		text := fmt.Sprintf("No guarantee: the record never excites %s beyond rounding, so no "+
			"tuner can learn all the parameters. Enrich the input or drop a regressor.",
			formatDirections(c.Unexcited))
		if c.mayGrow() {
			text += " As far as can be proved, V can also grow. " + c.adviseGains()
		}
		return text
	case MayGrow:
		return "No guarantee: as far as can be proved, V can grow over this record. " +
			c.adviseGains()
	}
	return fmt.Sprintf("No guarantee of useful decay: the bound is too weak to matter on %d "+
		"rows, as V is not proved to halve. Scale or whiten the regressors, change the gains, "+
		"or use a longer record.", c.Decay.Rows)
}

// adviseGains says how to bring the gains into the exact region.
func (c *Certificate) adviseGains() string {
	limit := ExactLimit(c.Gains.Law, c.Gains.Beta)
	if limit == 0 {
		return "Take β below 2: no γ is safe at this β."
	}
	return fmt.Sprintf("Lower γ: at this β, V never rises if γ ≤ %v.", fourDigitsBelow(limit))
}

// formatDirections names the directions of a basis. A small element keeps its digits,
// since it may belong to a large regressor.
func formatDirections(basis [][]float64) string {
	var directions []string
	for _, direction := range basis {
		var elements []string
		for _, x := range direction {
			format := "%.3f"
			if math.Abs(x) < 0.1 {
				format = "%.3g"
			}
			elements = append(elements, fmt.Sprintf(format, x+0)) // adding 0 turns −0 into 0
		}
		directions = append(directions, "["+strings.Join(elements, " ")+"]")
	}
	return "the direction " + strings.Join(directions, " or ")
}

// describeWindows says why the windows do not show that V halves within the record.
func (c *Certificate) describeWindows() string {
	switch {
	case c.Excitation.Unexcited != nil:
		return "some window misses a direction"
	case c.WindowRate < 0 && c.Gains.Guarantee() == NoGuarantee:
		return "it is not proved to fall over every window"
	}
	return "the bound for each window is too weak to show it"
}
