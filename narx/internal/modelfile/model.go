// Package modelfile converts a model and its terms to and from the stored format.
package modelfile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/internal/store"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/term"
)

var header = store.Header{Format: "hotune-model", Version: 2}

// File is the JSON document of a model.
type File struct {
	store.Header
	Inputs    []string       `json:"inputs" store:"optional"`
	Outputs   []string       `json:"outputs"`
	Equations []equationFile `json:"equations"`
	// A release that ignores the sample time still simulates rightly, so the key
	// needs no new version.
	SampleTime float64 `json:"sample_time,omitempty"`
}

type equationFile struct {
	Terms  []Term      `json:"terms"`
	Theta  []float64   `json:"theta"`
	Limits *limitsFile `json:"limits,omitempty"`
	Noise  []float64   `json:"noise,omitempty"`
}

// limitsFile holds pointers, so that a side that is left out differs from 0.
type limitsFile struct {
	Low  *float64 `json:"low,omitempty"`
	High *float64 `json:"high,omitempty"`
}

// Encode returns the model's document, at the lowest version that can hold it. It fails if
// the model is not valid, or if two different custom functions share a name.
func Encode(m *model.Model) (*File, error) {
	p, err := m.Compile()
	if err != nil {
		return nil, fmt.Errorf("the model is not valid: %w", err)
	}
	if err := term.CheckCustomNames(p.Terms); err != nil {
		return nil, err
	}
	file := &File{
		Header:     header,
		Inputs:     m.Inputs,
		Outputs:    m.Outputs,
		SampleTime: m.SampleTime,
	}
	if file.Inputs == nil {
		file.Inputs = []string{} // written as [], not null
	}
	for _, e := range m.Equations {
		stored := equationFile{
			Terms: EncodeTerms(e.Terms, m.Inputs, m.Outputs),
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
func (f *File) needsVersion2() bool {
	for _, e := range f.Equations {
		if len(e.Noise) > 0 || slices.ContainsFunc(e.Terms, Term.NeedsVersion2) {
			return true
		}
	}
	return false
}

// Decode reads a document of any version, taking the functions of custom terms from their
// namesakes in custom. Its errors name the place, and its warnings go to the source.
func Decode(source store.Source, data []byte, custom []term.Term) (*model.Model, error) {
	if err := term.CheckCustomNames(custom); err != nil {
		return nil, err
	}
	var file File
	if err := header.DecodeFrom(source, data, &file); err != nil {
		return nil, err
	}
	if file.Version < 2 && file.needsVersion2() {
		return nil, errors.New("the file has a noise model or terms of version 2, " +
			"but calls itself version 1")
	}
	m := &model.Model{Inputs: file.Inputs, Outputs: file.Outputs, SampleTime: file.SampleTime}
	for i, stored := range file.Equations {
		place := fmt.Sprintf("equations[%d]", i)
		terms := DecodeTerms(stored.Terms, custom)
		err := CheckTerms(source, place+".terms", stored.Terms, terms, m.Inputs, m.Outputs)
		if err != nil {
			return nil, err
		}
		limits, err := stored.Limits.decode(source, place+".limits")
		if err != nil {
			return nil, err
		}
		if err := model.CheckNoiseModel(stored.Noise); err != nil {
			return nil, fmt.Errorf("%s.noise: %w", place, err)
		}
		m.Equations = append(m.Equations, model.Equation{
			Terms:  terms,
			Theta:  stored.Theta,
			Limits: limits,
			Noise:  stored.Noise,
		})
	}
	if _, err := m.Compile(); err != nil {
		return nil, err
	}
	return m, nil
}

// decode returns the limits, or nil for none. A side that is left out is free.
func (f *limitsFile) decode(source store.Source, place string) (*model.Limits, error) {
	if f == nil {
		return nil, nil
	}
	var limits model.Limits
	switch {
	case f.Low == nil && f.High == nil:
		return nil, fmt.Errorf("%s has neither low nor high", place)
	case f.Low == nil:
		limits = model.Limits{Low: -math.MaxFloat64, High: *f.High}
		source.Warn(place + " has no low, so the output is not clipped from below")
	case f.High == nil:
		limits = model.Limits{Low: *f.Low, High: math.MaxFloat64}
		source.Warn(place + " has no high, so the output is not clipped from above")
	default:
		limits = model.Limits{Low: *f.Low, High: *f.High}
	}
	if limits.Low >= limits.High {
		return nil, fmt.Errorf("%s: low, %v, must be below high, %v",
			place, limits.Low, limits.High)
	}
	return &limits, nil
}
