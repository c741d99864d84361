package response

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/fault"
)

// ErrNonlinear marks a tuner that fails the test of superposition.
var ErrNonlinear = errors.New("the tuner is not linear in the outputs")

// Prober measures a tuner from outside, through Step and Theta.
type Prober struct {
	factory ht.Factory
	phi     *mat.Dense
	// unforced holds θ after each row if every y is 0. It is not zero for a tuner that starts
	// elsewhere, and is subtracted from every run.
	unforced *mat.Dense
}

// NewProber returns the prober of a factory's tuners on a checked record. It fails if they
// cannot be made, or return an error that is no overflow.
func NewProber(ctx context.Context, factory ht.Factory, phi *mat.Dense) (*Prober, error) {
	rows, n := phi.Dims()
	p := &Prober{factory: factory, phi: phi, unforced: mat.NewDense(rows, n, nil)}
	// A factory that reused its tuner would have every run continue the others.
	tuners, err := p.newTuners(2)
	if err != nil {
		return nil, err
	}
	if reflect.ValueOf(tuners[0]).Kind() == reflect.Pointer && tuners[0] == tuners[1] {
		return nil, errors.New("the factory must return a new tuner at every call")
	}
	unforced, err := p.estimates(ctx, make([]float64, rows))
	if err != nil {
		return nil, err
	}
	p.unforced = unforced
	return p, nil
}

func (p *Prober) newTuners(count int) ([]ht.Tuner, error) {
	_, n := p.phi.Dims()
	tuners := make([]ht.Tuner, count)
	for i := range tuners {
		tuner, err := p.factory(n)
		if err != nil {
			return nil, err
		}
		if fault.IsNil(tuner) {
			return nil, errors.New("the factory returned no tuner")
		}
		tuners[i] = tuner
	}
	return tuners, nil
}

// step gives a tuner a copy of row k, and writes its new estimate to theta. It
// fails with [ht.ErrOverflow] if θ is not finite.
func (p *Prober) step(tuner ht.Tuner, k int, y float64, theta []float64) error {
	if _, err := tuner.Step(slices.Clone(p.phi.RawRowView(k)), y); err != nil {
		return fmt.Errorf("row %d: %w", k, err)
	}
	estimate := tuner.Theta()
	if len(estimate) != len(theta) {
		return fmt.Errorf("%w: the tuner has %d parameters, want %d",
			ht.ErrLength, len(estimate), len(theta))
	}
	if !allFinite(estimate) {
		return fmt.Errorf("row %d: %w", k, ht.ErrOverflow)
	}
	copy(theta, estimate)
	return nil
}

func allFinite(x []float64) bool { return floats.Norm(x, 1) <= math.MaxFloat64 }

// estimates runs a new tuner on the outputs, and returns its θ after each row, less the
// unforced one. From a row at which it overflows, they are all +Inf.
func (p *Prober) estimates(ctx context.Context, y []float64) (*mat.Dense, error) {
	tuners, err := p.newTuners(1)
	if err != nil {
		return nil, err
	}
	rows, n := p.phi.Dims()
	thetas := mat.NewDense(rows, n, nil)
	for k := range rows {
		if k%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		err := p.step(tuners[0], k, y[k], thetas.RawRowView(k))
		if errors.Is(err, ht.ErrOverflow) {
			floats.AddConst(math.Inf(1), thetas.RawMatrix().Data[k*n:])
			return thetas, nil
		}
		if err != nil {
			return nil, err
		}
		floats.Sub(thetas.RawRowView(k), p.unforced.RawRowView(k))
	}
	return thetas, nil
}

// CheckLinear fails with [ErrNonlinear] unless the response to a combination of two random
// sequences of outputs is that combination of their responses, up to rounding.
func (p *Prober) CheckLinear(ctx context.Context) error {
	const (
		weight    = -10 // so that the test covers both signs, and outputs of different sizes
		tolerance = 1e-6
	)
	rows, n := p.phi.Dims()
	rng := rand.New(rand.NewPCG(1, 1))
	var outputs [3][]float64
	for range rows {
		first := rng.NormFloat64()
		second := rng.NormFloat64()
		outputs[0] = append(outputs[0], first)
		outputs[1] = append(outputs[1], second)
		outputs[2] = append(outputs[2], first+weight*second)
	}
	var responses [3]*mat.Dense
	for i, y := range outputs {
		var err error
		if responses[i], err = p.estimates(ctx, y); err != nil {
			return err
		}
	}
	combined := make([]float64, n)
	var size float64
	for k := range rows {
		floats.AddScaledTo(combined, responses[0].RawRowView(k), weight, responses[1].RawRowView(k))
		size = max(size, floats.Norm(combined, 2), floats.Norm(p.unforced.RawRowView(k), 2))
		if floats.Distance(combined, responses[2].RawRowView(k), 2) > tolerance*size {
			return fmt.Errorf("%w: at row %d its response to a sum of outputs is not the sum of "+
				"its responses", ErrNonlinear, k)
		}
	}
	return nil
}

// CheckUnbiased fails unless a tuner stays where it starts, if θ* is there too and y has no
// noise. The tuner's noise gain tells how far the rounding of y alone can move it.
func (p *Prober) CheckUnbiased(ctx context.Context, noiseGain float64) error {
	const tolerance = 1e-6
	tuners, err := p.newTuners(1)
	if err != nil {
		return err
	}
	rows, n := p.phi.Dims()
	start := slices.Clone(tuners[0].Theta())
	if len(start) != n {
		return fmt.Errorf("%w: the tuner starts with %d parameters, want %d",
			ht.ErrLength, len(start), n)
	}
	y := mat.NewVecDense(rows, nil)
	y.MulVec(p.phi, mat.NewVecDense(n, start))
	thetas, err := p.estimates(ctx, y.RawVector().Data)
	if err != nil {
		return err
	}
	thetas.Add(thetas, p.unforced)
	allowed := tolerance * (floats.Norm(start, 2) + noiseGain*y.Norm(math.Inf(1)))
	for k := range rows {
		if floats.Distance(thetas.RawRowView(k), start, 2) > allowed {
			return fmt.Errorf("the tuner has a bias, which no noise gain describes: it starts at "+
				"θ* = %.3g and has left it by row %d, though y has no noise", start, k)
		}
	}
	return nil
}

// Decay follows an initial error along each axis, with a tuner for each. It stops early where
// rounding hides the error.
//
// A tuner that is [ht.Adjustable] is moved away from θ* = 0, so that its error is θ itself and
// keeps its digits until it underflows. Any other starts where it is and θ* is moved, so that
// the error is a difference, whose digits are lost near 10⁻¹².
func (p *Prober) Decay(ctx context.Context) (Decay, error) {
	rows, n := p.phi.Dims()
	tuners, err := p.newTuners(n)
	if err != nil {
		return Decay{}, err
	}
	_, adjustable := tuners[0].(ht.Adjustable)
	resolution := 1e-12
	if adjustable {
		resolution = 1e-280
		for i, tuner := range tuners {
			tuner.(ht.Adjustable).Adjust(func(estimate []float64) {
				clear(estimate)
				estimate[i] = 1
			})
		}
	}
	g := newGrowth(n)
	errs := make([]float64, n*n)
	for k := 0; k < rows && !g.ended; k++ {
		if ctx.Err() != nil {
			return Decay{}, ctx.Err()
		}
		for i, tuner := range tuners {
			if err := p.stepError(tuner, k, i, adjustable, errs[i*n:][:n]); err != nil {
				return Decay{}, err
			}
		}
		g.add(errs, 0, resolution)
	}
	return g.decay(), nil
}

// stepError takes the tuner whose error began along an axis through row k, and writes its
// error, which is +Inf after an overflow.
func (p *Prober) stepError(tuner ht.Tuner, k, axis int, adjusted bool, x []float64) error {
	var y float64
	if !adjusted {
		y = p.phi.At(k, axis)
	}
	err := p.step(tuner, k, y, x)
	if errors.Is(err, ht.ErrOverflow) {
		x[axis] = math.Inf(1)
		return nil
	}
	if err == nil && !adjusted {
		floats.Sub(x, p.unforced.RawRowView(k))
		x[axis]--
	}
	return err
}
