package simulate

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/provenance"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/movavg"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/term"
)

// Plant runs a model one sample at a time, from rest, in constant memory.
type Plant struct {
	simulator *Simulator
	past      *term.Regressor // the inputs, and the outputs without measurement noise
	direct    bool            // some term holds an input at lag 0
	sample    int

	equationNoise, measurementNoise []noiseSource // one an output
	pastNoise                       [][]float64   // for each noise model, the latest first
	disturbance                     [][]float64   // coloured equation noise, aligned with past.Y
	measured                        []float64     // what Step and Output return
}

// noiseSource draws one sample ahead, so that looking at an output uses up nothing.
type noiseSource struct {
	rng       *rand.Rand // nil for no noise
	deviation float64
	next      float64
}

func (s *noiseSource) advance() {
	if s.rng != nil {
		s.next = s.deviation * s.rng.NormFloat64()
	}
}

// newNoiseSources returns a source for each output. The first yields what
// [Generate] adds, which draws for the lags before the first sample too.
func newNoiseSources(deviation float64, seed uint64, purpose string, m *model.Model) []noiseSource {
	sources := make([]noiseSource, len(m.Outputs))
	if deviation == 0 {
		return sources
	}
	for i := range sources {
		stream := purpose
		if i > 0 {
			stream = fmt.Sprint(purpose, " ", i)
		}
		sources[i] = noiseSource{rng: provenance.Rand(seed, stream), deviation: deviation}
		for range m.Lag() + 1 {
			sources[i].advance()
		}
	}
	return sources
}

// NewPlant returns a plant that follows a copy of the model.
func NewPlant(m *model.Model, noise Noise) (*Plant, error) {
	if m == nil {
		return nil, errors.New("there is no model")
	}
	s, err := New(m)
	if err != nil {
		return nil, err
	}
	var pastNoise [][]float64
	for i := range s.Outputs {
		o := &s.Outputs[i]
		o.Limits = o.Limits.Clone()
		o.noise = slices.Clone(o.noise)
		pastNoise = append(pastNoise, make([]float64, len(o.noise)))
	}
	if err := noise.check(); err != nil {
		return nil, err
	}
	past, err := term.NewRegressor(s.Terms, len(m.Inputs), len(m.Outputs))
	if err != nil {
		return nil, err
	}
	past.Next = s.Lag // the past is all zeros
	s.Bind(past.U, past.Y)
	p := &Plant{
		simulator:        s,
		past:             past,
		equationNoise:    newNoiseSources(noise.Equation, noise.Seed, "equation noise", m),
		measurementNoise: newNoiseSources(noise.Measurement, noise.Seed, "measurement noise", m),
		pastNoise:        pastNoise,
		disturbance:      series.Zeros(len(m.Outputs), len(past.Y[0])),
		measured:         make([]float64, len(m.Outputs)),
	}
	for _, v := range s.Vars {
		p.direct = p.direct || v.Lag == 0
	}
	return p, nil
}

// Step applies the inputs u[k] and returns the measured outputs y[k].
func (p *Plant) Step(u []float64) ([]float64, error) {
	if err := p.past.Store("u", p.past.U, u); err != nil {
		return nil, err
	}
	if err := p.respond(); err != nil {
		return nil, err
	}
	p.past.Advance()
	p.sample++
	for i := range p.measured {
		movavg.Remember(p.pastNoise[i], p.equationNoise[i].next)
		p.equationNoise[i].advance()
		p.measurementNoise[i].advance()
	}
	return p.measured, nil
}

// Output returns the y[k] that the next step will, and changes nothing.
func (p *Plant) Output() ([]float64, error) {
	if p.direct {
		return nil, errors.New("the output is not known before the input, " +
			"since a term has an input at lag 0")
	}
	if err := p.respond(); err != nil {
		return nil, err
	}
	return p.measured, nil
}

// respond works out the outputs of the present sample.
func (p *Plant) respond() error {
	now := p.past.Next
	for i, source := range p.equationNoise {
		carried := floats.Dot(p.simulator.Outputs[i].noise, p.pastNoise[i])
		p.disturbance[i][now] = source.next + carried
	}
	err := p.simulator.Run(p.past.Y, p.disturbance, now, now+1)
	if divergence, ok := errors.AsType[*DivergenceError](err); ok {
		divergence.Sample = p.sample
	}
	if err != nil {
		return err
	}
	for i, source := range p.measurementNoise {
		p.measured[i] = p.past.Y[i][now] + source.next
	}
	return nil
}

// SetTheta changes the parameters from the next step on.
func (p *Plant) SetTheta(theta []float64) error {
	s := p.simulator
	if len(theta) != len(s.Weights) {
		return fmt.Errorf("%w: %d parameters for %d terms",
			ht.ErrLength, len(theta), len(s.Weights))
	}
	for i, x := range theta {
		if !series.Finite(x) {
			return fmt.Errorf("parameter %d is %v: %w", i, x, ht.ErrNotFinite)
		}
	}
	floats.MulTo(s.Weights, theta, s.Signs)
	return nil
}
