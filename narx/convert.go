package narx

import (
	"errors"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/simulate"
	"github.com/hotune/hotune/narx/internal/term"
)

// The work of this package is done in the packages below narx/internal. They cannot import
// narx, and go doc shows no fields or methods of an alias, so each public type has a
// counterpart there. An unwrap method converts to that counterpart, and a wrap function
// converts back. Samples and parameters are shared, not copied.

// convertAll converts each element. A nil slice stays nil.
func convertAll[From, To any](elements []From, convert func(From) To) []To {
	if elements == nil {
		return nil
	}
	converted := make([]To, len(elements))
	for i, element := range elements {
		converted[i] = convert(element)
	}
	return converted
}

func (v Var) unwrap() term.Var { return term.Var(v) }

func (t Term) unwrap() term.Term { return t.inner }

func unwrapTerms(terms []Term) []term.Term { return convertAll(terms, Term.unwrap) }

func wrapTerm(t term.Term) Term { return Term{inner: t} }

func (d Data) unwrap() dataset.Data { return dataset.Data(d) }

func unwrapData(experiments []Data) []dataset.Data { return convertAll(experiments, Data.unwrap) }

func wrapData(d dataset.Data) Data { return Data(d) }

func (e Equation) unwrap() model.Equation {
	return model.Equation{
		Terms:  unwrapTerms(e.Terms),
		Theta:  e.Theta,
		Limits: (*model.Limits)(e.Limits),
		Noise:  e.Noise,
	}
}

func wrapEquation(e model.Equation) Equation {
	return Equation{
		Terms:  convertAll(e.Terms, wrapTerm),
		Theta:  e.Theta,
		Limits: (*Limits)(e.Limits),
		Noise:  e.Noise,
	}
}

func (m *Model) unwrap() *model.Model {
	if m == nil {
		return nil
	}
	return &model.Model{
		Inputs:     m.Inputs,
		Outputs:    m.Outputs,
		Equations:  convertAll(m.Equations, Equation.unwrap),
		SampleTime: m.SampleTime,
	}
}

func wrapModel(m *model.Model) *Model {
	if m == nil {
		return nil
	}
	return &Model{
		Inputs:     m.Inputs,
		Outputs:    m.Outputs,
		Equations:  convertAll(m.Equations, wrapEquation),
		SampleTime: m.SampleTime,
	}
}

// wrapDivergence converts a simulation's divergence, and returns any other error as it is.
func wrapDivergence(err error) error {
	if divergence, ok := errors.AsType[*simulate.DivergenceError](err); ok {
		return (*DivergenceError)(divergence)
	}
	return err
}
