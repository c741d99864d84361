package narx

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/linalg"
)

// Progress is told now and then how far a stage of long work has come.
type Progress func(stage string, done, total int)

func (p Progress) report(stage string, done, total int) {
	if p != nil {
		p(stage, done, total)
	}
}

// FitOptions adjusts [Fit]. The zero value runs HB on whitened regressors.
type FitOptions struct {
	// Tuner makes the tuner. The default is ht.Default(ht.LawHB).New.
	Tuner ht.Factory
	// LeastSquares solves in one go instead of running a tuner. It is the better
	// choice when the whole record is at hand.
	LeastSquares bool
	// Raw feeds the tuner φ as it is, without [Whitening].
	Raw bool
	// Passes is the number of runs through the data. By default RLS makes one.
	// Other tuners make at least two, and enough for 2,000 steps a parameter, and
	// the later half is averaged.
	Passes int
	// Averaged is the number of final passes over which θ is averaged, if Passes is
	// set. The default, 0, takes the last θ. Because a tuner divides by 1 + ‖φ‖²,
	// its average tends to a weighted least-squares solution.
	Averaged int
	// Select chooses among the terms first. The default keeps all.
	Select SelectOptions
	// Refine finishes with [Refine].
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
}

// Estimate tells how one equation's θ was found, before any refinement.
type Estimate struct {
	Rows, Dropped    int        // regressor rows used, and left out for gaps
	Rank             int        // below the number of terms if some are dependent
	Selection        *Selection // nil without selection
	Passes, Averaged int        // 0 for least squares
	Steps            []float64  // the tuner's steps at which Path was taken
	Path             *mat.Dense // θ in the original terms, a row for each of Steps
}

// Fit estimates a model from one or more experiments. Every output gets its own
// equation in the given terms. Where terms depend on one another linearly, as a
// constant input does on the constant term, they share their weight.
func Fit(terms []Term, options FitOptions, experiments ...Data) (*FitResult, error) {
	if err := checkExperiments(experiments, options.SkipGaps); err != nil {
		return nil, err
	}
	if options.Averaged < 0 || options.Averaged > options.Passes {
		return nil, fmt.Errorf("cannot average %d of %d passes", options.Averaged, options.Passes)
	}
	if options.LeastSquares && options.Tuner != nil {
		return nil, errors.New("choose a tuner or least squares, not both")
	}
	result := &FitResult{Model: new(Model)}
	result.Model.Inputs, result.Model.Outputs = experiments[0].names()
	for output, name := range result.Model.Outputs {
		equation, estimate, err := fitOutput(slices.Clone(terms), output, options, experiments)
		if err != nil {
			return nil, fmt.Errorf("fitting %s: %w", name, err)
		}
		result.Model.Equations, result.Estimates = append(result.Model.Equations, equation), append(result.Estimates, estimate)
	}
	if options.Refine {
		var err error
		if result.Model, err = Refine(result.Model, RefineOptions{Progress: options.Progress}, Segments(experiments...)...); err != nil {
			return nil, err
		}
	}
	return result, nil
}

func fitOutput(terms []Term, output int, options FitOptions, experiments []Data) (equation Equation, estimate Estimate, err error) {
	r, err := newRegression(terms, output, experiments)
	if err != nil {
		return equation, estimate, err
	}
	t, err := r.compress(options.Progress)
	if err != nil {
		return equation, estimate, err
	}
	estimate.Rows, estimate.Dropped = t.Rows, r.dropped
	if options.Select != (SelectOptions{}) {
		if estimate.Selection, err = selectTerms(t, terms, options.Select); err != nil {
			return equation, estimate, err
		}
		kept := slices.Sorted(slices.Values(estimate.Selection.Indices))
		terms, t = pick(terms, kept), t.Only(kept)
		if r, err = newRegression(terms, output, experiments); err != nil {
			return equation, estimate, err
		}
	}
	if t.Rows < len(terms) {
		return equation, estimate, fmt.Errorf("%w: %d rows cannot determine %d terms", ht.ErrLength, t.Rows, len(terms))
	}
	s, err := t.Decompose()
	if err != nil {
		return equation, estimate, err
	}
	estimate.Rank, equation.Terms = s.Rank, terms
	if options.LeastSquares {
		equation.Theta = s.LeastSquares()
	} else {
		equation.Theta, err = tune(r, s, options, &estimate)
	}
	return equation, estimate, err
}

// tune runs a tuner over the rows and completes the estimate's account.
func tune(r *regression, s *linalg.Spectrum, options FitOptions, estimate *Estimate) ([]float64, error) {
	var white *Whitening
	n, original := len(r.terms), slices.Clone[[]float64]
	if !options.Raw {
		white = &Whitening{w: s.Whitening(s.Rank)}
		n, original = s.Rank, white.Theta
	}
	tuner, err := newTuner(options.Tuner, n)
	if err != nil {
		return nil, err
	}
	estimate.Passes, estimate.Averaged = options.Passes, options.Averaged
	if _, isRLS := tuner.(*ht.RLS); options.Passes == 0 && isRLS {
		estimate.Passes = 1
	} else if options.Passes == 0 {
		estimate.Averaged = (1000*n + estimate.Rows - 1) / estimate.Rows
		estimate.Passes = 2 * estimate.Averaged
	}

	const pathPoints = 400
	total, step, averaged := estimate.Passes*estimate.Rows, 0, 0
	z, sum := make([]float64, n), make([]float64, n)
	var path []float64
	for pass := range estimate.Passes {
		err := r.each(func(phi []float64, y float64) error {
			if step%(total/pathPoints+1) == 0 {
				estimate.Steps, path = append(estimate.Steps, float64(step)), append(path, original(tuner.Theta())...)
				options.Progress.report("tuning", step, total)
			}
			if step++; white != nil {
				phi = white.applyTo(z, phi)
			}
			_, err := tuner.Step(phi, y)
			if pass >= estimate.Passes-estimate.Averaged {
				floats.Add(sum, tuner.Theta())
				averaged++
			}
			return err
		})
		if errors.Is(err, ht.ErrOverflow) {
			return nil, fmt.Errorf("the tuner diverged, so lower its gains: pass %d, %w", pass+1, err)
		} else if err != nil {
			return nil, fmt.Errorf("pass %d, %w", pass+1, err)
		}
	}
	estimate.Path = mat.NewDense(len(estimate.Steps), len(r.terms), path)
	if averaged == 0 {
		return original(tuner.Theta()), nil
	}
	floats.Scale(1/float64(averaged), sum)
	return original(sum), nil
}

func newTuner(factory ht.Factory, n int) (ht.Tuner, error) {
	if factory == nil {
		factory = ht.Default(ht.LawHB).New
	}
	tuner, err := factory(n)
	if err == nil && len(tuner.Theta()) != n {
		err = fmt.Errorf("%w: the tuner has %d parameters, want %d", ht.ErrLength, len(tuner.Theta()), n)
	}
	return tuner, err
}
