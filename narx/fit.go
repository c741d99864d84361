package narx

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/refine"
	"github.com/hotune/hotune/narx/internal/regress"
	"github.com/hotune/hotune/narx/internal/watch"
)

// FitOptions adjusts [Fit]. The zero value runs HB on whitened regressors.
type FitOptions struct {
	// Tuner makes a tuner for each output. The default is ht.Default(ht.LawHB).New.
	Tuner ht.Factory
	// LeastSquares solves in one go instead of running a tuner. It is the better
	// choice when the whole record is at hand.
	LeastSquares bool
	// Raw feeds the tuner φ as it is: in time order, and without [Whitening].
	Raw bool
	// Passes is the number of runs through the data, in time order. Passes times rows
	// may not exceed 10¹².
	//
	// By default RLS makes one, as does a Kalman filter without drift. Other tuners make
	// at least two, and enough for 2,000 steps a parameter, and the later half is averaged.
	// The laws of package ht then get the whitened rows shuffled by a fixed seed, and
	// weighted so that this average tends to least squares. A tuner of any other type,
	// such as your own or a guarded one, gets time order unless Shuffle is set.
	Passes int
	// Averaged is the number of final passes over which θ is averaged, if Passes is
	// set. The default, 0, takes the last θ. Because a tuner divides by 1 + ‖φ‖²,
	// its average in time order tends at best to a weighted least-squares solution.
	Averaged int
	// Shuffle gives a tuner of your own, or a guarded one, the shuffled and weighted rows
	// that HB, NA and NGD get by default. Without it such a tuner gets them in time order,
	// where it follows each stretch of a slow record and can end with a much worse model.
	//
	// The weights suit a law that divides by 1 + ‖φ‖², as those three do. They multiply φ and
	// y, and so the errors that a dead zone sees. An RLS of your own needs no shuffling: set
	// Passes to 1 instead. Shuffle changes nothing for the unguarded laws of package ht. It is
	// an error together with Raw or Passes, which ask for time order.
	Shuffle bool
	// Select chooses among the terms first. The default keeps all.
	Select SelectOptions
	// Integrator gives each output an exact integrator, as the position of a free mass
	// has: the parameters of its own linear terms, −y[k−i], add up to −1. Selection always
	// keeps the first of those terms.
	Integrator bool
	// Noise is the number of past errors, up to 100, in each output's noise model; see
	// [Equation]. It removes the bias that coloured noise gives θ. The default is none.
	//
	// The fit is by extended least squares, finished by Gauss–Newton steps on the same
	// one-step errors. A tuner then learns θ and the noise model from the regression of the
	// last step. [FitResult.Check] warns if the steps did not settle.
	Noise int
	// Refine finishes with [Refine]. Any noise model is then fitted again, with θ held.
	Refine bool
	// SkipGaps drops the rows that touch a NaN, which by default is an error.
	SkipGaps bool
	// Progress may be nil.
	Progress Progress
}

// FitResult is a fitted model with an account of each output's estimate.
type FitResult struct {
	Model     *Model
	Estimates []Estimate
	// Refined is whether [Refine] was asked for and changed θ.
	Refined bool

	integrator bool           // whether each output has an exact one
	refinement refine.Outcome // what became of any refinement
}

// Estimate tells how one equation's θ was found, before any refinement. The past errors
// of a noise model count as terms, and come last.
type Estimate struct {
	Rows, Dropped    int        // regressor rows used, and left out for gaps
	Rank             int        // below the number of terms if some are dependent
	Selection        *Selection // nil without selection
	Passes, Averaged int        // 0 for least squares
	Shuffled         bool       // whether the tuner's rows were out of time order
	Steps            []float64  // the tuner's steps at which Path was taken
	Path             *mat.Dense // θ in the original terms, a row for each of Steps

	diagnostics regress.Diagnostics // for [FitResult.Check]
}

// Fit estimates a model from one or more experiments. Every output gets its own
// equation in the given terms. Where terms depend on one another linearly, as a
// constant input does on the constant term, they share their weight.
//
// Fit fails where [Regressors] does, on meaningless options, on sample times that differ
// (see [Data]), if there are fewer rows than terms, and if every term is zero throughout.
// It fails too if the tuner returns an error or a θ that is of the wrong length or not
// finite, and with [ht.ErrOverflow] if its errors end a million times larger than both
// those of its start and those of θ = 0.
func Fit(terms []Term, options FitOptions, experiments ...Data) (*FitResult, error) {
	return FitContext(context.Background(), terms, options, experiments...)
}

// FitContext is [Fit], but stops with the context's error once that is cancelled. A matrix
// factorisation that has begun is finished first.
func FitContext(
	ctx context.Context, terms []Term, options FitOptions, experiments ...Data,
) (*FitResult, error) {
	if ctx == nil {
		return nil, errNilContext
	}
	if err := checkSampleTimes(terms, options.Noise, experiments); err != nil {
		return nil, err
	}
	data := unwrapData(experiments)
	m, estimates, err := regress.Fit(ctx, unwrapTerms(terms), options.unwrap(), data...)
	if err != nil {
		return nil, err
	}
	outcome := refine.NotTried
	if options.Refine {
		m, outcome, err = refine.AfterFit(ctx, m, options.unwrap(), data)
		if err != nil {
			return nil, err
		}
	}
	return &FitResult{
		Model:      wrapModel(m),
		Estimates:  convertAll(estimates, wrapEstimate),
		Refined:    outcome == refine.Improved,
		integrator: options.Integrator,
		refinement: outcome,
	}, nil
}

func (o FitOptions) unwrap() regress.Options {
	return regress.Options{
		Tuner:        o.Tuner,
		LeastSquares: o.LeastSquares,
		Raw:          o.Raw,
		Passes:       o.Passes,
		Averaged:     o.Averaged,
		Shuffle:      o.Shuffle,
		Select:       o.Select.unwrap(),
		Integrator:   o.Integrator,
		Noise:        o.Noise,
		SkipGaps:     o.SkipGaps,
		Progress:     watch.Progress(o.Progress),
	}
}

func wrapEstimate(e regress.Estimate) Estimate {
	return Estimate{
		Rows:        e.Rows,
		Dropped:     e.Dropped,
		Rank:        e.Rank,
		Selection:   wrapSelection(e.Selection),
		Passes:      e.Passes,
		Averaged:    e.Averaged,
		Shuffled:    e.Shuffled,
		Steps:       e.Steps,
		Path:        e.Path,
		diagnostics: e.Diagnostics,
	}
}

func (e Estimate) unwrap() regress.Estimate {
	return regress.Estimate{
		Rows:        e.Rows,
		Dropped:     e.Dropped,
		Rank:        e.Rank,
		Selection:   e.Selection.unwrap(),
		Passes:      e.Passes,
		Averaged:    e.Averaged,
		Shuffled:    e.Shuffled,
		Steps:       e.Steps,
		Path:        e.Path,
		Diagnostics: e.diagnostics,
	}
}
