package narx

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/provenance"
)

// DivergenceError says where a simulation ran away: where an output stopped being
// finite, or passed a million times the largest measured one.
type DivergenceError struct {
	Sample int // from 0
	Output string
}

func (e *DivergenceError) Error() string {
	return fmt.Sprintf("the simulation of %s diverges at sample %d", e.Output, e.Sample)
}

// simulator runs a model forward.
type simulator struct {
	*program
	outputs []string
	ends    []int     // where each equation's terms end
	weights []float64 // θ times each term's sign
	clips   []*Limits
	runaway []float64 // the size at which each output has diverged
}

func (m *Model) simulator() (*simulator, error) {
	p, err := m.compile()
	if err != nil {
		return nil, err
	}
	s := &simulator{program: p, outputs: m.Outputs, runaway: slices.Repeat([]float64{hugeValue}, len(m.Outputs))}
	for _, e := range m.Equations {
		s.weights = append(s.weights, e.Theta...)
		s.ends, s.clips = append(s.ends, len(s.weights)), append(s.clips, e.Limits)
	}
	floats.Mul(s.weights, p.signs)
	return s, nil
}

// simulatorFor also checks that the experiments suit the model.
func (m *Model) simulatorFor(experiments ...Data) (*simulator, error) {
	s, err := m.simulator()
	if err != nil {
		return nil, err
	}
	if err := checkExperiments(experiments, false); err != nil {
		return nil, err
	}
	if d := experiments[0]; len(d.U) != len(m.Inputs) || len(d.Y) != len(m.Outputs) {
		return nil, fmt.Errorf("%w: the model has %d inputs and %d outputs, the data %d and %d", ht.ErrLength, len(m.Inputs), len(m.Outputs), len(d.U), len(d.Y))
	}
	if !slices.ContainsFunc(experiments, func(d Data) bool { return d.Len() > s.lag }) {
		return nil, fmt.Errorf("%w: the model starts from %d samples, and no longer stretch of data is given", ht.ErrLength, s.lag)
	}
	for output := range s.runaway {
		var size float64
		for _, d := range experiments {
			for _, y := range d.Y[output] {
				if y = math.Abs(y); y > size {
					size = y
				}
			}
		}
		if size > 0 {
			s.runaway[output] = min(hugeValue, 1e6*size)
		}
	}
	return s, nil
}

// run writes samples from … to−1 of y, adding any disturbance. The program must
// be bound, to y itself for a free run.
func (s *simulator) run(y, disturbance [][]float64, from, to int) error {
	for k := from; k < to; k++ {
		s.load(k)
		start := 0
		for output, end := range s.ends {
			var sum float64
			values, weights := s.values, s.weights[start:end]
			for i, slot := range s.slots[start:end] {
				sum += weights[i] * values[slot]
			}
			if disturbance != nil {
				sum += disturbance[output][k]
			}
			if clip := s.clips[output]; clip != nil {
				sum = min(max(sum, clip.Low), clip.High)
			}
			if !(math.Abs(sum) <= s.runaway[output]) {
				return &DivergenceError{k, s.outputs[output]}
			}
			y[output][k], start = sum, end
		}
	}
	return nil
}

// Simulate runs the model free: it takes the first [Model.Lag] outputs from the
// data and from then on only the inputs. It returns one slice an output, as long
// as the data, or a [DivergenceError].
func (m *Model) Simulate(d Data) ([][]float64, error) {
	s, err := m.simulatorFor(d)
	if err != nil {
		return nil, err
	}
	y := cloneChannels(d.Y)
	s.bind(d.U, y)
	if err := s.run(y, nil, s.lag, d.Len()); err != nil {
		return nil, err
	}
	return y, nil
}

// Predict returns each output as predicted from the measured outputs up to horizon
// samples before it; horizon 1 is one step ahead. The first [Model.Lag] are the
// measured ones.
func (m *Model) Predict(d Data, horizon int) ([][]float64, error) {
	if horizon < 1 {
		return nil, fmt.Errorf("the horizon is %d, want at least 1", horizon)
	}
	if horizon >= d.Len() {
		return m.Simulate(d)
	}
	s, err := m.simulatorFor(d)
	if err != nil {
		return nil, err
	}
	predicted, work := cloneChannels(d.Y), cloneChannels(d.Y)
	s.bind(d.U, work)
	for k := s.lag; k < d.Len(); k++ {
		from := max(s.lag, k-horizon+1)
		if err := s.run(work, nil, from, k+1); err != nil {
			return nil, err
		}
		for output, y := range work {
			predicted[output][k] = y[k]
			y[from] = d.Y[output][from] // the next run overwrites the rest
		}
	}
	return predicted, nil
}

// Noise is white Gaussian noise for [Model.Generate], as standard deviations. The
// zero value is none.
type Noise struct {
	Equation    float64 // enters the plant's equation, and so its future
	Measurement float64 // is added to the outputs afterwards
	Seed        uint64
}

// Generate runs the model as a plant, from rest, on one slice for each input. A
// model without inputs takes one slice too, which only sets the length.
func (m *Model) Generate(noise Noise, inputs ...[]float64) (Data, error) {
	s, err := m.simulator()
	if err != nil {
		return Data{}, err
	}
	if len(inputs) != max(1, len(m.Inputs)) {
		return Data{}, fmt.Errorf("%w: %d input signals for a model with %d", ht.ErrLength, len(inputs), len(m.Inputs))
	}
	if !(noise.Equation >= 0 && noise.Measurement >= 0 && finite(noise.Equation+noise.Measurement)) {
		return Data{}, fmt.Errorf("the noise levels %v and %v must be finite and not negative", noise.Equation, noise.Measurement)
	}
	d := Data{U: inputs[:len(m.Inputs)], Y: zeros(len(m.Outputs), len(inputs[0])), Inputs: m.Inputs, Outputs: m.Outputs}
	if err := d.check(false); err != nil {
		return Data{}, err
	}
	length := s.lag + d.Len()
	u, y, disturbance := zeros(len(d.U), length), zeros(len(d.Y), length), zeros(len(d.Y), length)
	for i, input := range d.U {
		copy(u[i][s.lag:], input)
	}
	addNoise(disturbance, noise.Equation, noise.Seed, "equation noise")
	s.bind(u, y)
	if err := s.run(y, disturbance, s.lag, length); err != nil {
		return Data{}, shifted(err, -s.lag)
	}
	addNoise(y, noise.Measurement, noise.Seed, "measurement noise")
	d.U, d.Y = u, y
	return d.Slice(s.lag, length), nil
}

func shifted(err error, samples int) error {
	if divergence, ok := errors.AsType[*DivergenceError](err); ok {
		divergence.Sample += samples
	}
	return err
}

func addNoise(channels [][]float64, deviation float64, seed uint64, purpose string) {
	if deviation == 0 {
		return
	}
	rng := provenance.Rand(seed, purpose)
	for _, c := range channels {
		for k := range c {
			c[k] += deviation * rng.NormFloat64()
		}
	}
}
