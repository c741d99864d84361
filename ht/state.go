package ht

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/hotune/hotune/internal/store"
)

var stateHeader = store.Header{Format: "hotune-tuner", Version: 1}

type stateFile struct {
	store.Header
	Spec
	Theta      []float64   `json:"theta"`
	Vartheta   []float64   `json:"vartheta,omitempty"`
	Root       []float64   `json:"root,omitempty"`
	Energy     []float64   `json:"energy,omitempty"`
	Robustness *Robustness `json:"robustness,omitempty"`
}

func stateOf(tuner Tuner) (stateFile, error) {
	s := stateFile{Header: stateHeader, Theta: tuner.Theta()}
	switch t := tuner.(type) {
	case *NGD:
		s.Spec = Spec{Law: LawNGD, Alpha: t.alpha}
	case *HB:
		s.Spec, s.Vartheta = Spec{Law: LawHB, Beta: t.beta, Gamma: t.gamma}, t.vartheta
	case *NA:
		s.Spec, s.Vartheta = Spec{Law: LawNA, Beta: t.beta, Gamma: t.gamma}, t.vartheta
	case *OneLine:
		s.Spec, s.Vartheta = Spec{Law: t.law, Beta: t.beta, Gamma: t.gamma}, t.previous
	case *RLS:
		s.Spec = Spec{Law: LawRLS, Forgetting: t.forgetting, Covariance: t.covariance}
		s.Root, s.Energy = t.now.root, t.now.energy
	case robustHighOrder:
		return stateOf(t.robust)
	case *robust:
		inner, err := stateOf(t.inner)
		inner.Robustness = &t.guards
		return inner, err
	default:
		return s, fmt.Errorf("cannot save a %T: only the tuners of package ht have a stored form", tuner)
	}
	return s, nil
}

// Marshal returns the whole state of one of this package's tuners as JSON. On the
// same processor, a run resumed from it equals an unbroken run bit for bit.
func Marshal(t Tuner) ([]byte, error) {
	s, err := stateOf(t)
	if err != nil {
		return nil, err
	}
	return json.Marshal(s)
}

// Unmarshal restores a tuner from the result of [Marshal].
func Unmarshal(data []byte) (Tuner, error) {
	var s stateFile
	if err := stateHeader.Decode(data, &s); err != nil {
		return nil, err
	}
	n := len(s.Theta)
	if s.Law == LawRLS {
		if err := cmp.Or(checkVector("root", s.Root, n*n), checkVector("energy", s.Energy, n)); err != nil {
			return nil, err
		}
	}
	t, err := s.NewFrom(n, WithTheta(s.Theta), WithVartheta(s.Vartheta))
	if err != nil {
		return nil, err
	}
	switch t := t.(type) {
	case *RLS:
		for i := range n {
			if s.Root[i*n+i] <= 0 || s.Energy[i] < 0 {
				return nil, errors.New("root needs a positive diagonal, and energy cannot be negative")
			}
		}
		t.now.root, t.now.energy = s.Root, s.Energy
	case *HB, *NA, *OneLine:
		if s.Vartheta == nil {
			return nil, lengthError("vartheta", 0, n)
		}
	}
	if s.Robustness != nil {
		return Robust(t, *s.Robustness)
	}
	return t, nil
}

// Save writes the tuner's state to a file, whole or not at all.
func Save(path string, t Tuner) error {
	s, err := stateOf(t)
	if err != nil {
		return err
	}
	return store.Save(path, s)
}

// Load restores a tuner from a file written by [Save].
func Load(path string) (Tuner, error) { return store.Load(path, Unmarshal) }
