package proof

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/regressors"
	"github.com/hotune/hotune/internal/rounding"
)

// NoiseGain returns the error that noise causes on this record: the root mean square
// of ‖θ − θ*‖ over its steps, for a tuner that starts at θ*. The outputs y carry white
// noise of standard deviation 1, independent of the regressors; the error is
// proportional to that deviation. It is [TrackingError] without drift.
func NoiseGain(spec ht.Spec, phi mat.Matrix) (float64, error) {
	return TrackingError(spec, phi, 0)
}

// TrackingError returns the root mean square of ‖θ − θ*‖ over the record, for a tuner that
// starts at θ*. The outputs y carry white noise of standard deviation 1. After each row, each
// element of θ* makes a random move whose deviation is drift, and the error is taken after that
// move. Noise and moves are independent of the regressors. For noise of deviation σ and moves
// of drift·σ, multiply the result by σ.
//
// No tuner has a lower error than the Kalman filter that knows the drift and the start, which is
// ht.Spec{Law: ht.LawKalman, Drift: drift}.
//
// The result is an expectation and no bound. It comes from the covariance of the error, without
// simulation, except for the one-line forms, which are measured as by [Probe]. It is +Inf if it
// overflows. TrackingError fails for a drift that is negative, not finite or so large that the
// variance of θ* overflows, and where [RecordDecay] does.
func TrackingError(spec ht.Spec, phi mat.Matrix, drift float64) (float64, error) {
	if err := checkLevel("drift", drift); err != nil {
		return 0, err
	}
	dense, _, err := regressors.Check(phi, 1)
	if err != nil {
		return 0, err
	}
	if err := checkDriftOn(dense, drift); err != nil {
		return 0, err
	}
	ctx := context.Background()
	a, err := analysisOf(ctx, spec, dense)
	if err != nil {
		return 0, err
	}
	return a.rmsError(ctx, drift)
}

// ErrorBound returns a bound on ‖θ − θ*‖ after every row of the record, for NGD, HB or NA
// started at a constant θ*, under any noise in y within ±noise. The noise may be biased, and
// may depend on the regressors, as it does when they hold past outputs. A tuner that starts at
// θ = ϑ elsewhere adds at most √(2·[Decay.Peak]) times its initial error.
//
// The bound is proved and allows for rounding. It holds for this record, and is +Inf if it
// overflows. ErrorBound fails for another law, for a noise that is negative or not finite, and
// on the records and gains that [WindowRate] refuses.
func ErrorBound(spec ht.Spec, phi mat.Matrix, noise float64) (float64, error) {
	if err := checkLevel("bound on the noise", noise); err != nil {
		return 0, err
	}
	law, err := transitionLawOf(spec)
	if err != nil {
		return 0, err
	}
	dense, _, err := regressors.Check(phi, 1)
	if err != nil || noise == 0 {
		return 0, err
	}
	bound, err := law.WorstError(context.Background(), dense)
	if err != nil {
		return 0, err
	}
	return rounding.Up(noise * bound), nil
}

// checkLevel fails unless a level of noise or drift is finite and not negative.
func checkLevel(name string, level float64) error {
	if level >= 0 && level <= math.MaxFloat64 {
		return nil
	}
	return fmt.Errorf("%w: the %s is %v, want a finite number, 0 or more", ht.ErrGain, name, level)
}

// checkDriftOn fails if the variance of θ*, summed over its elements and the rows, can overflow.
func checkDriftOn(phi *mat.Dense, drift float64) error {
	rows, n := phi.Dims()
	walked := drift * float64(rows)
	if math.IsInf(walked*walked*float64(n), 1) {
		return fmt.Errorf("%w: the drift is %v, so large that the variance of θ* overflows",
			ht.ErrGain, drift)
	}
	return nil
}

func describeNoise(noise float64) string {
	return fmt.Sprintf("white noise of deviation σ in y gives θ an RMS error of %.3gσ", noise)
}
