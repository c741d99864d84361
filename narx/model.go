package narx

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hotune/hotune/ht"
)

// Model is a plant with known parameters, or an estimate of one.
//
// A model is valid if it has an equation for each output, a finite parameter for each
// term, limits that are a range, a sample time that is finite and not negative, terms
// that use only its channels, at lags up to [MaxLag], and noise models as [Equation] says.
// Every method that returns an error fails on a model that is not valid.
type Model struct {
	Inputs, Outputs []string   // the channels' names
	Equations       []Equation // one an output
	SampleTime      float64    // in seconds; 0 if unknown
}

// Equation gives one output as Σ Theta[i]·Terms[i].
type Equation struct {
	Terms []Term
	Theta []float64
	// Limits, if not nil, clip the sum, as an overflow or an end stop does. Poles
	// and frequency response describe the model between them.
	Limits *Limits
	// Noise, if not empty, is the noise model c₁ … cₙ. It adds e[k] + c₁·e[k−1] + … + cₙ·e[k−n]
	// to the sum, where e is white noise. Predictions use it, and free runs, poles and
	// responses do not. It has at most 100 elements, and the roots of zⁿ + c₁·zⁿ⁻¹ + … + cₙ
	// lie inside the unit circle.
	Noise []float64
}

// Limits bound an output. Use ±math.MaxFloat64 for a side that is free.
type Limits struct {
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// String describes the range in words, such as "at most 10".
func (l Limits) String() string {
	switch {
	case l.Low == -math.MaxFloat64:
		return fmt.Sprintf("at most %g", l.High)
	case l.High == math.MaxFloat64:
		return fmt.Sprintf("at least %g", l.Low)
	}
	return fmt.Sprintf("from %g to %g", l.Low, l.High)
}

// asRange is String, in words that can follow "clipped to".
func (l Limits) asRange() string {
	return strings.Replace(l.String(), "from ", "the range ", 1)
}

func (l Limits) clip(x float64) float64 { return min(max(x, l.Low), l.High) }

func (l Limits) isRange() bool { return finite(l.Low) && finite(l.High) && l.Low < l.High }

// clone returns a copy of the limits, or nil for none.
func (l *Limits) clone() *Limits {
	if l == nil {
		return nil
	}
	return &Limits{Low: l.Low, High: l.High}
}

// NewModel returns the model with a copy of each equation, one an output, default
// channel names, and as many inputs as the terms use. It fails if that model is not
// valid.
func NewModel(equations ...Equation) (*Model, error) {
	inputs := 0
	for _, v := range varsOf(equations) {
		if v.Input && v.Channel < MaxTerms { // compile refuses any higher channel
			inputs = max(inputs, v.Channel+1)
		}
	}
	m := &Model{
		Inputs:  channelNames(nil, "u", inputs),
		Outputs: channelNames(nil, "y", len(equations)),
	}
	for _, e := range equations {
		m.Equations = append(m.Equations, Equation{
			Terms:  slices.Clone(e.Terms),
			Theta:  slices.Clone(e.Theta),
			Limits: e.Limits.clone(),
			Noise:  slices.Clone(e.Noise),
		})
	}
	if _, err := m.compile(); err != nil {
		return nil, err
	}
	return m, nil
}

// varsOf returns every use of a lagged signal in the equations.
func varsOf(equations []Equation) []Var {
	var vars []Var
	for _, e := range equations {
		for _, t := range e.Terms {
			for _, f := range t.factors {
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

// compile checks that the model is valid and returns the program of all its terms,
// equation after equation.
func (m *Model) compile() (*program, error) {
	if err := m.checkShape(); err != nil {
		return nil, err
	}
	if !finite(m.SampleTime) || m.SampleTime < 0 {
		return nil, fmt.Errorf("the sample time is %v: want seconds, or 0 if it is unknown",
			m.SampleTime)
	}
	var terms []Term
	for output, e := range m.Equations {
		name := m.Outputs[output]
		if i := firstNotFinite(e.Theta); i >= 0 {
			return nil, fmt.Errorf("parameter %d of %s is %v: %w",
				i, name, e.Theta[i], ht.ErrNotFinite)
		}
		if e.Limits != nil && !e.Limits.isRange() {
			return nil, fmt.Errorf("the limits of %s, %v and %v, are no range",
				name, e.Limits.Low, e.Limits.High)
		}
		if err := checkNoiseModel(e.Noise); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		terms = append(terms, e.Terms...)
	}
	return compile(terms, len(m.Inputs), len(m.Outputs))
}

// Lag returns the longest lag: the number of samples that a simulation starts from.
// It is 0 for a nil model.
func (m *Model) Lag() int {
	if m == nil {
		return 0
	}
	lag := 0
	for _, v := range varsOf(m.Equations) {
		lag = max(lag, v.Lag)
	}
	return lag
}

// termCount returns the number of terms in all equations.
func (m *Model) termCount() int {
	count := 0
	for _, e := range m.Equations {
		count += len(e.Terms)
	}
	return count
}

// TermNames returns the names of one output's terms, in the model's channel names, and
// then those of any noise model's past errors. It returns nil if the model has no such output.
func (m *Model) TermNames(output int) []string {
	if m == nil || output < 0 || output >= len(m.Equations) {
		return nil
	}
	var names []string
	for _, t := range m.Equations[output].Terms {
		names = append(names, t.name(m.Inputs, m.Outputs))
	}
	for i := range m.Equations[output].Noise {
		names = append(names, m.errorName(output, i+1))
	}
	return names
}

// Table returns a header and a row a term, for viz.TableOf. If the model's outputs,
// terms and parameters do not pair up, its one row says so.
func (m *Model) Table() [][]string {
	rows := [][]string{{"output", "term", "θ"}}
	if err := m.checkShape(); err != nil {
		return append(rows, []string{"", "not valid: " + err.Error(), ""})
	}
	for output, e := range m.Equations {
		name := m.Outputs[output]
		parameters := e.parameters()
		for i, term := range m.TermNames(output) {
			rows = append(rows, []string{name, term, fmt.Sprintf("%.6g", parameters[i])})
		}
		if e.Limits != nil {
			rows = append(rows, []string{name, "clipped to", e.Limits.String()})
		}
	}
	return rows
}

// String sets out each equation as one would write it, with one term a line. The minus
// sign of a term such as −y[k−1] goes into its coefficient, so θ = −0.8 prints as
// "0.8 * y[k-1]". [Model.Table] gives θ itself.
//
// If the model's outputs, terms and parameters do not pair up, String says so instead.
func (m *Model) String() string {
	if err := m.checkShape(); err != nil {
		return "not valid: " + err.Error()
	}
	var lines []string
	for output := range m.Equations {
		lines = append(lines, m.equationLines(output)...)
	}
	return strings.Join(lines, "\n")
}

// equationLines writes one output's equation, with each later sign below the "=".
func (m *Model) equationLines(output int) []string {
	e := m.Equations[output]
	left := m.Outputs[output] + "[k] "
	indent := strings.Repeat(" ", utf8.RuneCountInString(left))
	lines := []string{left + "= 0"}
	for i, term := range e.Terms {
		coefficient := term.sign() * e.Theta[i]
		summand := fmt.Sprintf("%.6g", math.Abs(coefficient))
		if !term.isConstant() {
			summand += " * " + term.unsignedName(m.Inputs, m.Outputs)
		}
		switch {
		case i == 0 && coefficient < 0:
			lines[0] = left + "= -" + summand
		case i == 0:
			lines[0] = left + "= " + summand
		case coefficient < 0:
			lines = append(lines, indent+"- "+summand)
		default:
			lines = append(lines, indent+"+ "+summand)
		}
	}
	if len(e.Noise) > 0 {
		lines = append(lines, indent+"+ "+m.errorName(output, 0))
	}
	for i, c := range e.Noise {
		sign := "+"
		if c < 0 {
			sign = "-"
		}
		summand := fmt.Sprintf("%s %.6g * %s", sign, math.Abs(c), m.errorName(output, i+1))
		lines = append(lines, indent+summand)
	}
	if e.Limits != nil {
		lines = append(lines, indent+"clipped to "+e.Limits.asRange())
	}
	return lines
}
