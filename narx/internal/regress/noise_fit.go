package regress

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/linalg"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/movavg"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/watch"
)

// noiseFit minimises the one-step errors of an equation with a noise model, by changing
// the parameters of its regression's filter.
//
// It begins with extended least squares: regress on the terms and the past errors, work
// out the errors afresh, and repeat. That is sure to converge only if 1/C − ½ is
// positive real, and even then its variance is not the least. So it ends with rounds on the
// exact gradients, which are Gauss–Newton steps. A step is halved until it lowers the errors.
//
// Package levmar does not serve here. It judges a step by the sum of squares that it has
// linearised, and the rows of extended least squares are not that sum's gradients. Tuners and
// term selection also need the triangle of the last round, which normal equations lack.
type noiseFit struct {
	*Regression
	watcher watch.Watcher

	// Of the last round:
	triangle    linalg.Triangle
	step        []float64 // to the least-squares solution of its rows
	squaredStep float64   // the squared length of that step, in standard errors
}

// The rounds end at a step whose squared length in standard errors is below settledStep. If
// they must stop above unsettledStep, the estimate is unreliable.
const (
	settledStep   = 1e-6
	unsettledStep = 1
)

// fitNoise gives the regression a filter with so many past errors and fits it, from the
// θ and limits of an equation without any. With hold it leaves θ as it is. If that equation
// is exact, there is no noise to model: it returns nil, and the regression is unchanged.
func fitNoise(
	r *Regression, start model.Equation, order int, hold bool, w watch.Watcher,
) (*noiseFit, error) {
	const rounding = 1e-12
	start.Noise = make([]float64, order)
	r.Noise = newNoiseFilter(start)
	if hold {
		r.Noise.held = len(start.Theta)
	}
	f := &noiseFit{Regression: r, watcher: w}
	size, err := f.rmse()
	if err != nil {
		return nil, err
	}
	measured := slices.DeleteFunc(dataset.OutputSamples(r.experiments, r.Output), math.IsNaN)
	if size <= max(rounding*series.RMS(measured), 1/series.Huge) {
		r.Noise = nil
		return nil, nil
	}
	return f, f.minimise()
}

func (f *noiseFit) minimise() error {
	const (
		mostExtendedRounds = 10
		mostExactRounds    = 100
		mostRestarts       = 4
	)
	filter := f.Noise
	filter.filtered = false
	if err := f.iterate(mostExtendedRounds, unsettledStep); err != nil {
		return err
	}
	filter.filtered = true
	segments := f.SegmentLengths()
	for restarts := 0; ; restarts++ {
		if err := f.iterate(mostExactRounds, settledStep); err != nil {
			return err
		}
		settling, _ := movavg.SettlingRows(filter.noiseOf(filter.parameters), segments)
		if settling <= filter.Settling || restarts == mostRestarts {
			return nil
		}
		filter.Settling = settling
	}
}

// iterate makes rounds until the step is shorter than the tolerance or does not lower the
// errors. The last round only measures its step.
func (f *noiseFit) iterate(rounds int, tolerance float64) error {
	for round := 0; ; round++ {
		if err := f.watcher.At("fitting the noise model", round, rounds); err != nil {
			return err
		}
		var err error
		f.triangle, err = f.Compress(watch.Watcher{Context: f.watcher.Context})
		if err != nil {
			return err
		}
		f.step, err = leastSquaresIn(f.triangle, len(f.triangle.Columns))
		if err != nil {
			return err
		}
		unexplained := f.triangle.Residual(f.step) / floats.Norm(f.triangle.Target, 2)
		f.squaredStep = float64(f.triangle.Rows) * (1 - unexplained*unexplained)
		if f.squaredStep < tolerance || round == rounds {
			return nil
		}
		moved, err := f.lineSearch()
		if err != nil || !moved {
			return err
		}
	}
}

// leastSquaresIn returns the least-squares solution in the triangle's first columns, with
// zeros for the rest, and for all if those columns are zero.
func leastSquaresIn(t linalg.Triangle, columns int) ([]float64, error) {
	step := make([]float64, len(t.Columns))
	if columns == 0 {
		return step, nil
	}
	t.Columns = t.Columns[:columns]
	spectrum, err := t.Decompose()
	if errors.Is(err, linalg.ErrNoSignal) {
		return step, nil
	}
	if err != nil {
		return nil, err
	}
	copy(step, spectrum.LeastSquares())
	return step, nil
}

// lineSearch takes the round's step, or else, since C may be at its bound, a step in θ
// alone. It reports whether either has lowered the errors.
func (f *noiseFit) lineSearch() (bool, error) {
	moved, err := f.backtrack(f.step)
	if err != nil || moved {
		return moved, err
	}
	step, err := leastSquaresIn(f.triangle, len(f.step)-f.Noise.order())
	if err != nil {
		return false, err
	}
	return f.backtrack(step)
}

// backtrack halves the step until it lowers the errors by more than a step of settledStep
// would, and takes it. If it never does, the parameters stay as they were.
func (f *noiseFit) backtrack(step []float64) (bool, error) {
	const leastFraction = 1.0 / 1024
	rows := float64(f.triangle.Rows)
	required := floats.Norm(f.triangle.Target, 2) / math.Sqrt(rows) * (1 - settledStep/(4*rows))
	free := f.Noise.parameters[f.Noise.held:]
	start := slices.Clone(free)
	for fraction := 1.0; fraction >= leastFraction; fraction /= 2 {
		floats.AddScaledTo(free, start, fraction, step)
		movavg.KeepInvertible(f.Noise.noiseOf(free))
		rmse, err := f.rmse()
		if err != nil || rmse < required {
			return true, err
		}
	}
	copy(free, start)
	return false, nil
}

// rmse returns the root mean square of the errors at the filter's parameters.
func (f *noiseFit) rmse() (float64, error) {
	filtered := f.Noise.filtered
	defer func() { f.Noise.filtered = filtered }()
	f.Noise.filtered = false // which is cheaper, and gives the same errors
	var squares, rows float64
	err := f.Each(func([]float64, float64) error {
		squares += f.Noise.latestError * f.Noise.latestError
		rows++
		return nil
	})
	return math.Sqrt(squares / rows), err
}

// AddNoiseModels gives each equation of a valid model a noise model of so many past errors,
// fitted to its residuals with θ and any limits held. The experiments must have passed
// [dataset.CheckAll], and may have gaps. An order of 0 changes nothing.
func AddNoiseModels(m *model.Model, order int, experiments []dataset.Data, w watch.Watcher) error {
	if err := model.CheckNoiseOrder(order); err != nil || order == 0 {
		return err
	}
	for output, name := range m.Outputs {
		e := m.Equations[output].WithSomeTerm()
		r, err := NewRegression(e.Terms, output, experiments)
		if err != nil {
			return err
		}
		f, err := fitNoise(r, e, order, true, w)
		if err != nil {
			return fmt.Errorf("fitting the noise model of %s: %w", name, err)
		}
		m.Equations[output].Noise = make([]float64, order)
		if f != nil {
			copy(m.Equations[output].Noise, f.Noise.noiseOf(f.Noise.parameters))
		}
	}
	return nil
}

// solve returns θ and then c: those of the fit, or a tuner's from the rows of its last round.
// It completes the estimate.
func (f *noiseFit) solve(options Options, estimate *Estimate) ([]float64, error) {
	filter := f.Noise
	spectrum, err := f.triangle.Decompose()
	if err != nil {
		return nil, err
	}
	estimate.Rows = f.triangle.Rows
	estimate.Rank = spectrum.Rank
	estimate.Settling = filter.Settling
	estimate.Unsettled = f.squaredStep > unsettledStep
	estimate.LeastRMSE, err = f.rmse()
	estimate.RMSE = estimate.LeastRMSE
	if err != nil || options.LeastSquares {
		return filter.parameters, err
	}

	// With this reference, the least-squares solution of the rows is the fit, even if that has
	// stopped short of its last step.
	floats.SubTo(filter.reference, filter.parameters, f.step)
	shifted, err := f.Compress(f.watcher)
	if err != nil {
		return nil, err
	}
	spectrum, err = shifted.Decompose()
	if err != nil {
		return nil, err
	}
	filter.parameters, err = tune(f.Regression, spectrum, options, estimate, f.watcher)
	if err != nil {
		return nil, err
	}
	movavg.KeepInvertible(filter.noiseOf(filter.parameters))
	estimate.RMSE, err = f.rmse()
	return filter.parameters, err
}
