package narx

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hotune/hotune/internal/store"
)

var modelHeader = store.Header{Format: "hotune-model", Version: 2}

type modelFile struct {
	store.Header
	Inputs    []string       `json:"inputs" store:"optional"`
	Outputs   []string       `json:"outputs"`
	Equations []equationFile `json:"equations"`
	// A release that passes over the sample time still simulates rightly, so the key
	// needs no new version.
	SampleTime float64 `json:"sample_time,omitempty"`
}

type equationFile struct {
	Terms  []termFile  `json:"terms"`
	Theta  []float64   `json:"theta"`
	Limits *limitsFile `json:"limits,omitempty"`
	Noise  []float64   `json:"noise,omitempty"`
}

// limitsFile holds pointers, so that a side that is left out differs from 0.
type limitsFile struct {
	Low  *float64 `json:"low,omitempty"`
	High *float64 `json:"high,omitempty"`
}

type termFile struct {
	Name    string   `json:"name" store:"optional"` // for people; the factors define the term
	Factors []factor `json:"factors,omitempty"`
}

// Save writes the model to a file, whole or not at all. Of a [Custom] term it
// stores the name and the signals. It fails where [Model.MarshalJSON] does.
func (m *Model) Save(path string) error {
	file, err := m.encode()
	if err != nil {
		return fmt.Errorf("write %s: %w", path, err)
	}
	return store.Save(path, file)
}

// Load reads a model file. Pass any [Custom] terms that it uses, which are matched
// by name.
//
// Load fails, and names the place, if a key is missing, misspelt or repeated, if a
// value is of the wrong type, or if the model is not valid. What is only suspect,
// such as a term whose name disagrees with its factors, draws a warning on standard
// error.
func Load(path string, custom ...Term) (*Model, error) {
	return store.Load(path, func(data []byte) (*Model, error) {
		return decodeModel(store.Source(path), data, custom)
	})
}

// MarshalJSON returns the model in its stored format. It fails if the model is not
// valid, or if two different [Custom] functions share a name.
func (m Model) MarshalJSON() ([]byte, error) {
	file, err := m.encode()
	if err != nil {
		return nil, err
	}
	return json.Marshal(file)
}

// UnmarshalJSON reads the stored format as [Load] does, and leaves m as it was if it
// fails. A model with [Custom] terms needs [Load].
func (m *Model) UnmarshalJSON(data []byte) error {
	decoded, err := decodeModel("", data, nil)
	if err != nil {
		return err
	}
	*m = *decoded
	return nil
}

func (m *Model) encode() (*modelFile, error) {
	p, err := m.compile()
	if err != nil {
		return nil, fmt.Errorf("the model is not valid: %w", err)
	}
	if err := checkCustomNames(p.terms); err != nil {
		return nil, err
	}
	file := &modelFile{
		Header:     modelHeader,
		Inputs:     m.Inputs,
		Outputs:    m.Outputs,
		SampleTime: m.SampleTime,
	}
	if file.Inputs == nil {
		file.Inputs = []string{} // written as [], not null
	}
	for _, e := range m.Equations {
		stored := equationFile{
			Terms: encodeTerms(e.Terms, m.Inputs, m.Outputs),
			Theta: e.Theta,
			Noise: e.Noise,
		}
		if e.Limits != nil {
			stored.Limits = &limitsFile{Low: &e.Limits.Low, High: &e.Limits.High}
		}
		file.Equations = append(file.Equations, stored)
	}
	if !file.needsVersion2() {
		file.Version = 1 // so that older releases can still read it
	}
	return file, nil
}

// needsVersion2 reports whether a reader of version 1 would refuse or misread the model.
func (f *modelFile) needsVersion2() bool {
	for _, e := range f.Equations {
		if len(e.Noise) > 0 || slices.ContainsFunc(e.Terms, termFile.needsVersion2) {
			return true
		}
	}
	return false
}

func (t termFile) needsVersion2() bool {
	return slices.ContainsFunc(t.Factors, factor.needsVersion2)
}

func decodeModel(source store.Source, data []byte, custom []Term) (*Model, error) {
	if err := checkCustomNames(custom); err != nil {
		return nil, err
	}
	var file modelFile
	if err := modelHeader.DecodeFrom(source, data, &file); err != nil {
		return nil, err
	}
	if file.Version < 2 && file.needsVersion2() {
		return nil, errors.New("the file has a noise model or terms of version 2, " +
			"but calls itself version 1")
	}
	m := &Model{Inputs: file.Inputs, Outputs: file.Outputs, SampleTime: file.SampleTime}
	for i, stored := range file.Equations {
		place := fmt.Sprintf("equations[%d]", i)
		terms := decodeTerms(stored.Terms, custom)
		err := checkStoredTerms(source, place+".terms", stored.Terms, terms, m.Inputs, m.Outputs)
		if err != nil {
			return nil, err
		}
		limits, err := stored.Limits.decode(source, place+".limits")
		if err != nil {
			return nil, err
		}
		if err := checkNoiseModel(stored.Noise); err != nil {
			return nil, fmt.Errorf("%s.noise: %w", place, err)
		}
		equation := Equation{Terms: terms, Theta: stored.Theta, Limits: limits, Noise: stored.Noise}
		m.Equations = append(m.Equations, equation)
	}
	if _, err := m.compile(); err != nil {
		return nil, err
	}
	return m, nil
}

// decode returns the limits, or nil for none. A side that is left out is free.
func (f *limitsFile) decode(source store.Source, place string) (*Limits, error) {
	if f == nil {
		return nil, nil
	}
	var limits Limits
	switch {
	case f.Low == nil && f.High == nil:
		return nil, fmt.Errorf("%s has neither low nor high", place)
	case f.Low == nil:
		limits = Limits{Low: -math.MaxFloat64, High: *f.High}
		source.Warn(place + " has no low, so the output is not clipped from below")
	case f.High == nil:
		limits = Limits{Low: *f.Low, High: math.MaxFloat64}
		source.Warn(place + " has no high, so the output is not clipped from above")
	default:
		limits = Limits{Low: *f.Low, High: *f.High}
	}
	if limits.Low >= limits.High {
		return nil, fmt.Errorf("%s: low, %v, must be below high, %v",
			place, limits.Low, limits.High)
	}
	return &limits, nil
}

func encodeTerms(terms []Term, inputs, outputs []string) []termFile {
	var stored []termFile
	for _, t := range terms {
		stored = append(stored, termFile{Name: t.name(inputs, outputs), Factors: t.factors})
	}
	return stored
}

// decodeTerms gives each custom factor the function of its namesake in custom.
func decodeTerms(stored []termFile, custom []Term) []Term {
	functions := map[string]func(...float64) float64{}
	for _, f := range customFactors(custom) {
		functions[f.Name] = f.custom
	}
	var terms []Term
	for _, t := range stored {
		factors := slices.Clone(t.Factors)
		for i, f := range factors {
			if f.Func == customFunc {
				factors[i].custom = functions[f.Name]
			}
		}
		terms = append(terms, Term{factors: factors})
	}
	return terms
}

// checkStoredTerms checks the terms that were decoded from the list at a place in a
// file. A name that contradicts its factors draws only a warning, since the result is
// right for someone who edited the factors and left the name.
func checkStoredTerms(
	source store.Source, place string, stored []termFile, terms []Term, inputs, outputs []string,
) error {
	channels := slices.Concat(inputs, outputs)
	for i, t := range terms {
		for j, f := range t.factors {
			if err := f.check(len(inputs), len(outputs)); err != nil {
				return fmt.Errorf("%s[%d].factors[%d]: %w", place, i, j, err)
			}
		}
		given := stored[i].Name
		actual := t.name(inputs, outputs)
		if t.isConstant() && strings.Contains(given, "[k") {
			return fmt.Errorf("%s[%d] is named %q but has no factors, which define a term",
				place, i, given)
		}
		if withoutBlanks(given) != withoutBlanks(actual) && isFormula(given, channels) {
			source.Warn(fmt.Sprintf("%s[%d] is named %q, but its factors make %q, which is used; "+
				"to change a term, edit its factors", place, i, given, actual))
		}
	}
	return nil
}

func withoutBlanks(text string) string { return strings.ReplaceAll(text, " ", "") }

// isFormula reports whether a term's name is a formula in the given channels. A label
// of the user's own is not, nor is a formula in channels that were renamed.
func isFormula(name string, channels []string) bool {
	if name == "1" {
		return true
	}
	pieces := strings.Split(name, "[k")
	for _, beforeLag := range pieces[:len(pieces)-1] {
		endsIn := func(channel string) bool { return strings.HasSuffix(beforeLag, channel) }
		if !slices.ContainsFunc(channels, endsIn) {
			return false
		}
	}
	return len(pieces) > 1
}
