package proof

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof/internal/response"
	"github.com/hotune/hotune/internal/parallel"
	"github.com/hotune/hotune/internal/regressors"
)

// ErrNonlinear marks a tuner whose estimates are not a linear function of the outputs y.
var ErrNonlinear = response.ErrNonlinear

// ProbeOptions adjusts [Probe]. The zero value has no drift.
type ProbeOptions struct {
	// Drift is as for [TrackingError].
	Drift float64
	// Progress, unless it is nil, receives the number of runs that are done. The calls come
	// one at a time, but not from the caller's goroutine.
	Progress func(done, total int)
}

// Response is what [Probe] measures. All of it is estimated, and none is a bound.
type Response struct {
	Decay    Decay   // of ‖θ − θ*‖², from the worst θ − θ* of a tuner at rest
	Noise    float64 // see [NoiseGain]
	Tracking float64 // see [TrackingError]; without drift it equals Noise
}

// Probe measures the decay, the noise gain and the tracking error of any tuner on a record,
// by running it. The tuner must be linear: on given regressors, its estimates must be a linear
// function of the outputs y. Its gains may depend on the regressors in any way. A law with a
// dead zone, or one that takes the sign of its error, is not linear: use [ht.Compare] for that.
//
// The noise gain and the tracking error are sums over responses to impulses. They are exact
// to rounding if the record has at most 1,000 rows, or if the tuner forgets a sample within
// 1,000 rows. Otherwise they are random estimates from a fixed seed, within about 2%. They take
// 1,000 passes over the record, on all cores, and with drift 1,000 more for each regressor.
//
// θ* starts where the tuner does, and without noise the tuner must stay there. A law with leakage
// does so only at the point that it leaks to, so start it there. Its figures then hold for that
// θ* alone: any other adds a bias, which [ht.Compare] measures.
//
// The decay is followed until rounding hides the error, and [Decay.Rows] says how far that
// was. That happens at 10⁻¹² of its start, or at 10⁻²⁸⁰ for a tuner that is [ht.Adjustable].
//
// Probe fails with [ErrNonlinear] if the tuner fails a test of superposition, and with ctx's
// error if ctx ends. It also fails if the factory or the tuner does, if the tuner has a bias at
// its start, for a drift that is negative or not finite, and on the records that [WindowRate]
// refuses. A tuner that diverges is no error, and its figures may be +Inf.
func Probe(
	ctx context.Context, factory ht.Factory, phi mat.Matrix, options ProbeOptions,
) (Response, error) {
	if ctx == nil || factory == nil {
		return Response{}, errors.New("a probe needs a context and a factory that are not nil")
	}
	if err := checkLevel("drift", options.Drift); err != nil {
		return Response{}, err
	}
	dense, _, err := regressors.Check(phi, 1)
	if err != nil {
		return Response{}, err
	}
	p, err := response.NewProber(ctx, factory, dense)
	if err != nil {
		return Response{}, err
	}
	if err := p.CheckLinear(ctx); err != nil {
		return Response{}, fmt.Errorf("%w; simulate it with ht.Compare instead", err)
	}
	decay, err := p.Decay(ctx)
	if err != nil {
		return Response{}, err
	}
	result := Response{Decay: estimatedDecay(decay)}
	countRun := progressCounter(options.Progress, p.Runs(options.Drift))
	result.Noise, result.Tracking, err = p.RMSErrors(ctx, options.Drift, countRun)
	if err != nil {
		return Response{}, err
	}
	if err := p.CheckUnbiased(ctx, result.Noise); err != nil {
		return Response{}, fmt.Errorf("%w; simulate it with ht.Compare instead", err)
	}
	return result, nil
}

// String gives the three figures in words.
func (r Response) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "Rate:     %.4g per row: %v\n", r.Decay.Rate, r.Decay)
	fmt.Fprintf(&b, "Noise:    %s", describeNoise(r.Noise))
	if r.Tracking != r.Noise {
		fmt.Fprintf(&b, "\nTracking: with the drift as well, its RMS error is %.3gσ", r.Tracking)
	}
	return b.String()
}

// progressCounter returns a function that counts one more piece of work as done, on any
// goroutine, and reports that to progress unless it is nil.
func progressCounter(progress func(done, total int), total int) func() {
	return parallel.Counter(func(done int) {
		if progress != nil {
			progress(done, total)
		}
	})
}
