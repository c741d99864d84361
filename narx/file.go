package narx

import (
	"encoding/json"
	"fmt"

	"github.com/hotune/hotune/internal/store"
)

var modelHeader = store.Header{Format: "hotune-model", Version: 1}

type modelFile struct {
	store.Header
	Inputs    []string       `json:"inputs"`
	Outputs   []string       `json:"outputs"`
	Equations []equationFile `json:"equations"`
}

type equationFile struct {
	Terms  []termFile `json:"terms"`
	Theta  []float64  `json:"theta"`
	Limits *Limits    `json:"limits,omitempty"`
}

type termFile struct {
	Name    string   `json:"name"` // for people; the factors define the term
	Factors []factor `json:"factors,omitempty"`
}

func encodeTerms(terms []Term, inputs, outputs []string) (stored []termFile) {
	for _, t := range terms {
		stored = append(stored, termFile{t.name(inputs, outputs), t.factors})
	}
	return stored
}

// decodeTerms gives each custom factor the function of its namesake in custom.
func decodeTerms(stored []termFile, custom []Term) (terms []Term) {
	functions := map[string]func(...float64) float64{}
	for _, t := range custom {
		for _, f := range t.factors {
			functions[f.Name] = f.custom
		}
	}
	for _, t := range stored {
		for i, f := range t.Factors {
			if f.Func == customFunc {
				t.Factors[i].custom = functions[f.Name]
			}
		}
		terms = append(terms, Term{t.Factors})
	}
	return terms
}

// MarshalJSON returns the model in its stored format.
func (m Model) MarshalJSON() ([]byte, error) {
	if _, err := m.compile(); err != nil {
		return nil, fmt.Errorf("the model is not valid: %w", err)
	}
	file := modelFile{Header: modelHeader, Inputs: append([]string{}, m.Inputs...), Outputs: m.Outputs}
	for _, e := range m.Equations {
		file.Equations = append(file.Equations, equationFile{encodeTerms(e.Terms, m.Inputs, m.Outputs), e.Theta, e.Limits})
	}
	return json.Marshal(file)
}

// UnmarshalJSON reads the stored format. A model with [Custom] terms needs [Load].
func (m *Model) UnmarshalJSON(data []byte) error {
	decoded, err := decodeModel(data, nil)
	if err == nil {
		*m = *decoded
	}
	return err
}

func decodeModel(data []byte, custom []Term) (*Model, error) {
	var file modelFile
	if err := modelHeader.Decode(data, &file); err != nil {
		return nil, err
	}
	m := &Model{Inputs: file.Inputs, Outputs: file.Outputs}
	for _, e := range file.Equations {
		m.Equations = append(m.Equations, Equation{decodeTerms(e.Terms, custom), e.Theta, e.Limits})
	}
	if _, err := m.compile(); err != nil {
		return nil, err
	}
	return m, nil
}

// Save writes the model to a file, whole or not at all. Of a [Custom] term it
// stores the name and the signals.
func (m *Model) Save(path string) error { return store.Save(path, m) }

// Load reads a model file. Pass any [Custom] terms that it uses, which are matched
// by name.
func Load(path string, custom ...Term) (*Model, error) {
	return store.Load(path, func(data []byte) (*Model, error) { return decodeModel(data, custom) })
}
