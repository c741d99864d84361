package proof

import (
	"fmt"
	"strings"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/transition"
)

// String gives the gains, their bounds and what those cover, in plain words.
func (d *Design) String() string {
	var b strings.Builder
	best := d.Best
	fmt.Fprintf(&b, "Best gains:  %v\n", best.Spec)
	if d.drift() > 0 {
		fmt.Fprintf(&b, "  Tracking:  if each parameter walks by %gσ a row, θ has an RMS error of "+
			"%.3gσ from a start at θ*; the least possible, the Kalman filter's, is %.3gσ\n",
			d.drift(), best.Tracking, d.Kalman.Tracking)
	}
	fmt.Fprintf(&b, "  Rate:      %.4g per row: %s\n", best.Decay.Rate, best.Decay.describeEnd())
	fmt.Fprintf(&b, "  Peak:      %s\n", best.Decay.describePeak())
	fmt.Fprintf(&b, "  Noise:     %s\n", describeNoise(best.Noise))
	fmt.Fprintf(&b, "  Gains:     %s\n", describeRegion(best.Spec))
	if best.Spec.Law != ht.LawNGD {
		fmt.Fprintf(&b, "Best NGD:    %v. %s\n", d.NGD.Spec, d.describeComparison())
	}
	if d.drift() == 0 && !best.Decay.halves() {
		fmt.Fprintf(&b, "Caution:     Even the best bound is too weak to matter on %s. "+
			"Scale or whiten the regressors, or use a longer record.\n",
			counted(best.Decay.Rows, "row"))
	}
	if d.drift() > 0 && !transition.ForgetsStart(best.Decay.Rate, best.Decay.Rows) {
		b.WriteString("Caution:     The record is too short for this drift: V is not proved to " +
			"fall tenfold over it. These gains rely on the start at θ*. They learn slowly from " +
			"any other, and their error is larger in the long run. " +
			"Use a longer record, or repeat its rows.\n")
	}
	if best.Sensitive {
		b.WriteString(sensitiveCaution + " Cap the peak, or keep to safe gains.\n")
	}
	b.WriteString("Covers:      The rate and the peak are proved for this record, not for all " +
		"regressors, with no noise and constant parameters. V is the squared error. " +
		"RMS errors are expectations, and no bounds.")
	return b.String()
}

// describeComparison compares the best gains with the best NGD.
func (d *Design) describeComparison() string {
	law := strings.ToUpper(string(d.Best.Spec.Law))
	var figures string
	switch {
	case d.drift() > 0:
		figures = fmt.Sprintf("Its tracking error is %.3gσ, which is %.3g times %s's.",
			d.NGD.Tracking, d.NGD.Tracking/d.Best.Tracking, law)
	case d.NGD.Decay.Rate <= 0:
		return "No NGD is proved to lower V on this record."
	default:
		figures = fmt.Sprintf(
			"%s decays %.3g times as fast, with %.3g times its error under noise.",
			law, d.Speedup(), d.Best.Noise/d.NGD.Noise)
	}
	if d.MomentumHelps() {
		return figures
	}
	if d.drift() > 0 && d.Best.Tracking < worthwhileRatio*d.Kalman.Tracking {
		return figures + " Momentum gains nothing to speak of, and no tuner can do much better."
	}
	other := "NA"
	if d.Best.Spec.Law == ht.LawNA {
		other = "HB"
	}
	return fmt.Sprintf("%s Momentum gains nothing to speak of with this law; %s may do better.",
		figures, other)
}
