package narx

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hotune/hotune/ht"
)

// Model is a plant with known parameters, or an estimate of one.
type Model struct {
	Inputs, Outputs []string   // the channels' names
	Equations       []Equation // one an output
}

// Equation gives one output as Σ Theta[i]·Terms[i].
type Equation struct {
	Terms []Term
	Theta []float64
	// Limits, if not nil, clip the sum, as an overflow or an end stop does. Poles
	// and frequency response describe the model between them.
	Limits *Limits
}

// Limits bound an output. Use ±math.MaxFloat64 for a side that is free.
type Limits struct {
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

func (l Limits) String() string {
	switch {
	case l.Low == -math.MaxFloat64:
		return fmt.Sprintf("at most %g", l.High)
	case l.High == math.MaxFloat64:
		return fmt.Sprintf("at least %g", l.Low)
	}
	return fmt.Sprintf("from %g to %g", l.Low, l.High)
}

// NewModel returns the model with one equation an output, default channel names,
// and as many inputs as the terms use.
func NewModel(equations ...Equation) (*Model, error) {
	inputs := 0
	for _, v := range varsOf(equations) {
		if v.Input && v.Channel < MaxTerms {
			inputs = max(inputs, v.Channel+1)
		}
	}
	m := (&Model{channelNames(nil, "u", inputs), channelNames(nil, "y", len(equations)), equations}).clone()
	if _, err := m.compile(); err != nil {
		return nil, err
	}
	return m, nil
}

// varsOf returns every use of a lagged signal in the equations.
func varsOf(equations []Equation) (vars []Var) {
	for _, e := range equations {
		for _, t := range e.Terms {
			for _, f := range t.factors {
				vars = append(vars, f.Args...)
			}
		}
	}
	return vars
}

func (m *Model) clone() *Model {
	c := &Model{slices.Clone(m.Inputs), slices.Clone(m.Outputs), nil}
	for _, e := range m.Equations {
		c.Equations = append(c.Equations, Equation{slices.Clone(e.Terms), slices.Clone(e.Theta), e.Limits})
	}
	return c
}

// compile checks the model and returns the program of all its terms, equation
// after equation.
func (m *Model) compile() (*program, error) {
	if len(m.Equations) == 0 || len(m.Equations) != len(m.Outputs) {
		return nil, fmt.Errorf("%w: the model has %d equations for %d outputs", ht.ErrLength, len(m.Equations), len(m.Outputs))
	}
	var terms []Term
	for i, e := range m.Equations {
		if len(e.Terms) != len(e.Theta) {
			return nil, fmt.Errorf("%w: %s has %d parameters for %d terms", ht.ErrLength, m.Outputs[i], len(e.Theta), len(e.Terms))
		}
		if j := slices.IndexFunc(e.Theta, func(x float64) bool { return !finite(x) }); j >= 0 {
			return nil, fmt.Errorf("parameter %d of %s is %v: %w", j, m.Outputs[i], e.Theta[j], ht.ErrNotFinite)
		}
		if l := e.Limits; l != nil && !(l.Low < l.High && finite(l.Low) && finite(l.High)) {
			return nil, fmt.Errorf("the limits of %s, %v and %v, are no range", m.Outputs[i], l.Low, l.High)
		}
		terms = append(terms, e.Terms...)
	}
	return compile(terms, len(m.Inputs), len(m.Outputs))
}

// Lag returns the longest lag: the number of samples that a simulation starts from.
func (m *Model) Lag() (lag int) {
	for _, v := range varsOf(m.Equations) {
		lag = max(lag, v.Lag)
	}
	return lag
}

// TermNames returns the names of one output's terms, in the model's channel names.
func (m *Model) TermNames(output int) []string {
	var names []string
	for _, t := range m.Equations[output].Terms {
		names = append(names, t.name(m.Inputs, m.Outputs))
	}
	return names
}

// Table returns a header and a row a term, for viz.TableOf.
func (m *Model) Table() [][]string {
	rows := [][]string{{"output", "term", "θ"}}
	for output, e := range m.Equations {
		for i, name := range m.TermNames(output) {
			rows = append(rows, []string{m.Outputs[output], name, fmt.Sprintf("%.6g", e.Theta[i])})
		}
		if e.Limits != nil {
			rows = append(rows, []string{m.Outputs[output], "clipped to", e.Limits.String()})
		}
	}
	return rows
}

// String sets out each equation with one term a line.
func (m *Model) String() string {
	var lines []string
	for output, e := range m.Equations {
		lines = append(lines, m.Outputs[output]+"[k] =")
		for i, name := range m.TermNames(output) {
			lines = append(lines, fmt.Sprintf("  %+14.6g  * %s", e.Theta[i], name))
		}
		if e.Limits != nil {
			lines = append(lines, "  clipped to "+e.Limits.String())
		}
	}
	return strings.Join(lines, "\n")
}

func (m *Model) size() (terms int) {
	for _, e := range m.Equations {
		terms += len(e.Terms)
	}
	return terms
}
