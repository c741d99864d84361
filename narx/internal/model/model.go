// Package model holds the equations of a NARX model, checks them and prints them.
package model

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/term"
)

// OutputLag returns the longest lag of an output.
func (m *Model) OutputLag() int {
	lag := 0
	for _, v := range Vars(m.Equations) {
		if !v.Input {
			lag = max(lag, v.Lag)
		}
	}
	return lag
}

// Model is an equation for each output. narx.Model says when it is valid.
type Model struct {
	Inputs, Outputs []string   // the channels' names
	Equations       []Equation // one an output
	SampleTime      float64    // in seconds; 0 if unknown
}

// Equation gives one output as Σ Theta[i]·Terms[i]. narx.Equation documents the fields.
type Equation struct {
	Terms  []term.Term
	Theta  []float64
	Limits *Limits
	Noise  []float64
}

// New returns the model of copies of the equations. It fails if that is not valid.
func New(equations ...Equation) (*Model, error) {
	inputs := 0
	for _, v := range Vars(equations) {
		if v.Input && v.Channel < term.MaxTerms { // compile refuses any higher channel
			inputs = max(inputs, v.Channel+1)
		}
	}
	m := &Model{
		Inputs:  dataset.ChannelNames(nil, "u", inputs),
		Outputs: dataset.ChannelNames(nil, "y", len(equations)),
	}
	for _, e := range equations {
		m.Equations = append(m.Equations, Equation{
			Terms:  slices.Clone(e.Terms),
			Theta:  slices.Clone(e.Theta),
			Limits: e.Limits.Clone(),
			Noise:  slices.Clone(e.Noise),
		})
	}
	if _, err := m.Compile(); err != nil {
		return nil, err
	}
	return m, nil
}

// Vars returns every use of a lagged signal in the equations.
func Vars(equations []Equation) []term.Var {
	var vars []term.Var
	for _, e := range equations {
		for _, t := range e.Terms {
			for _, f := range t.Factors {
				vars = append(vars, f.Args...)
			}
		}
	}
	return vars
}

// checkShape fails unless m has an equation for each output and a parameter for each
// term.
func (m *Model) checkShape() error {
	if m == nil {
		return errors.New("the model is nil")
	}
	if len(m.Equations) == 0 || len(m.Equations) != len(m.Outputs) {
		return fmt.Errorf("%w: the model has %d equations for %d outputs",
			ht.ErrLength, len(m.Equations), len(m.Outputs))
	}
	for output, e := range m.Equations {
		if len(e.Terms) != len(e.Theta) {
			return fmt.Errorf("%w: %s has %d parameters for %d terms",
				ht.ErrLength, m.Outputs[output], len(e.Theta), len(e.Terms))
		}
	}
	return nil
}

// Compile checks that the model is valid and returns the program of all its terms,
// equation after equation.
func (m *Model) Compile() (*term.Program, error) {
	if err := m.checkShape(); err != nil {
		return nil, err
	}
	if !series.Finite(m.SampleTime) || m.SampleTime < 0 {
		return nil, fmt.Errorf("the sample time is %v: want seconds, or 0 if it is unknown",
			m.SampleTime)
	}
	var terms []term.Term
	for output, e := range m.Equations {
		name := m.Outputs[output]
		if i := series.FirstNotFinite(e.Theta); i >= 0 {
			return nil, fmt.Errorf("parameter %d of %s is %v: %w",
				i, name, e.Theta[i], ht.ErrNotFinite)
		}
		if e.Limits != nil && !e.Limits.isRange() {
			return nil, fmt.Errorf("the limits of %s, %v and %v, are no range",
				name, e.Limits.Low, e.Limits.High)
		}
		if err := CheckNoiseModel(e.Noise); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		terms = append(terms, e.Terms...)
	}
	return term.Compile(terms, len(m.Inputs), len(m.Outputs))
}

// Lag returns the longest lag, or 0 for a nil model.
func (m *Model) Lag() int {
	if m == nil {
		return 0
	}
	lag := 0
	for _, v := range Vars(m.Equations) {
		lag = max(lag, v.Lag)
	}
	return lag
}

// TermCount returns the number of terms in all equations.
func (m *Model) TermCount() int {
	count := 0
	for _, e := range m.Equations {
		count += len(e.Terms)
	}
	return count
}

// WithSomeTerm returns the equation, or one that predicts 0 in place of an empty one.
func (e Equation) WithSomeTerm() Equation {
	if len(e.Terms) == 0 {
		e.Terms = []term.Term{term.Constant()}
		e.Theta = []float64{0}
	}
	return e
}

// Clone returns a copy of the model that shares no memory with it, without noise models.
func (m *Model) Clone() *Model {
	c := &Model{
		Inputs:     slices.Clone(m.Inputs),
		Outputs:    slices.Clone(m.Outputs),
		SampleTime: m.SampleTime,
	}
	for _, e := range m.Equations {
		c.Equations = append(c.Equations, Equation{
			Terms:  slices.Clone(e.Terms),
			Theta:  slices.Clone(e.Theta),
			Limits: e.Limits.Clone(),
		})
	}
	return c
}
