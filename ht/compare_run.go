package ht

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A tuner counts as diverged beyond either of these limits.
const (
	// divergenceLimit bounds any error. A standard error sums the fourth powers of errors
	// over the runs, and below this limit that cannot overflow.
	divergenceLimit = 1e70
	// divergenceRatio bounds the prediction error φᵀθ − y as a multiple of the size of the
	// outputs. Beyond it y is lost in rounding, so the tuner no longer sees its data.
	divergenceRatio = 1e16
)

// comparisonRun is one run of a comparison. Its memory serves many runs in turn.
type comparisonRun struct {
	experiment *Experiment
	number     int // from 1
	source     rand.PCG
	entries    []entry

	k      int    // the sample in progress
	active string // the name of the contender whose code is running, if any
}

// entry is one contender's part in a run.
type entry struct {
	Contender
	tuner    Tuner
	start    []float64 // the first estimate, θ₁
	size     float64   // the largest |y| or |φᵀθ₁| so far
	diverged bool

	// The squared errors at each sample. They are +Inf once the tuner has diverged.
	param, prediction []float64
}

func newComparisonRun(experiment *Experiment, contenders []Contender) *comparisonRun {
	r := &comparisonRun{experiment: experiment}
	for _, c := range contenders {
		r.entries = append(r.entries, entry{
			Contender:  c,
			param:      make([]float64, experiment.Steps),
			prediction: make([]float64, experiment.Steps),
		})
	}
	return r
}

// execute makes the run. An error or a panic is returned with the place where it arose.
func (r *comparisonRun) execute(ctx context.Context) error {
	r.k = 1
	_, err := catchPanic(func() (struct{}, error) {
		if r.number == 1 {
			return struct{}{}, r.feedBesideSpares(ctx)
		}
		return struct{}{}, r.feed(ctx)
	})
	switch {
	case err == nil || errors.Is(err, ctx.Err()):
		return err
	case r.active == "":
		return fmt.Errorf("run %d, sample %d: %w", r.number, r.k, err)
	default:
		return fmt.Errorf("%s: run %d, sample %d: %w", r.active, r.number, r.k, err)
	}
}

// feedBesideSpares is feed with a second, unused tuner from each factory. If its estimate
// moves, the factory's tuners share memory, and the runs would not be independent.
func (r *comparisonRun) feedBesideSpares(ctx context.Context) error {
	spares := make([]Tuner, len(r.entries))
	starts := make([][]float64, len(r.entries))
	for i, e := range r.entries {
		r.active = e.Name
		spare, err := e.newTuner(r.experiment.ThetaStar, false)
		if err != nil {
			return err
		}
		spares[i] = spare
		starts[i] = spare.Theta()
	}
	if err := r.feed(ctx); err != nil {
		return err
	}
	for i, e := range r.entries {
		r.active = e.Name
		if !slices.Equal(spares[i].Theta(), starts[i]) {
			return errors.New("two tuners share their estimate: New must make a fresh one")
		}
	}
	return nil
}

// feed draws the samples one by one, and gives each to every tuner.
func (r *comparisonRun) feed(ctx context.Context) error {
	const samplesPerCheck = 256 // between looks at the context
	s := newSampler(r.experiment, rand.New(&r.source))
	for k := 1; k <= r.experiment.Steps; k++ {
		if k%samplesPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		r.k = k
		r.active = ""
		if err := s.draw(k); err != nil {
			return err
		}
		for i := range r.entries {
			r.active = r.entries[i].Name
			if err := r.entries[i].step(k, s); err != nil {
				return err
			}
		}
	}
	return nil
}

// step gives sample k to the tuner, which it makes at k = 1, and records the errors.
func (e *entry) step(k int, s *sampler) error {
	if k == 1 {
		tuner, err := e.newTuner(s.thetaStar, s.experiment.StartAtThetaStar)
		if err != nil {
			return err
		}
		e.tuner = tuner
		e.start = tuner.Theta()
		e.size = 0
		e.diverged = false
	}
	e.param[k-1] = math.Inf(1)
	e.prediction[k-1] = math.Inf(1)
	if e.diverged {
		return nil
	}
	distance := floats.Distance(e.tuner.Theta(), s.thetaStar, 2)
	residual, err := e.tuner.Step(s.phi, s.y)
	// The sample is finite, so whatever is not comes from the tuner.
	overflowed := errors.Is(err, ErrOverflow) || errors.Is(err, ErrNotFinite)
	if err != nil && !overflowed {
		return err
	}
	e.size = max(e.size, math.Abs(s.y), math.Abs(floats.Dot(s.phi, e.start)))
	outputIsLost := e.size > 0 && math.Abs(residual) > divergenceRatio*e.size
	tooLarge := max(distance, math.Abs(residual)) > divergenceLimit
	e.diverged = overflowed || outputIsLost || tooLarge
	if !e.diverged {
		e.param[k-1] = distance * distance
		e.prediction[k-1] = residual * residual
	}
	return nil
}

// newTuner returns a checked tuner with as many parameters as θ*, and starts it there if asked.
func (c Contender) newTuner(thetaStar []float64, startThere bool) (Tuner, error) {
	plain, err := c.New(len(thetaStar))
	if err != nil {
		return nil, err
	}
	tuner, err := withChecks(plain)
	if err != nil {
		return nil, err
	}
	theta := tuner.Theta()
	if len(theta) != len(thetaStar) {
		return nil, lengthError("the tuner's θ", len(theta), len(thetaStar))
	}
	if !startThere {
		return tuner, nil
	}
	if adjustable, ok := plain.(Adjustable); ok {
		adjustable.Adjust(func(estimate []float64) { copy(estimate, thetaStar) })
	}
	if !slices.Equal(tuner.Theta(), thetaStar) {
		return nil, errors.New("StartAtThetaStar needs a tuner that starts at θ* or is Adjustable")
	}
	return tuner, nil
}

// sampler draws the samples of one run.
type sampler struct {
	experiment *Experiment
	rng        *rand.Rand
	sample     Sample // what Draw is given

	phi, thetaStar []float64
	y              float64
}

func newSampler(experiment *Experiment, rng *rand.Rand) *sampler {
	return &sampler{
		experiment: experiment,
		rng:        rng,
		phi:        make([]float64, len(experiment.ThetaStar)),
		thetaStar:  slices.Clone(experiment.ThetaStar),
	}
}

// draw sets φ, θ* and y for sample k. It draws the drift and the noise even where they are
// zero, so that experiments which differ only in their size use the same random numbers.
func (s *sampler) draw(k int) error {
	if k > 1 {
		for i := range s.thetaStar {
			s.thetaStar[i] += s.experiment.Drift * s.rng.NormFloat64()
		}
	}
	s.sample.K = k
	s.sample.Phi = s.phi
	s.sample.ThetaStar = s.thetaStar
	s.sample.PreviousY = s.y
	s.experiment.Draw(&s.sample, s.rng)

	if err := checkVector("φ", s.sample.Phi, len(s.phi)); err != nil {
		return err
	}
	if err := checkVector("θ*", s.sample.ThetaStar, len(s.thetaStar)); err != nil {
		return err
	}
	if !finite(s.sample.Disturbance) {
		return fmt.Errorf("the disturbance is %v: %w", s.sample.Disturbance, ErrNotFinite)
	}
	copy(s.phi, s.sample.Phi)
	copy(s.thetaStar, s.sample.ThetaStar)
	noise := s.experiment.Noise * s.rng.NormFloat64()
	s.y = floats.Dot(s.phi, s.thetaStar) + s.sample.Disturbance + noise
	if !finite(s.y) || math.Abs(s.y) > divergenceLimit {
		return fmt.Errorf("%w: y is %g, so the experiment itself diverges", ErrOverflow, s.y)
	}
	return nil
}
