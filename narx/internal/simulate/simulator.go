// Package simulate runs a model forward: free or a few steps ahead on measured data, and as
// a plant that generates data.
package simulate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/order"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/term"
)

// DivergenceError says where an output passed its limit or stopped being finite.
type DivergenceError struct {
	Sample int // from 0
	Output string
}

// Error names the output and the sample.
func (e *DivergenceError) Error() string {
	return fmt.Sprintf("the simulation of %s diverges at sample %d", e.Output, e.Sample)
}

// Simulator runs a model forward. Its program holds the terms of all equations, one
// equation after another.
type Simulator struct {
	*term.Program
	Weights []float64 // for each term, θ times its sign
	Outputs []Output
}

// Output is what a simulator knows of one equation.
type Output struct {
	name            string
	From, To        int           // its terms are from … to−1
	Limits          *model.Limits // nil for none
	noise           []float64     // the noise model, which Run leaves to its caller
	divergenceLimit float64       // the size beyond which it has diverged
}

// New returns the model's simulator. It fails if the model is not valid.
func New(m *model.Model) (*Simulator, error) {
	p, err := m.Compile()
	if err != nil {
		return nil, err
	}
	s := &Simulator{Program: p, Outputs: make([]Output, len(m.Equations))}
	for output, e := range m.Equations {
		s.Outputs[output] = Output{
			name:            m.Outputs[output],
			From:            len(s.Weights),
			To:              len(s.Weights) + len(e.Theta),
			Limits:          e.Limits,
			noise:           e.Noise,
			divergenceLimit: series.Huge,
		}
		s.Weights = append(s.Weights, e.Theta...)
	}
	floats.Mul(s.Weights, p.Signs)
	return s, nil
}

// NewFor is [New], but also checks that the experiments suit the model and have no gaps. An
// output then counts as diverging at a million times its largest measured size.
func NewFor(m *model.Model, experiments ...dataset.Data) (*Simulator, error) {
	return NewChecked(m, experiments, false)
}

// NewChecked is [NewFor] with a choice of whether gaps are allowed.
func NewChecked(m *model.Model, experiments []dataset.Data, allowGaps bool) (*Simulator, error) {
	s, err := New(m)
	if err != nil {
		return nil, err
	}
	if err := dataset.CheckAll(experiments, allowGaps); err != nil {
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
	if dataset.Longest(experiments) <= s.Lag {
		return nil, fmt.Errorf("%w: the model starts from %d samples, and no longer stretch "+
			"of data is given", ht.ErrLength, s.Lag)
	}
	const divergenceFactor = 1e6
	for output := range s.Outputs {
		size := dataset.LargestOutput(experiments, output)
		if size > 0 {
			s.Outputs[output].divergenceLimit = min(series.Huge, divergenceFactor*size)
		}
	}
	return s, nil
}

// Run writes samples from … to−1 of y, adding any disturbance. The program must
// be bound, to y itself for a free run. It fails only with a [DivergenceError].
func (s *Simulator) Run(y, disturbance [][]float64, from, to int) error {
	for k := from; k < to; k++ {
		s.Load(k)
		for output := range s.Outputs {
			o := &s.Outputs[output]
			sum := s.weightedSum(o.From, o.To)
			if disturbance != nil {
				sum += disturbance[output][k]
			}
			if o.Limits != nil {
				sum = o.Limits.Clip(sum)
			}
			inBounds := math.Abs(sum) <= o.divergenceLimit // false for NaN
			if !inBounds {
				return &DivergenceError{Sample: k, Output: o.name}
			}
			y[output][k] = sum
		}
	}
	return nil
}

// weightedSum returns the sum of the loaded terms from … to−1, each times its θ.
func (s *Simulator) weightedSum(from, to int) float64 {
	values := s.Values
	weights := s.Weights[from:to]
	var sum float64
	for i, slot := range s.Slots[from:to] {
		sum += weights[i] * values[slot]
	}
	return sum
}
