package ht

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/hotune/hotune/internal/parallel"
	"github.com/hotune/hotune/internal/provenance"
)

// Contender is a tuner that takes part in a comparison.
type Contender struct {
	Name string  // must differ from the other names, and not be empty
	New  Factory // such as [Spec.New]; it is called concurrently
}

// Experiment describes the runs of a comparison. In each, for k = 1 … Steps,
//
//	θ*ₖ = θ*ₖ₋₁ + Drift·wₖ    (from k = 2 on)
//	yₖ  = φₖᵀθ*ₖ + Noise·vₖ
//
// where vₖ and the elements of wₖ are independent standard normal numbers.
type Experiment struct {
	Runs  int    // at least 2, for a standard error
	Steps int    // the number of samples in a run
	Seed  uint64 // with the number of the run, it fixes every random number

	ThetaStar []float64 // θ* at k = 1; its length is the number of parameters
	Drift     float64   // the standard deviation of each parameter's move between samples
	Noise     float64   // the standard deviation of the white noise in y

	// Draw sets the regressor of each sample. It is called after θ* has drifted, and may
	// also change θ* or add a disturbance. Runs are concurrent, so it must keep its
	// state in s and take its random numbers from rng.
	Draw func(s *Sample, rng *rand.Rand)

	// StartAtThetaStar moves each tuner to θ* before the first sample, which leaves out
	// the initial transient. A tuner that starts elsewhere must then be [Adjustable].
	StartAtThetaStar bool

	// From and To are the first and the last k of the overall errors. The defaults are
	// 1 and Steps.
	From, To int

	// Progress, unless it is nil, is told how many runs have ended, one call at a time.
	Progress func(done, total int)
}

// Sample is what [Experiment.Draw] fills in. Phi, ThetaStar and Disturbance keep their
// values from the previous sample of the run, so a delay line or a filter needs no other
// state. Draw may change the slices in place or replace them; they are then copied.
type Sample struct {
	K           int       // the number of the sample, from 1
	Phi         []float64 // φ; zero at first
	ThetaStar   []float64 // θ*
	Disturbance float64   // is added to y beside the white noise; zero at first
	PreviousY   float64   // yₖ₋₁, for regressors that hold past outputs; zero at first
}

// Compare runs the contenders through the experiment, and returns their root-mean-square
// errors with standard errors. At each k it compares θ*ₖ with the estimate held before
// sample k is used, as [Run] does.
//
// Within a run every contender gets the same φ, y and θ* (common random numbers). They do
// not depend on the contenders or on [Workers], and nor does a contender's learning curve.
// Only a few runs a worker are held in memory at once.
//
// Tuners are checked as in [Run]. One that diverges is reported in its [LearningCurve],
// and the others go on. Compare stops when ctx ends, or with an error that names the run
// and the sample if Draw makes a bad sample, a tuner fails in any other way, or either
// panics. It fails with [ErrLength] for a count or range that cannot be, with [ErrGain]
// for a negative Noise or Drift, and if a factory's tuners share their estimate.
func Compare(
	ctx context.Context,
	experiment Experiment,
	contenders []Contender,
	options ...SweepOption,
) (*Comparison, error) {
	if ctx == nil {
		return nil, errors.New("a comparison needs a context that is not nil")
	}
	experiment.From = cmp.Or(experiment.From, 1)
	experiment.To = cmp.Or(experiment.To, experiment.Steps)
	if err := checkContenders(contenders); err != nil {
		return nil, err
	}
	if err := experiment.check(len(contenders)); err != nil {
		return nil, err
	}
	workers := workerCount(options)
	if workers < 1 {
		workers = runtime.GOMAXPROCS(0)
	}

	// The runs of a batch are concurrent. They are then added to the totals in order, so
	// that rounding does not depend on the size of a batch.
	const runsPerWorker = 4
	fitInMemory := maxValues / (2 * len(contenders) * experiment.Steps)
	size := min(runsPerWorker*min(workers, experiment.Runs), experiment.Runs, fitInMemory)
	runs := make([]*comparisonRun, size)
	for i := range runs {
		runs[i] = newComparisonRun(&experiment, contenders)
	}
	root := provenance.Rand(experiment.Seed, "compare")
	totals := newComparisonTotals(&experiment, contenders)
	for done := 0; done < experiment.Runs; {
		batch := runs[:min(size, experiment.Runs-done)]
		if done == 0 {
			batch = runs[:1] // alone, because it checks that concurrent runs share no state
		}
		for i, run := range batch {
			run.number = done + i + 1
			run.source.Seed(root.Uint64(), root.Uint64())
		}
		execute := func(i int) error {
			run := *batch[i] // a copy, so that neighbouring runs share no cache line
			return run.execute(ctx)
		}
		if err := parallel.For(ctx, len(batch), workers, execute); err != nil {
			return nil, err
		}
		for _, run := range batch {
			totals.add(run)
			done++
			if experiment.Progress != nil {
				experiment.Progress(done, experiment.Runs)
			}
		}
	}
	return totals.comparison(), nil
}

func checkContenders(contenders []Contender) error {
	if len(contenders) == 0 {
		return fmt.Errorf("%w: a comparison needs at least one contender", ErrLength)
	}
	for i, c := range contenders {
		if c.Name == "" || c.New == nil {
			return fmt.Errorf("contender %d needs both a Name and a New", i+1)
		}
		sameName := func(other Contender) bool { return other.Name == c.Name }
		if slices.ContainsFunc(contenders[:i], sameName) {
			return fmt.Errorf("two contenders are named %q", c.Name)
		}
	}
	return nil
}

// check returns an error unless the experiment can be run with that many contenders.
func (e *Experiment) check(contenders int) error {
	if most := maxValues / (2 * contenders); e.Runs < 2 || e.Runs > most {
		return fmt.Errorf("%w: Runs is %d, want 2 to %d", ErrLength, e.Runs, most)
	}
	// The totals and the result hold eight numbers for each contender and sample.
	if most := maxValues / (8 * contenders); e.Steps < 1 || e.Steps > most {
		return fmt.Errorf("%w: Steps is %d, want 1 to %d", ErrLength, e.Steps, most)
	}
	if e.From < 1 || e.From > e.To || e.To > e.Steps {
		const format = "%w: From is %d and To is %d, want 1 ≤ From ≤ To ≤ %d"
		return fmt.Errorf(format, ErrLength, e.From, e.To, e.Steps)
	}
	if len(e.ThetaStar) == 0 {
		return fmt.Errorf("%w: ThetaStar is empty, want one value a parameter", ErrLength)
	}
	if e.Draw == nil {
		return errors.New("the experiment needs a Draw, which sets the regressors")
	}
	return cmp.Or(
		checkVector("ThetaStar", e.ThetaStar, len(e.ThetaStar)),
		checkNotNegative("Noise", e.Noise),
		checkNotNegative("Drift", e.Drift),
	)
}
