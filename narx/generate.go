package narx

import (
	"errors"
	"fmt"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/provenance"
	"github.com/hotune/hotune/narx/internal/movavg"
)

// Noise is white Gaussian noise for [Model.Generate], as standard deviations. The
// zero value is none.
type Noise struct {
	Equation    float64 // enters the plant's equation, through any noise model, and so its future
	Measurement float64 // is added to the outputs afterwards
	Seed        uint64
}

func (n Noise) check() error {
	if n.Equation < 0 || n.Measurement < 0 || !finite(n.Equation+n.Measurement) {
		return fmt.Errorf("the noise levels %v and %v must be finite and not negative",
			n.Equation, n.Measurement)
	}
	return nil
}

// Generate runs the model as a plant, from rest, on one slice for each input. A
// model without inputs takes one slice too, which only sets the length. The result
// shares no memory with the model or the inputs.
//
// It fails with a [DivergenceError] if an output passes 10¹⁵⁰. It fails too unless
// the inputs are finite, equally long and as many as the model's, and the noise levels
// finite and not negative.
func (m *Model) Generate(noise Noise, inputs ...[]float64) (Data, error) {
	s, err := m.simulator()
	if err != nil {
		return Data{}, err
	}
	if len(inputs) != max(1, len(m.Inputs)) {
		return Data{}, fmt.Errorf("%w: %d input signals for a model with %d",
			ht.ErrLength, len(inputs), len(m.Inputs))
	}
	if err := noise.check(); err != nil {
		return Data{}, err
	}
	given := Data{
		U:       inputs[:len(m.Inputs)],
		Y:       zeros(len(m.Outputs), len(inputs[0])),
		Inputs:  m.Inputs,
		Outputs: m.Outputs,
	}
	if err := given.check(false); err != nil {
		return Data{}, err
	}

	// The run starts with as many samples of rest as the lags need.
	rest := s.lag
	length := rest + given.Len()
	run := given
	run.U = zeros(len(m.Inputs), length)
	run.Y = zeros(len(m.Outputs), length)
	for i, input := range given.U {
		copy(run.U[i][rest:], input)
	}
	disturbance := zeros(len(m.Outputs), length)
	addNoise(disturbance, noise.Equation, noise.Seed, "equation noise")
	for output, e := range m.Equations {
		movavg.Colour(e.Noise, disturbance[output][rest:])
	}

	s.bind(run.U, run.Y)
	if err := s.run(run.Y, disturbance, rest, length); err != nil {
		if divergence, ok := errors.AsType[*DivergenceError](err); ok {
			divergence.Sample -= rest
		}
		return Data{}, err
	}
	addNoise(run.Y, noise.Measurement, noise.Seed, "measurement noise")

	result := run.Slice(rest, length)
	if err := result.check(false); err != nil {
		return Data{}, fmt.Errorf("the measurement noise is too large: %w", err)
	}
	return result, nil
}

// addNoise adds Gaussian noise to the channels. Each purpose draws from a stream of
// its own.
func addNoise(channels [][]float64, deviation float64, seed uint64, purpose string) {
	if deviation == 0 {
		return
	}
	rng := provenance.Rand(seed, purpose)
	for _, channel := range channels {
		for k := range channel {
			channel[k] += deviation * rng.NormFloat64()
		}
	}
}
