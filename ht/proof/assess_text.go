package proof

import (
	"fmt"
	"math"
	"strings"
	"text/tabwriter"
)

// String gives a table of the rivals and one of the other regressors, each with its conclusion.
func (a *Assessment) String() string {
	var b strings.Builder
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	best := a.design.Best
	if a.design.drift() > 0 {
		fmt.Fprintln(table, "Rivals:      each with its least tracking error on this record")
	} else {
		fmt.Fprintln(table, "Rivals:      each at its fastest on this record, with no more noise")
	}
	fmt.Fprintf(table, "  tuner\t%s\tmultiplications a step\n", a.heading())
	fmt.Fprintf(table, "  %v\t%s\t%d\n", best.Spec, a.figures(best), a.Multiplications)
	for _, rival := range a.Rivals {
		if a.isDesignedLaw(rival) && a.doesAsWell(best, rival.Tuning) {
			continue // the row above has it
		}
		fmt.Fprintf(table, "  %v\t%s\t%d\n", rival, a.figures(rival.Tuning), rival.Multiplications)
	}
	fmt.Fprintf(table, "  %s\n", a.describeRivals())

	fmt.Fprintln(table, "Elsewhere:   the same gains on changed regressors")
	fmt.Fprintf(table, "  regressors\t%s\n", a.heading())
	for _, change := range a.Changes {
		fmt.Fprintf(table, "  %s\t%s\n", change.Name, a.figures(change.Tuning))
	}
	if a.HeldOut != nil {
		fmt.Fprintf(table, "  the second half\t%s\n", a.figures(a.secondHalf))
		fmt.Fprintf(table, "  the same, held out\t%s  with %v, designed on the first half\n",
			a.figures(*a.HeldOut), a.HeldOut.Spec)
	}
	if growing := a.growingOn(); growing != nil {
		fmt.Fprintf(table, "Caution:     The error can grow on regressors that are %s, so such "+
			"gains suit only the rows that they were designed on. "+
			"Keep to stable gains (--stable).\n",
			strings.Join(growing, " or "))
	}
	_ = table.Flush() // a strings.Builder cannot fail
	b.WriteString("These tables hold estimates. Whitened NGD needs the whole record in advance.")
	return b.String()
}

func (a *Assessment) heading() string {
	if a.design.drift() > 0 {
		return "tracking error\trate per row"
	}
	return "rate per row\tnoise gain"
}

func (a *Assessment) figures(t Tuning) string {
	if a.design.drift() > 0 {
		return fmt.Sprintf("%.3g\t%.3g", t.Tracking, t.Decay.Rate)
	}
	return fmt.Sprintf("%.3g\t%.3g", t.Decay.Rate, t.Noise)
}

// doesAsWell reports whether a tuning is as good as another for the design's aim, to within 1%.
func (a *Assessment) doesAsWell(t, other Tuning) bool {
	const tolerance = 1.01
	if a.design.drift() > 0 {
		return t.Tracking <= tolerance*other.Tracking
	}
	return tolerance*t.Decay.Rate >= other.Decay.Rate
}

func (a *Assessment) isDesignedLaw(rival Rival) bool {
	return rival.Spec.Law == a.design.Best.Spec.Law && !rival.Whitened
}

// describeRivals names the other laws that do at least as well as the design.
func (a *Assessment) describeRivals() string {
	var asGood []string
	for _, rival := range a.Rivals {
		if a.doesAsWell(rival.Tuning, a.design.Best) && !a.isDesignedLaw(rival) {
			name, _, _ := strings.Cut(rival.String(), " (")
			asGood = append(asGood, name)
		}
	}
	if asGood == nil {
		return "No rival does as well here."
	}
	return fmt.Sprintf("As good or better here: %s.", strings.Join(asGood, ", "))
}

// growingOn names the regressors on which gains that are not stable let V at least double.
func (a *Assessment) growingOn() []string {
	var names []string
	grows := func(t Tuning) bool { return t.Decay.logFall() < -math.Ln2 && !t.Stable() }
	for _, change := range a.Changes {
		if grows(change.Tuning) {
			names = append(names, change.Name)
		}
	}
	if a.HeldOut != nil && grows(*a.HeldOut) {
		names = append(names, "held out")
	}
	return names
}
