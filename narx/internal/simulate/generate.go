package simulate

import (
	"errors"
	"fmt"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/provenance"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/movavg"
	"github.com/hotune/hotune/narx/internal/series"
)

// Noise is white Gaussian noise. narx.Noise documents the fields.
type Noise struct {
	Equation    float64
	Measurement float64
	Seed        uint64
}

func (n Noise) check() error {
	if n.Equation < 0 || n.Measurement < 0 || !series.Finite(n.Equation+n.Measurement) {
		return fmt.Errorf("the noise levels %v and %v must be finite and not negative",
			n.Equation, n.Measurement)
	}
	return nil
}

// Generate runs the model from rest on the inputs, and adds the noise.
func Generate(m *model.Model, noise Noise, inputs ...[]float64) (dataset.Data, error) {
	s, err := New(m)
	if err != nil {
		return dataset.Data{}, err
	}
	if len(inputs) != max(1, len(m.Inputs)) {
		return dataset.Data{}, fmt.Errorf("%w: %d input signals for a model with %d",
			ht.ErrLength, len(inputs), len(m.Inputs))
	}
	if err := noise.check(); err != nil {
		return dataset.Data{}, err
	}
	given := dataset.Data{
		U:          inputs[:len(m.Inputs)],
		Y:          series.Zeros(len(m.Outputs), len(inputs[0])),
		Inputs:     m.Inputs,
		Outputs:    m.Outputs,
		SampleTime: m.SampleTime,
	}
	if err := given.Check(false); err != nil {
		return dataset.Data{}, err
	}

	// The run starts with as many samples of rest as the lags need.
	rest := s.Lag
	length := rest + given.Len()
	run := given
	run.U = series.Zeros(len(m.Inputs), length)
	run.Y = series.Zeros(len(m.Outputs), length)
	for i, input := range given.U {
		copy(run.U[i][rest:], input)
	}
	disturbance := series.Zeros(len(m.Outputs), length)
	addNoise(disturbance, noise.Equation, noise.Seed, "equation noise")
	for output, e := range m.Equations {
		movavg.Colour(e.Noise, disturbance[output][rest:])
	}

	s.Bind(run.U, run.Y)
	if err := s.Run(run.Y, disturbance, rest, length); err != nil {
		if divergence, ok := errors.AsType[*DivergenceError](err); ok {
			divergence.Sample -= rest
		}
		return dataset.Data{}, err
	}
	addNoise(run.Y, noise.Measurement, noise.Seed, "measurement noise")

	result := run.Slice(rest, length)
	if err := result.Check(false); err != nil {
		return dataset.Data{}, fmt.Errorf("the measurement noise is too large: %w", err)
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
