package narx

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/provenance"
	"github.com/hotune/hotune/narx/internal/movavg"
)

// Plant runs a model one sample at a time, so that each input can depend on the outputs
// so far. It starts from rest and needs constant memory. Make one with [NewPlant].
type Plant struct {
	simulator *simulator
	past      *Regressor // the inputs, and the outputs without measurement noise
	direct    bool       // some term holds an input at lag 0
	sample    int

	equationNoise, measurementNoise []noiseSource // one an output
	pastNoise                       [][]float64   // for each noise model, the latest first
	disturbance                     [][]float64   // coloured equation noise, aligned with past.y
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
// [Model.Generate] adds, which draws for the lags before the first sample too.
func newNoiseSources(deviation float64, seed uint64, purpose string, m *Model) []noiseSource {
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

// NewPlant returns a plant that follows a copy of the model. On the same inputs it gives
// what [Model.Generate] does, except that outputs after the first get other noise. It
// fails if the model is not valid, or if a noise level is negative or not finite.
func NewPlant(m *Model, noise Noise) (*Plant, error) {
	if m == nil {
		return nil, errors.New("there is no model")
	}
	s, err := m.simulator()
	if err != nil {
		return nil, err
	}
	var pastNoise [][]float64
	for i := range s.outputs {
		o := &s.outputs[i]
		o.limits = o.limits.clone()
		o.noise = slices.Clone(o.noise)
		pastNoise = append(pastNoise, make([]float64, len(o.noise)))
	}
	if err := noise.check(); err != nil {
		return nil, err
	}
	past, err := NewRegressor(s.terms, len(m.Inputs), len(m.Outputs))
	if err != nil {
		return nil, err
	}
	past.next = s.lag // the past is all zeros
	s.bind(past.u, past.y)
	p := &Plant{
		simulator:        s,
		past:             past,
		equationNoise:    newNoiseSources(noise.Equation, noise.Seed, "equation noise", m),
		measurementNoise: newNoiseSources(noise.Measurement, noise.Seed, "measurement noise", m),
		pastNoise:        pastNoise,
		disturbance:      zeros(len(m.Outputs), len(past.y[0])),
		measured:         make([]float64, len(m.Outputs)),
	}
	for _, v := range s.vars {
		p.direct = p.direct || v.Lag == 0
	}
	return p, nil
}

// checkMade fails on a nil or zero Plant.
func (p *Plant) checkMade() error {
	if p == nil || p.simulator == nil {
		return errors.New("the plant was not made by NewPlant")
	}
	return nil
}

// Step applies the inputs u[k] and returns the measured outputs y[k], in memory that the
// next call of Step or Output reuses. It fails, and changes nothing, if u has the wrong
// length, is not finite or is too large. It returns a [DivergenceError] if an output
// passes 10¹⁵⁰.
func (p *Plant) Step(u []float64) ([]float64, error) {
	if err := p.checkMade(); err != nil {
		return nil, err
	}
	if err := p.past.place("u", p.past.u, u); err != nil {
		return nil, err
	}
	if err := p.respond(); err != nil {
		return nil, err
	}
	p.past.accept()
	p.sample++
	for i := range p.measured {
		movavg.Remember(p.pastNoise[i], p.equationNoise[i].next)
		p.equationNoise[i].advance()
		p.measurementNoise[i].advance()
	}
	return p.measured, nil
}

// Output returns the y[k] that the next [Plant.Step] will, for a controller that
// measures y[k] before it chooses u[k]. It changes nothing, and shares Step's memory. It
// fails if a term has an input at lag 0, since y[k] then depends on u[k], and with a
// [DivergenceError] as Step does.
func (p *Plant) Output() ([]float64, error) {
	if err := p.checkMade(); err != nil {
		return nil, err
	}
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
	now := p.past.next
	for i, source := range p.equationNoise {
		carried := floats.Dot(p.simulator.outputs[i].noise, p.pastNoise[i])
		p.disturbance[i][now] = source.next + carried
	}
	err := p.simulator.run(p.past.y, p.disturbance, now, now+1)
	if divergence, ok := errors.AsType[*DivergenceError](err); ok {
		divergence.Sample = p.sample
	}
	if err != nil {
		return err
	}
	for i, source := range p.measurementNoise {
		p.measured[i] = p.past.y[i][now] + source.next
	}
	return nil
}

// SetTheta changes the parameters from the next step on. They are laid out one output's
// after another, as [Online.Theta] gives them, but without any noise model, which stays
// as it is. It fails, and changes nothing, if their number is wrong or one is not finite.
func (p *Plant) SetTheta(theta []float64) error {
	if err := p.checkMade(); err != nil {
		return err
	}
	s := p.simulator
	if len(theta) != len(s.weights) {
		return fmt.Errorf("%w: %d parameters for %d terms",
			ht.ErrLength, len(theta), len(s.weights))
	}
	for i, x := range theta {
		if !finite(x) {
			return fmt.Errorf("parameter %d is %v: %w", i, x, ht.ErrNotFinite)
		}
	}
	floats.MulTo(s.weights, theta, s.signs)
	return nil
}
