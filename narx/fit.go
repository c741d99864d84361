package narx

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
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
	// By default RLS makes one. Other tuners make at least two, and enough for 2,000
	// steps a parameter, and the later half is averaged. HB, NA, NGD and the one-line
	// forms then get the whitened rows shuffled by a fixed seed, and weighted so that
	// this average tends to least squares. A tuner of any other type gets time order.
	Passes int
	// Averaged is the number of final passes over which θ is averaged, if Passes is
	// set. The default, 0, takes the last θ. Because a tuner divides by 1 + ‖φ‖²,
	// its average in time order tends at best to a weighted least-squares solution.
	Averaged int
	// Select chooses among the terms first. The default keeps all.
	Select SelectOptions
	// Integrator gives each output an exact integrator, as the position of a free mass
	// has: the parameters of its own linear terms, −y[k−i], add up to −1. Selection always
	// keeps the first of those terms.
	Integrator bool
	// Refine finishes with [Refine].
	Refine bool
	// SkipGaps drops the rows that touch a NaN, which by default is an error.
	SkipGaps bool
	// Progress may be nil.
	Progress Progress
}

func (o FitOptions) check() error {
	if o.Passes < 0 {
		return fmt.Errorf("the number of passes is %d, and cannot be negative", o.Passes)
	}
	if o.Averaged < 0 || o.Averaged > o.Passes {
		return fmt.Errorf("cannot average %d of %d passes", o.Averaged, o.Passes)
	}
	if o.LeastSquares && o.Tuner != nil {
		return errors.New("choose a tuner or least squares, not both")
	}
	return o.Select.check()
}

// FitResult is a fitted model with an account of each output's estimate.
type FitResult struct {
	Model     *Model
	Estimates []Estimate
	// Refined is whether [Refine] was asked for and did not keep an unstable start.
	Refined bool

	declined bool // whether it was asked for and did
}

// Estimate tells how one equation's θ was found, before any refinement.
type Estimate struct {
	Rows, Dropped    int        // regressor rows used, and left out for gaps
	Rank             int        // below the number of terms if some are dependent
	Selection        *Selection // nil without selection
	Passes, Averaged int        // 0 for least squares
	Shuffled         bool       // whether the tuner's rows were out of time order
	Steps            []float64  // the tuner's steps at which Path was taken
	Path             *mat.Dense // θ in the original terms, a row for each of Steps

	candidates      int     // the number of terms selected among; 0 without selection
	rmse, leastRMSE float64 // one step ahead, of this θ and of least squares
}

// Fit estimates a model from one or more experiments. Every output gets its own
// equation in the given terms. Where terms depend on one another linearly, as a
// constant input does on the constant term, they share their weight.
//
// Fit fails where [Regressors] does, on meaningless options, if there are fewer rows
// than terms, and if every term is zero throughout. It fails too if the tuner returns
// an error, or a θ that is of the wrong length or not finite.
func Fit(terms []Term, options FitOptions, experiments ...Data) (*FitResult, error) {
	return FitContext(context.Background(), terms, options, experiments...)
}

// FitContext is [Fit], but stops with the context's error once that is cancelled. A matrix
// factorisation that has begun is finished first.
func FitContext(
	ctx context.Context, terms []Term, options FitOptions, experiments ...Data,
) (*FitResult, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if err := checkExperiments(experiments, options.SkipGaps); err != nil {
		return nil, err
	}
	if err := options.check(); err != nil {
		return nil, err
	}
	inputs, outputs := experiments[0].names()
	model := &Model{Inputs: inputs, Outputs: outputs, SampleTime: sampleTimeOf(experiments)}
	w := watcher{ctx: ctx, progress: options.Progress}
	var estimates []Estimate
	for output, name := range outputs {
		equation, estimate, err := fitOutput(terms, output, options, experiments, w)
		if err != nil {
			return nil, fmt.Errorf("fitting %s: %w", name, err)
		}
		model.Equations = append(model.Equations, equation)
		estimates = append(estimates, *estimate)
	}
	result := &FitResult{Model: model, Estimates: estimates}
	if options.Refine {
		refineOptions := RefineOptions{Integrator: options.Integrator, Progress: options.Progress}
		refined, declined, err := refine(ctx, model, refineOptions, Segments(experiments...))
		if err != nil {
			return nil, err
		}
		result.Model = refined
		result.Refined = !declined
		result.declined = declined
	}
	return result, nil
}

// fitOutput compresses one output's rows, selects terms if it is asked to, and then
// finds θ by least squares or with a tuner.
func fitOutput(
	terms []Term, output int, options FitOptions, experiments []Data, w watcher,
) (Equation, *Estimate, error) {
	r, err := options.regression(terms, output, experiments)
	if err != nil {
		return Equation{}, nil, err
	}
	selecting := options.Select != (SelectOptions{})
	rows := r.count()
	if !selecting && rows > 0 && rows < len(terms) {
		return Equation{}, nil, fmt.Errorf("%w: %d rows cannot determine %d terms; "+
			"use fewer terms, or select among them", ht.ErrLength, rows, len(terms))
	}
	triangle, err := r.compress(w)
	if err != nil {
		return Equation{}, nil, err
	}
	estimate := &Estimate{Rows: triangle.Rows, Dropped: r.dropped}

	if selecting {
		estimate.candidates = len(terms)
		estimate.Selection, err = selectTerms(triangle, terms, options.Select, w)
		if err != nil {
			return Equation{}, nil, err
		}
		kept := r.integrator.withAnchor(estimate.Selection.Indices)
		terms = pick(terms, kept)
		triangle = triangle.Only(kept)
		r, err = options.regression(terms, output, experiments)
		if err != nil {
			return Equation{}, nil, err
		}
	}

	spectrum, err := triangle.Decompose()
	if err != nil {
		return Equation{}, nil, err
	}
	estimate.Rank = spectrum.Rank

	best := spectrum.LeastSquares()
	theta := best
	if !options.LeastSquares {
		theta, err = tune(r, spectrum, options, estimate, w)
		if err != nil {
			return Equation{}, nil, err
		}
	}
	if i := firstNotFinite(theta); i >= 0 {
		return Equation{}, nil, fmt.Errorf("the parameter of %v is %v: %w",
			terms[i], theta[i], ht.ErrOverflow)
	}
	rootRows := math.Sqrt(float64(triangle.Rows))
	estimate.rmse = triangle.Residual(theta) / rootRows
	estimate.leastRMSE = triangle.Residual(best) / rootRows
	if r.integrator != nil {
		r.integrator.complete(theta)
		for step := range estimate.Steps {
			r.integrator.complete(estimate.Path.RawRowView(step))
		}
		estimate.Rank++ // the tied term's column is zero, yet its parameter is determined
	}
	return Equation{Terms: slices.Clone(terms), Theta: theta}, estimate, nil
}

// regression returns the rows to fit, which are tied if there is to be an integrator.
func (o FitOptions) regression(terms []Term, output int, experiments []Data) (*regression, error) {
	r, err := newRegression(terms, output, experiments)
	if err != nil || !o.Integrator {
		return r, err
	}
	r.integrator, err = newIntegrator(terms, output)
	return r, err
}

// sampleTimeOf returns the first sample time that the experiments give, or 0 if none does.
func sampleTimeOf(experiments []Data) float64 {
	for _, d := range experiments {
		if d.SampleTime > 0 && finite(d.SampleTime) {
			return d.SampleTime
		}
	}
	return 0
}
