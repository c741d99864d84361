package narx

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/linalg"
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
	if err := checkNoiseOrder(o.Noise); err != nil {
		return err
	}
	return o.Select.check()
}

// FitResult is a fitted model with an account of each output's estimate.
type FitResult struct {
	Model     *Model
	Estimates []Estimate
	// Refined is whether [Refine] was asked for and changed θ.
	Refined bool

	integrates    bool // whether it has exact integrators
	triedRefining bool // whether it was asked for
	declined      bool // whether it kept an unstable start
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

	candidates      int     // the number of terms selected among; 0 without selection
	rmse, leastRMSE float64 // one step ahead, of this θ and of least squares
	settling        int     // the rows of each stretch that a noise model's fit passed over
	unsettled       bool    // whether that fit stopped far from a minimum
}

// Fit estimates a model from one or more experiments. Every output gets its own
// equation in the given terms. Where terms depend on one another linearly, as a
// constant input does on the constant term, they share their weight.
//
// Fit fails where [Regressors] does, on meaningless options, if there are fewer rows
// than terms, and if every term is zero throughout. It fails too if the tuner returns
// an error or a θ that is of the wrong length or not finite, and with [ht.ErrOverflow] if its
// errors end a million times larger than both those of its start and those of θ = 0.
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
	result := &FitResult{Model: model, Estimates: estimates, integrates: options.Integrator}
	if options.Refine {
		model = model.withoutNoise() // which has served to find an unbiased start
		refineOptions := RefineOptions{Integrator: options.Integrator, Progress: options.Progress}
		refined, outcome, err := refine(ctx, model, refineOptions, Segments(experiments...))
		if err != nil {
			return nil, err
		}
		if err := refined.addNoiseModels(options.Noise, experiments, w); err != nil {
			return nil, err
		}
		result.Model = refined
		result.Refined = outcome == improved
		result.triedRefining = true
		result.declined = outcome == keptAsUnstable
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
	unknowns := len(terms) + options.Noise
	if selecting {
		unknowns = 1 + options.Noise
	}
	if rows > 0 && rows < unknowns {
		return Equation{}, nil, fmt.Errorf("%w: %d rows cannot determine %d terms; "+
			"use fewer terms, or select among them", ht.ErrLength, rows, unknowns)
	}
	triangle, err := r.compress(w)
	if err != nil {
		return Equation{}, nil, err
	}
	estimate := &Estimate{Rows: triangle.Rows, Dropped: r.dropped}

	if selecting {
		estimate.candidates = len(terms)
		estimate.Selection, err = selectTerms(triangle, terms, options.Select, w)
		if err == nil && options.Noise > 0 {
			estimate.Selection, err = options.selectWithNoise(r, triangle, estimate.Selection, w)
		}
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

	parameters, err := options.solve(r, triangle, estimate, w)
	if err != nil {
		return Equation{}, nil, err
	}
	theta := slices.Clip(parameters[:len(terms)])
	if i := firstNotFinite(theta); i >= 0 {
		return Equation{}, nil, fmt.Errorf("the parameter of %v is %v: %w",
			terms[i], theta[i], ht.ErrOverflow)
	}
	if r.integrator != nil {
		r.integrator.complete(theta)
		for step := range estimate.Steps {
			r.integrator.complete(estimate.Path.RawRowView(step))
		}
		estimate.Rank++ // the tied term's column is zero, yet its parameter is determined
	}
	equation := Equation{Terms: slices.Clone(terms), Theta: theta}
	if options.Noise > 0 {
		equation.Noise = make([]float64, options.Noise) // zeros if the terms fit exactly
		copy(equation.Noise, parameters[len(terms):])
	}
	return equation, estimate, nil
}

// solve returns θ for the rows, whose triangle is given, followed by a noise model if one
// is asked for and there is noise. It completes the estimate.
func (o FitOptions) solve(
	r *regression, triangle linalg.Triangle, estimate *Estimate, w watcher,
) ([]float64, error) {
	spectrum, err := triangle.Decompose()
	if err != nil {
		return nil, err
	}
	best := spectrum.LeastSquares()
	if o.Noise > 0 {
		f, err := fitNoise(r, Equation{Theta: best}, o.Noise, false, w)
		if err != nil {
			return nil, err
		}
		if f != nil {
			return f.solve(o, estimate)
		}
	}
	estimate.Rank = spectrum.Rank + o.Noise

	theta := best
	if !o.LeastSquares {
		theta, err = tune(r, spectrum, o, estimate, w)
		if err != nil {
			return nil, err
		}
	}
	rootRows := math.Sqrt(float64(triangle.Rows))
	estimate.rmse = triangle.Residual(theta) / rootRows
	estimate.leastRMSE = triangle.Residual(best) / rootRows
	return theta, nil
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
