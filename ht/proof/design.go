package proof

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/excite"
	"github.com/hotune/hotune/internal/regressors"
)

// ErrNoDecay marks a record on which no gains were found that are proved to lower V.
var ErrNoDecay = errors.New("no gains are proved to lower the error")

// DesignOptions adjusts [DesignGains]. The zero value allows any gains.
type DesignOptions struct {
	// Safe keeps to the exact region, in which no regressor can make V rise. For NGD
	// that is α ≤ 2.
	Safe bool
	// MaxPeak, unless it is 0, is the largest [Decay.Peak] allowed. It is at least 1.
	// A cap also leaves out gains that would be [Tuning.Sensitive].
	MaxPeak float64
	// Progress, unless it is nil, receives the number of trials that are done. The calls
	// come one at a time, but not from the caller's goroutine.
	Progress func(done, total int)
}

// Tuning is a law with its gains, and its performance on a record.
type Tuning struct {
	Spec  ht.Spec
	Decay Decay   // see [RecordDecay]
	Noise float64 // see [NoiseGain]
	// Sensitive is as in a [Certificate]: slight noise can ruin θ, even if the peak is low.
	Sensitive bool
}

// Safe reports whether the gains lie in the exact region, so that V never rises on
// any regressors.
func (t Tuning) Safe() bool { return inExactRegion(t.Spec) }

// Design is the result of [DesignGains].
type Design struct {
	Best Tuning // the best gains found for the law
	NGD  Tuning // the best NGD found under the same options
}

// DesignGains searches for the gains of NGD, HB or NA with the best certified decay
// over the whole record, and for the best NGD to compare them with.
//
// The search covers a grid and refines its best points, so it may miss a narrow
// optimum. Its result does not vary from run to run. The gains have four significant
// digits, and the bounds are proved for exactly those. They cover this record only,
// unless [Tuning.Safe] holds. Gains that would be [Fragile] are left out. Each of some
// 900 trials takes time proportional to the rows and to the square of the number of
// regressors.
//
// It fails with [ErrNoDecay] if the record misses a direction or no gains are proved
// to lower V, and with ctx's error if ctx ends. It also fails for another law, a
// MaxPeak below 1, and the records that [WindowRate] refuses.
func DesignGains(
	ctx context.Context, law ht.Law, phi mat.Matrix, options DesignOptions,
) (*Design, error) {
	if err := checkCertifiable(law); err != nil {
		return nil, err
	}
	if options.MaxPeak != 0 && !(options.MaxPeak >= 1) {
		return nil, fmt.Errorf("%w: the cap on the peak is %v, want at least 1",
			ht.ErrGain, options.MaxPeak)
	}
	dense, _, err := regressors.Check(phi, 1)
	if err != nil {
		return nil, err
	}
	missed, err := excite.Unexcited(dense)
	if err != nil {
		return nil, err
	}
	if missed != nil {
		return nil, fmt.Errorf("%w: the record never excites %s; "+
			"enrich the input or drop a regressor", ErrNoDecay, formatDirections(missed))
	}
	design, err := newGainSearch(dense, options).design(ctx, law)
	if err != nil {
		return nil, err
	}
	if design.Best.Decay.Rate <= 0 {
		return nil, fmt.Errorf("%w: some direction is excited too weakly; "+
			"scale or whiten the regressors, or use a longer record", ErrNoDecay)
	}
	return design, nil
}

// Speedup returns the best rate over that of the best NGD. It is +Inf if no NGD is
// proved to lower V.
func (d *Design) Speedup() float64 {
	if d.NGD.Decay.Rate <= 0 {
		return math.Inf(1)
	}
	return d.Best.Decay.Rate / d.NGD.Decay.Rate
}

// MomentumHelps reports whether the best rate is at least 1.1 times the best NGD's.
func (d *Design) MomentumHelps() bool { return d.Speedup() >= 1.1 }

// String gives the gains, their bounds and what those cover, in plain words.
func (d *Design) String() string {
	var b strings.Builder
	d.Best.describe(&b, "Best gains:")
	if d.Best.Spec.Law != ht.LawNGD {
		d.NGD.describe(&b, "Best NGD:")
		fmt.Fprintf(&b, "Comparison:  %s\n", d.describeSpeedup())
	}
	if !d.Best.Decay.halves() {
		fmt.Fprintf(&b, "Caution:     Even the best bound is too weak to matter on %d rows. "+
			"Scale or whiten the regressors, or use a longer record.\n", d.Best.Decay.Rows)
	}
	if d.Best.Sensitive {
		b.WriteString(sensitiveCaution + " Cap the peak, or keep to safe gains.\n")
	}
	b.WriteString("Covers:      The rate and the peak are proved for this record, not for all " +
		"regressors, with no noise and constant parameters. V is the squared error. ")
	if d.Best.Safe() {
		b.WriteString("The best gains are inside the exact region: no regressor makes V rise.")
	} else {
		b.WriteString("The best gains are outside the exact region: " +
			"on other regressors the tuner may diverge, so certify them on other rows too.")
	}
	return b.String()
}

func (t Tuning) describe(b *strings.Builder, heading string) {
	fmt.Fprintf(b, "%-12s %v\n", heading, t.Spec)
	fmt.Fprintf(b, "  Rate:      %.4g per row: %s\n", t.Decay.Rate, t.Decay.describeEnd())
	fmt.Fprintf(b, "  Peak:      %s\n", t.Decay.describePeak())
	fmt.Fprintf(b, "  Noise:     white noise of deviation σ in y gives θ an RMS error of %.3gσ\n",
		t.Noise)
}

func (d *Design) describeSpeedup() string {
	if d.NGD.Decay.Rate <= 0 {
		return "No NGD is proved to lower V on this record."
	}
	figures := fmt.Sprintf("it decays %.3g times as fast as NGD, with %.3g times its error "+
		"under noise.", d.Speedup(), d.Best.Noise/d.NGD.Noise)
	if d.MomentumHelps() {
		return "Momentum accelerates here: " + figures
	}
	other := "NA"
	if d.Best.Spec.Law == ht.LawNA {
		other = "HB"
	}
	return fmt.Sprintf("Momentum gains nothing to speak of with this law: %s %s may do better.",
		figures, other)
}
