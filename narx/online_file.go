package narx

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hotune/hotune/internal/store"
	"github.com/hotune/hotune/narx/internal/adapt"
)

var onlineHeader = store.Header{Format: "hotune-online", Version: 2}

// onlineFile holds the first output's state at its top level.
type onlineFile struct {
	store.Header
	Terms []termFile  `json:"terms"`
	U     [][]float64 `json:"u"` // the samples that the lags still need, oldest first
	outputFile
	Others []outputFile `json:"other_outputs,omitempty"`
}

type outputFile struct {
	Y []float64 `json:"y"`
	adapt.State
}

// Save writes the identifier's whole state to a file, whole or not at all. On the same
// kind of processor, a run resumed from it equals an unbroken run bit for bit. It fails
// unless the tuner is one of package ht's, and if two [Custom] functions share a name.
func (o *Online) Save(path string) error {
	if err := o.checkMade(); err != nil {
		return err
	}
	r := o.regressor
	if err := checkCustomNames(r.program.terms); err != nil {
		return err
	}
	past := Data{U: r.u, Y: r.y}.Slice(max(0, r.next-r.program.lag), r.next)
	outputs := make([]outputFile, len(o.learners))
	for i, learner := range o.learners {
		state, err := learner.State()
		if err != nil {
			return err
		}
		outputs[i] = outputFile{Y: past.Y[i], State: state}
	}
	m := o.Model()
	file := onlineFile{
		Header:     onlineHeader,
		Terms:      encodeTerms(r.program.terms, m.Inputs, m.Outputs),
		U:          past.U,
		outputFile: outputs[0],
		Others:     outputs[1:],
	}
	if !file.needsVersion2() {
		file.Version = 1
	}
	return store.Save(path, file)
}

// needsVersion2 reports whether a reader of version 1 would get θ wrong. Bounds come
// with a base.
func (f onlineFile) needsVersion2() bool {
	return f.Base != nil || len(f.Others) > 0 || len(f.Errors) > 0 ||
		slices.ContainsFunc(f.Terms, termFile.needsVersion2)
}

// LoadOnline restores an identifier. Pass any [Custom] terms that it uses. It fails,
// and names the key, if one is missing, misspelt, or does not fit the rest.
func LoadOnline(path string, custom ...Term) (*Online, error) {
	if err := checkCustomNames(custom); err != nil {
		return nil, err
	}
	return store.Load(path, func(data []byte) (*Online, error) {
		var file onlineFile
		if err := onlineHeader.DecodeFrom(store.Source(path), data, &file); err != nil {
			return nil, err
		}
		return file.restore(store.Source(path), custom)
	})
}

func (f onlineFile) restore(source store.Source, custom []Term) (*Online, error) {
	if f.Version < 2 && f.needsVersion2() {
		return nil, errors.New("base, errors, other_outputs and the newer kinds of term " +
			"need version 2")
	}
	outputs := append([]outputFile{f.outputFile}, f.Others...)
	past := Data{U: f.U}
	for _, output := range outputs {
		past.Y = append(past.Y, output.Y)
	}
	terms := decodeTerms(f.Terms, custom)
	inputNames := channelNames(nil, "u", len(past.U))
	outputNames := channelNames(nil, "y", len(past.Y))
	err := checkStoredTerms(source, "terms", f.Terms, terms, inputNames, outputNames)
	if err != nil {
		return nil, err
	}
	regressor, err := resumeRegressor(terms, past)
	if err != nil {
		return nil, err
	}
	if err := checkNoiseOrder(len(f.Errors)); err != nil {
		return nil, fmt.Errorf("errors: %w", err)
	}
	learners := make([]*adapt.Learner, len(outputs))
	for i, output := range outputs {
		if len(output.Errors) != len(f.Errors) {
			return nil, fmt.Errorf("output %d: errors has %d numbers, want %d",
				i, len(output.Errors), len(f.Errors))
		}
		learners[i], err = adapt.Restore(output.State, len(terms)+len(f.Errors))
		if err != nil {
			return nil, atOutput(i, len(outputs), err)
		}
	}
	return newOnline(regressor, learners), nil
}

// resumeRegressor returns a regressor that has seen the past samples and no others.
func resumeRegressor(terms []Term, past Data) (*Regressor, error) {
	r, err := NewRegressor(terms, len(past.U), len(past.Y))
	if err != nil {
		return nil, err
	}
	if err := past.check(false); err != nil {
		return nil, fmt.Errorf("u and y: %w", err)
	}
	if past.Len() > r.program.lag {
		return nil, fmt.Errorf("u and y hold %d samples, but the terms reach only %d back",
			past.Len(), r.program.lag)
	}
	for i, u := range past.U {
		copy(r.u[i], u)
	}
	for i, y := range past.Y {
		copy(r.y[i], y)
	}
	r.next = past.Len()
	return r, nil
}
