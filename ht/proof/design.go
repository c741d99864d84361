package proof

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/excite"
	"github.com/hotune/hotune/internal/regressors"
)

// ErrNoDecay marks a record on which no gains were found that are proved to lower V.
var ErrNoDecay = errors.New("no gains are proved to lower the error")

// DesignOptions adjusts [DesignGains]. The zero value seeks the fastest decay, at any gains.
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
	// Drift, unless it is 0, seeks the least [TrackingError] at that drift instead. That error
	// is from a start at θ*, so on a record that is short for the drift the gains are too low
	// for any other start. [Design.String] then gives a caution.
	Drift float64
	// Stable keeps within [StabilityLimit], so that no regressors can make the tuner diverge.
	// That allows more than Safe does. For NGD it is α ≤ 2 too.
	Stable bool
}

func (o DesignOptions) check() error {
	if o.MaxPeak != 0 && !(o.MaxPeak >= 1) {
		return fmt.Errorf("%w: the cap on the peak is %v, want at least 1", ht.ErrGain, o.MaxPeak)
	}
	const leastNormal = 0x1p-1022
	if o.Drift > 0 && o.Drift*o.Drift < leastNormal {
		return fmt.Errorf("%w: the drift is %v, whose square underflows", ht.ErrGain, o.Drift)
	}
	return checkLevel("drift", o.Drift)
}

// Tuning is a law with its gains, and its performance on a record.
type Tuning struct {
	Spec  ht.Spec
	Decay Decay   // see [RecordDecay]
	Noise float64 // see [NoiseGain]
	// Sensitive is as in a [Certificate]: slight noise can ruin θ, even if the peak is low.
	Sensitive bool
	// Tracking is the [TrackingError] at the design's drift. Without drift it equals Noise.
	Tracking float64
}

// Safe reports whether the gains lie in the exact region, so that V never rises on
// any regressors.
func (t Tuning) Safe() bool { return inExactRegion(t.Spec) }

// Stable reports whether the gains are proved to keep the error bounded on any regressors:
// those of HB or NA within [StabilityLimit], and NGD's with α ≤ 2.
func (t Tuning) Stable() bool {
	return t.Safe() || Gains{Law: t.Spec.Law, Beta: t.Spec.Beta, Gamma: t.Spec.Gamma}.Stable()
}

// Design is the result of [DesignGains].
type Design struct {
	Best Tuning // the best gains found for the law
	NGD  Tuning // the best NGD found under the same options
	// Kalman is the Kalman filter that knows the drift and the start, whose tracking error no
	// tuner can beat. It is zero without drift.
	Kalman Tuning
}

// DesignGains searches for the gains of NGD, HB or NA with the best certified decay
// over the whole record, or with the least tracking error under drift. It finds the best NGD
// too. That is a weak rival, and the gains may suit this record alone: see [AssessDesign].
//
// The search covers a grid and refines its best points, so it may miss a narrow
// optimum. Its result does not vary from run to run. The gains have four significant
// digits, and the bounds are proved for exactly those. They cover this record only,
// unless [Tuning.Safe] holds. A design for decay leaves out [Fragile] gains. Each of some
// 900 trials takes time proportional to the rows and to the square of the number of
// regressors.
//
// It fails with [ErrNoDecay] if the record misses a direction or, without drift, no gains
// are proved to lower V, and with ctx's error if ctx ends. It also fails for another law, a
// MaxPeak below 1, a drift that [TrackingError] refuses or whose square underflows, and the
// records that [WindowRate] refuses.
func DesignGains(
	ctx context.Context, law ht.Law, phi mat.Matrix, options DesignOptions,
) (*Design, error) {
	if err := checkCertifiable(law); err != nil {
		return nil, err
	}
	if err := options.check(); err != nil {
		return nil, err
	}
	dense, _, err := regressors.Check(phi, 1)
	if err != nil {
		return nil, err
	}
	if err := checkDriftOn(dense, options.Drift); err != nil {
		return nil, err
	}
	s := newGainSearch(dense, options)
	s.countTrial = progressCounter(options.Progress, s.trials(law))
	return s.design(ctx, law)
}

// design checks that the record allows a design, and makes it.
func (s *gainSearch) design(ctx context.Context, law ht.Law) (*Design, error) {
	missed, err := excite.Unexcited(s.phi)
	if err != nil {
		return nil, err
	}
	if missed != nil {
		return nil, fmt.Errorf("%w: the record never excites %s; "+
			"enrich the input or drop a regressor", ErrNoDecay, formatDirections(missed))
	}
	design, err := s.search(ctx, law)
	if err != nil {
		return nil, err
	}
	if s.options.Drift == 0 && design.Best.Decay.Rate <= 0 {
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

// worthwhileRatio is the least factor in a rate or a tracking error that counts as a gain.
const worthwhileRatio = 1.1

// MomentumHelps reports whether the best rate is at least 1.1 times the best NGD's, or under
// drift, whether that NGD's tracking error is at least 1.1 times the best.
func (d *Design) MomentumHelps() bool {
	if d.drift() > 0 {
		return d.NGD.Tracking >= worthwhileRatio*d.Best.Tracking
	}
	return d.Speedup() >= worthwhileRatio
}

// drift returns the one that the gains were designed for, or 0.
func (d *Design) drift() float64 { return d.Kalman.Spec.Drift }
