package online

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hotune/hotune/internal/store"
	"github.com/hotune/hotune/narx/internal/adapt"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/modelfile"
	"github.com/hotune/hotune/narx/internal/term"
)

var header = store.Header{Format: "hotune-online", Version: 3}

// stateFile holds the first output's state at its top level.
type stateFile struct {
	store.Header
	Terms []modelfile.Term `json:"terms"`
	U     [][]float64      `json:"u"` // the samples that the lags still need, oldest first
	// GuessedRows is the number of coming rows that are not learnt from.
	GuessedRows int `json:"guessed_rows,omitempty"`
	SetAside    int `json:"set_aside,omitempty"`
	outputFile
	Others []outputFile `json:"other_outputs,omitempty"`
}

type outputFile struct {
	Y []float64 `json:"y"`
	adapt.State
}

// Save writes the identifier's whole state to a file.
func (o *Identifier) Save(path string) error {
	if err := o.checkMade(); err != nil {
		return err
	}
	r := o.regressor
	if err := term.CheckCustomNames(r.Program.Terms); err != nil {
		return err
	}
	past := dataset.Data{U: r.U, Y: r.Y}.Slice(max(0, r.Next-r.Program.Lag), r.Next)
	outputs := make([]outputFile, len(o.learners))
	for i, learner := range o.learners {
		state, err := learner.State()
		if err != nil {
			return err
		}
		outputs[i] = outputFile{Y: past.Y[i], State: state}
	}
	m := o.Model()
	file := stateFile{
		Header:      header,
		Terms:       modelfile.EncodeTerms(r.Program.Terms, m.Inputs, m.Outputs),
		U:           past.U,
		GuessedRows: o.guessedRows,
		SetAside:    o.setAside,
		outputFile:  outputs[0],
		Others:      outputs[1:],
	}
	file.Version = file.leastVersion()
	return store.Save(path, file)
}

// leastVersion returns the first version whose readers get the file right. Bounds come
// with a base.
func (f stateFile) leastVersion() int {
	switch {
	case f.Whitened != nil || f.GuessedRows != 0 || f.SetAside != 0:
		return 3
	case f.Base != nil || len(f.Others) > 0 || len(f.Errors) > 0:
		return 2
	case slices.ContainsFunc(f.Terms, modelfile.Term.NeedsVersion2):
		return 2
	}
	return 1
}

// Load restores an identifier, with the functions of any custom terms.
func Load(path string, custom ...term.Term) (*Identifier, error) {
	if err := term.CheckCustomNames(custom); err != nil {
		return nil, err
	}
	return store.Load(path, func(data []byte) (*Identifier, error) {
		var file stateFile
		if err := header.DecodeFrom(store.Source(path), data, &file); err != nil {
			return nil, err
		}
		return file.restore(store.Source(path), custom)
	})
}

func (f stateFile) restore(source store.Source, custom []term.Term) (*Identifier, error) {
	if f.Version < f.leastVersion() {
		return nil, errors.New("base, errors, other_outputs and the newer kinds of term " +
			"need version 2, and whitened, guessed_rows and set_aside need version 3")
	}
	if min(f.GuessedRows, f.SetAside) < 0 {
		return nil, errors.New("neither guessed_rows nor set_aside can be negative")
	}
	outputs := append([]outputFile{f.outputFile}, f.Others...)
	past := dataset.Data{U: f.U}
	for _, output := range outputs {
		past.Y = append(past.Y, output.Y)
	}
	terms := modelfile.DecodeTerms(f.Terms, custom)
	inputNames := dataset.ChannelNames(nil, "u", len(past.U))
	outputNames := dataset.ChannelNames(nil, "y", len(past.Y))
	err := modelfile.CheckTerms(source, "terms", f.Terms, terms, inputNames, outputNames)
	if err != nil {
		return nil, err
	}
	regressor, err := resumeRegressor(terms, past)
	if err != nil {
		return nil, err
	}
	if err := model.CheckNoiseOrder(len(f.Errors)); err != nil {
		return nil, fmt.Errorf("errors: %w", err)
	}
	learners := make([]*adapt.Learner, len(outputs))
	for i, output := range outputs {
		if len(output.Errors) != len(f.Errors) {
			return nil, fmt.Errorf("output %d: errors has %d numbers, want %d",
				i, len(output.Errors), len(f.Errors))
		}
		noise := len(f.Errors)
		learners[i], err = adapt.Restore(output.State, len(terms)+noise, unitsOf(terms, i, noise))
		if err != nil {
			return nil, atOutput(i, len(outputs), err)
		}
	}
	o := newIdentifier(regressor, learners)
	o.guessedRows = f.GuessedRows
	o.setAside = f.SetAside
	return o, nil
}

// resumeRegressor returns a regressor that has seen the past samples and no others.
func resumeRegressor(terms []term.Term, past dataset.Data) (*term.Regressor, error) {
	r, err := term.NewRegressor(terms, len(past.U), len(past.Y))
	if err != nil {
		return nil, err
	}
	if err := past.Check(false); err != nil {
		return nil, fmt.Errorf("u and y: %w", err)
	}
	if past.Len() > r.Program.Lag {
		return nil, fmt.Errorf("u and y hold %d samples, but the terms reach only %d back",
			past.Len(), r.Program.Lag)
	}
	for i, u := range past.U {
		copy(r.U[i], u)
	}
	for i, y := range past.Y {
		copy(r.Y[i], y)
	}
	r.Next = past.Len()
	return r, nil
}
