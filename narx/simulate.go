package narx

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/order"
)

// DivergenceError says where a simulation ran away: where an output stopped being
// finite, or passed a million times the largest measured one.
type DivergenceError struct {
	Sample int // from 0
	Output string
}

// Error names the output and the sample.
func (e *DivergenceError) Error() string {
	return fmt.Sprintf("the simulation of %s diverges at sample %d", e.Output, e.Sample)
}

// Simulate runs the model free: it takes the first [Model.Lag] outputs from the
// data and from then on only the inputs, so a noise model plays no part. It returns one
// slice an output, as long as the data. Inputs or outputs that have the model's names in
// another order are matched by name, and the result is in the data's order.
//
// It fails with a [DivergenceError] if the run diverges. It fails too if the data has
// a gap or is otherwise faulty, has other numbers of channels than the model, or is no
// longer than the lag.
func (m *Model) Simulate(d Data) ([][]float64, error) {
	return m.Predict(d, math.MaxInt)
}

// Predict returns each output as predicted from the measured outputs up to horizon
// samples before it; horizon 1 is one step ahead. The first [Model.Lag] are the
// measured ones. A noise model adds what it expects from the one-step errors so far,
// as a Kalman filter would that knows none before the data.
//
// Predict fails where [Model.Simulate] does, and if horizon is below 1.
func (m *Model) Predict(d Data, horizon int) ([][]float64, error) {
	if horizon < 1 {
		return nil, fmt.Errorf("the horizon is %d, want at least 1", horizon)
	}
	d, back := m.inOwnOrder(d)
	s, err := m.simulatorFor(d)
	if err != nil {
		return nil, err
	}
	predicted, err := s.predict(d, horizon)
	if err != nil {
		return nil, err
	}
	return order.Apply(back, predicted), nil
}

// inOwnOrder returns the data with its channels matched to the model's by name, and the
// order that takes the outputs back.
func (m *Model) inOwnOrder(d Data) (Data, []int) {
	if m == nil {
		return d, nil // making its simulator fails
	}
	if len(d.Inputs) == len(d.U) {
		inputs := order.Matching(m.Inputs, d.Inputs)
		d.U = order.Apply(inputs, d.U)
		d.Inputs = order.Apply(inputs, d.Inputs)
	}
	if len(d.Outputs) != len(d.Y) {
		return d, nil
	}
	back := order.Matching(d.Outputs, m.Outputs)
	outputs := order.Matching(m.Outputs, d.Outputs)
	d.Y = order.Apply(outputs, d.Y)
	d.Outputs = order.Apply(outputs, d.Outputs)
	return d, back
}

// predict takes data without gaps. It fails only with a [DivergenceError].
func (s *simulator) predict(d Data, horizon int) ([][]float64, error) {
	predicted := cloneChannels(d.Y)
	if horizon >= d.Len() {
		s.bind(d.U, predicted)
		return predicted, s.run(predicted, nil, s.lag, d.Len())
	}
	// Each prediction is the end of a short free run in work, which holds the measured
	// outputs up to where that run starts.
	work := cloneChannels(d.Y)
	s.bind(d.U, work)
	p := s.noisePredictor(d.Len())
	for k := s.lag; k < d.Len(); k++ {
		from := max(s.lag, k-horizon+1)
		if err := p.predictFrom(work, from, k+1); err != nil {
			return nil, err
		}
		for output, y := range work {
			predicted[output][k] = y[k]
			p.correct(work, output, from, d.Y[output][from]) // the next run overwrites the rest
		}
	}
	return predicted, nil
}

// simulator runs a model forward. Its program holds the terms of all equations, one
// equation after another.
type simulator struct {
	*program
	weights []float64 // for each term, θ times its sign
	outputs []simulatedOutput
}

// simulatedOutput is what a simulator knows of one equation.
type simulatedOutput struct {
	name     string
	from, to int       // its terms are from … to−1
	limits   *Limits   // nil for none
	noise    []float64 // the noise model, which run leaves to its caller
	runaway  float64   // the size beyond which it has diverged
}

// simulator fails if the model is not valid.
func (m *Model) simulator() (*simulator, error) {
	p, err := m.compile()
	if err != nil {
		return nil, err
	}
	s := &simulator{program: p, outputs: make([]simulatedOutput, len(m.Equations))}
	for output, e := range m.Equations {
		s.outputs[output] = simulatedOutput{
			name:    m.Outputs[output],
			from:    len(s.weights),
			to:      len(s.weights) + len(e.Theta),
			limits:  e.Limits,
			noise:   e.Noise,
			runaway: hugeValue,
		}
		s.weights = append(s.weights, e.Theta...)
	}
	floats.Mul(s.weights, p.signs)
	return s, nil
}

// simulatorFor also checks that the experiments suit the model, and judges divergence
// by the size of their outputs.
func (m *Model) simulatorFor(experiments ...Data) (*simulator, error) {
	return m.checkedSimulator(experiments, false)
}

// checkedSimulator is [Model.simulatorFor] with a choice of whether gaps are allowed.
func (m *Model) checkedSimulator(experiments []Data, allowGaps bool) (*simulator, error) {
	s, err := m.simulator()
	if err != nil {
		return nil, err
	}
	if err := checkExperiments(experiments, allowGaps); err != nil {
		return nil, err
	}
	first := experiments[0]
	if len(first.U) != len(m.Inputs) || len(first.Y) != len(m.Outputs) {
		return nil, fmt.Errorf("%w: the model has %d inputs and %d outputs, the data %d and %d",
			ht.ErrLength, len(m.Inputs), len(m.Outputs), len(first.U), len(first.Y))
	}
	if order.Matching(m.Inputs, first.Inputs) != nil ||
		order.Matching(m.Outputs, first.Outputs) != nil {
		return nil, fmt.Errorf("the model's channels are %q and %q, the data's %q and %q; "+
			"put them in the same order", m.Inputs, m.Outputs, first.Inputs, first.Outputs)
	}
	if longest(experiments) <= s.lag {
		return nil, fmt.Errorf("%w: the model starts from %d samples, and no longer stretch "+
			"of data is given", ht.ErrLength, s.lag)
	}
	const runawayFactor = 1e6
	for output := range s.outputs {
		size := largestOutput(experiments, output)
		if size > 0 {
			s.outputs[output].runaway = min(hugeValue, runawayFactor*size)
		}
	}
	return s, nil
}

// largestOutput returns the largest absolute value of one output.
func largestOutput(experiments []Data, output int) float64 {
	var largest float64
	for _, d := range experiments {
		for _, y := range d.Y[output] {
			size := math.Abs(y)
			if size > largest {
				largest = size
			}
		}
	}
	return largest
}

// run writes samples from … to−1 of y, adding any disturbance. The program must
// be bound, to y itself for a free run. It fails only with a [DivergenceError].
func (s *simulator) run(y, disturbance [][]float64, from, to int) error {
	for k := from; k < to; k++ {
		s.load(k)
		for output := range s.outputs {
			o := &s.outputs[output]
			sum := s.weightedSum(o.from, o.to)
			if disturbance != nil {
				sum += disturbance[output][k]
			}
			if o.limits != nil {
				sum = o.limits.clip(sum)
			}
			inBounds := math.Abs(sum) <= o.runaway // false for NaN
			if !inBounds {
				return &DivergenceError{Sample: k, Output: o.name}
			}
			y[output][k] = sum
		}
	}
	return nil
}

// weightedSum returns the sum of the loaded terms from … to−1, each times its θ.
func (s *simulator) weightedSum(from, to int) float64 {
	values := s.values
	weights := s.weights[from:to]
	var sum float64
	for i, slot := range s.slots[from:to] {
		sum += weights[i] * values[slot]
	}
	return sum
}
