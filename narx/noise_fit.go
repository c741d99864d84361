package narx

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/linalg"
	"github.com/hotune/hotune/narx/internal/movavg"
)

// noiseFit minimises the one-step errors of an equation with a noise model, by changing
// the parameters of its regression's filter.
//
// It begins with extended least squares: regress on the terms and the past errors, work
// out the errors afresh, and repeat. That is sure to settle only if 1/C − ½ is positive
// real, and even then it wastes information. So it ends with rounds on the exact slopes,
// which are Gauss–Newton steps. A step is halved until it lowers the errors.
type noiseFit struct {
	*regression
	watcher watcher

	// Of the last round:
	triangle linalg.Triangle
	step     []float64 // to the least-squares solution of its rows
	promise  float64   // the squared length of that step, in standard errors
}

// The rounds end at a step whose squared length in standard errors is below settledStep. If
// they must stop above unsettledStep, the estimate is in doubt.
const (
	settledStep   = 1e-6
	unsettledStep = 1
)

// fitNoise gives the regression a filter with so many past errors and fits it, from the
// θ and limits of an equation without any. With hold it leaves θ as it is. If that equation
// is exact, there is no noise to model: it returns nil, and the regression is unchanged.
func fitNoise(r *regression, start Equation, order int, hold bool, w watcher) (*noiseFit, error) {
	const rounding = 1e-12
	start.Noise = make([]float64, order)
	r.noise = newNoiseFilter(start)
	if hold {
		r.noise.held = len(start.Theta)
	}
	f := &noiseFit{regression: r, watcher: w}
	size, err := f.rmse()
	if err != nil {
		return nil, err
	}
	measured := slices.DeleteFunc(outputSamples(r.experiments, r.output), math.IsNaN)
	if size <= max(rounding*rootMeanSquare(measured), 1/hugeValue) {
		r.noise = nil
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
	filter := f.noise
	filter.exact = false
	if err := f.descend(mostExtendedRounds, unsettledStep); err != nil {
		return err
	}
	filter.exact = true
	stretches := f.stretches()
	for restarts := 0; ; restarts++ {
		if err := f.descend(mostExactRounds, settledStep); err != nil {
			return err
		}
		settling, _ := movavg.SettlingRows(filter.noiseOf(filter.parameters), stretches)
		if settling <= filter.settling || restarts == mostRestarts {
			return nil
		}
		filter.settling = settling
	}
}

// descend makes rounds until the step is shorter than the tolerance or does not help. The
// last round only measures its step.
func (f *noiseFit) descend(rounds int, tolerance float64) error {
	for round := 0; ; round++ {
		if err := f.watcher.at("fitting the noise model", round, rounds); err != nil {
			return err
		}
		var err error
		f.triangle, err = f.compress(watcher{ctx: f.watcher.ctx})
		if err != nil {
			return err
		}
		f.step, err = stepIn(f.triangle, len(f.triangle.Columns))
		if err != nil {
			return err
		}
		left := f.triangle.Residual(f.step) / floats.Norm(f.triangle.Target, 2)
		f.promise = float64(f.triangle.Rows) * (1 - left*left)
		if f.promise < tolerance || round == rounds {
			return nil
		}
		moved, err := f.move()
		if err != nil || !moved {
			return err
		}
	}
}

// stepIn returns the least-squares solution in the triangle's first columns, with zeros for
// the rest, and for all if those columns are zero.
func stepIn(t linalg.Triangle, columns int) ([]float64, error) {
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

// move takes the round's step, or else, since C may be at its bound, a step in θ alone. It
// reports whether either has lowered the errors.
func (f *noiseFit) move() (bool, error) {
	moved, err := f.moveAlong(f.step)
	if err != nil || moved {
		return moved, err
	}
	step, err := stepIn(f.triangle, len(f.step)-f.noise.order())
	if err != nil {
		return false, err
	}
	return f.moveAlong(step)
}

// moveAlong halves the step until it lowers the errors by more than a trifle, and takes it.
// If it never does, the parameters stay as they were.
func (f *noiseFit) moveAlong(step []float64) (bool, error) {
	const leastShare = 1.0 / 1024
	rows := float64(f.triangle.Rows)
	toBeat := floats.Norm(f.triangle.Target, 2) / math.Sqrt(rows) * (1 - settledStep/(4*rows))
	free := f.noise.parameters[f.noise.held:]
	start := slices.Clone(free)
	for share := 1.0; share >= leastShare; share /= 2 {
		floats.AddScaledTo(free, start, share, step)
		movavg.KeepInvertible(f.noise.noiseOf(free))
		rmse, err := f.rmse()
		if err != nil || rmse < toBeat {
			return true, err
		}
	}
	copy(free, start)
	return false, nil
}

// rmse returns the root mean square of the errors at the filter's parameters.
func (f *noiseFit) rmse() (float64, error) {
	exact := f.noise.exact
	defer func() { f.noise.exact = exact }()
	f.noise.exact = false // which is cheaper, and gives the same errors
	var squares, rows float64
	err := f.each(func([]float64, float64) error {
		squares += f.noise.latest * f.noise.latest
		rows++
		return nil
	})
	return math.Sqrt(squares / rows), err
}

// addNoiseModels gives each equation of a valid model a noise model of so many past errors,
// fitted to its residuals with θ and any limits held. The experiments must have passed
// checkExperiments, and may have gaps. An order of 0 changes nothing.
func (m *Model) addNoiseModels(order int, experiments []Data, w watcher) error {
	if err := checkNoiseOrder(order); err != nil || order == 0 {
		return err
	}
	for output, name := range m.Outputs {
		e := m.Equations[output].withSomeTerm()
		r, err := newRegression(e.Terms, output, experiments)
		if err != nil {
			return err
		}
		f, err := fitNoise(r, e, order, true, w)
		if err != nil {
			return fmt.Errorf("fitting the noise model of %s: %w", name, err)
		}
		m.Equations[output].Noise = make([]float64, order)
		if f != nil {
			copy(m.Equations[output].Noise, f.noise.noiseOf(f.noise.parameters))
		}
	}
	return nil
}

// withSomeTerm returns the equation, or one that predicts 0 in place of an empty one.
func (e Equation) withSomeTerm() Equation {
	if len(e.Terms) == 0 {
		e.Terms = []Term{Constant()}
		e.Theta = []float64{0}
	}
	return e
}

// solve returns θ and then c: those of the fit, or a tuner's from the rows of its last round.
// It completes the estimate.
func (f *noiseFit) solve(options FitOptions, estimate *Estimate) ([]float64, error) {
	filter := f.noise
	spectrum, err := f.triangle.Decompose()
	if err != nil {
		return nil, err
	}
	estimate.Rows = f.triangle.Rows
	estimate.Rank = spectrum.Rank
	estimate.settling = filter.settling
	estimate.unsettled = f.promise > unsettledStep
	estimate.leastRMSE, err = f.rmse()
	estimate.rmse = estimate.leastRMSE
	if err != nil || options.LeastSquares {
		return filter.parameters, err
	}

	// With this aim, the least-squares solution of the rows is the fit, even if that has
	// stopped short of its last step.
	floats.SubTo(filter.aim, filter.parameters, f.step)
	aimed, err := f.compress(f.watcher)
	if err != nil {
		return nil, err
	}
	spectrum, err = aimed.Decompose()
	if err != nil {
		return nil, err
	}
	filter.parameters, err = tune(f.regression, spectrum, options, estimate, f.watcher)
	if err != nil {
		return nil, err
	}
	movavg.KeepInvertible(filter.noiseOf(filter.parameters))
	estimate.rmse, err = f.rmse()
	return filter.parameters, err
}
