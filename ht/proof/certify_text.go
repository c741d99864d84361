package proof

import (
	"fmt"
	"math"
	"strings"

	"github.com/hotune/hotune/ht"
)

// String gives the findings and the verdict in plain words.
func (c *Certificate) String() string {
	var b strings.Builder
	e := c.Excitation
	fmt.Fprintf(&b, "%v, windows of %s\n", c.Gains, counted(e.Window, "sample"))
	fmt.Fprintf(&b, "Excitation:  %v; weakest from row %d, along %.3f\n",
		e.Level, e.Worst, e.Direction)
	fmt.Fprintf(&b, "Gains:       %s\n", describeRegion(c.Gains.Spec()))
	fmt.Fprintf(&b, "Theorem:     %s\n", c.describeTheorem())
	fmt.Fprintf(&b, "Class rate:  %s\n", c.describeClass())
	fmt.Fprintf(&b, "Window rate: %.5g per window, on this record\n", c.WindowRate)
	fmt.Fprintf(&b, "Record:      %v\n", c.Decay)
	if c.Sensitive {
		fmt.Fprintln(&b, sensitiveCaution)
	}
	fmt.Fprintf(&b, "Verdict:     %s", c.describeVerdict())
	return b.String()
}

// describeRegion says what is proved of the gains of NGD, HB or NA for all regressors.
func describeRegion(spec ht.Spec) string {
	g := Gains{Law: spec.Law, Beta: spec.Beta, Gamma: spec.Gamma}
	limit := StabilityLimit(g.Law, g.Beta)
	switch {
	case spec.Law == ht.LawNGD && inExactRegion(spec):
		return "inside the exact region, α ≤ 2: V never rises"
	case spec.Law == ht.LawNGD:
		return "beyond the limit of stability, α ≤ 2: some regressors make the tuner diverge"
	case g.Guarantee() == TheoremRegion:
		return "inside the theorem's region: V never rises"
	case g.Guarantee() == ExactRegion:
		return "beyond the theorem but inside the exact region: V never rises"
	case g.Stable():
		return "outside the exact region but stable: V can rise for a while, " +
			"but no regressors make the tuner diverge"
	case limit == 0:
		return "not stable: no γ is at this β"
	case g.Law == ht.LawNA:
		return fmt.Sprintf("beyond the proved limit of stability, γ ≤ %v at this β: "+
			"some regressors may make the tuner diverge", fourDigitsBelow(limit))
	}
	return fmt.Sprintf("beyond the limit of stability, γ ≤ %v at this β: "+
		"some regressors make the tuner diverge", fourDigitsBelow(limit))
}

func (c *Certificate) describeTheorem() string {
	if c.Theorem == nil {
		return fmt.Sprintf("no μ, as %v", c.Refusal)
	}
	return fmt.Sprintf("μ = %.4g per window", c.Theorem.Mu)
}

func (c *Certificate) describeClass() string {
	if c.ClassRate == 0 {
		return "none is proved for all regressors like these"
	}
	return fmt.Sprintf("%.4g per window, for all regressors as exciting as these and no larger",
		c.ClassRate)
}

func (c *Certificate) describeVerdict() string {
	const assumptions = "This assumes no noise and constant parameters."
	switch c.Verdict() {
	case Guaranteed:
		return fmt.Sprintf("Convergence is guaranteed on this record: V, the squared error, "+
			"halves at least every %s. %s",
			counted(int(c.halvingTime()), "sample"), assumptions)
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
	return fmt.Sprintf("No guarantee of useful decay: the bound is too weak to matter on %s, "+
		"as V is not proved to halve. Scale or whiten the regressors, change the gains, "+
		"or use a longer record.", counted(c.Decay.Rows, "row"))
}

// adviseGains says how to bring the gains into the exact region.
func (c *Certificate) adviseGains() string {
	limit := ExactLimit(c.Gains.Law, c.Gains.Beta)
	if limit == 0 {
		return "Take β below 2: no γ is safe at this β."
	}
	if c.Gains.Stable() {
		return fmt.Sprintf("The gains are stable, so that growth is limited. At this β, V never "+
			"rises if γ ≤ %v.", fourDigitsBelow(limit))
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
