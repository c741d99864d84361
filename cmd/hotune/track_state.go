package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/store"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/record"
)

// trackNotes is what track stores beside the identifier's state. It goes under the key
// "_track", which [narx.LoadOnline] ignores. A state that a program has saved has none.
type trackNotes struct {
	Columns  []string          `json:"columns"`  // the inputs and then the outputs
	Settings map[string]string `json:"settings"` // the flags that say how θ is learnt
	NextRow  int               `json:"next_row"`
}

// learningFlags say how θ is learnt, as do the flags of the gains.
var learningFlags = []string{"tuner", "raw", "tuner-only", "start", "lower", "upper"}

// settings returns the values of the flags that say how θ is learnt.
func (t *track) settings(c *cobra.Command) map[string]string {
	settings := map[string]string{}
	for _, name := range slices.Concat(learningFlags, gainFlagsOf[ht.Law(t.law)]) {
		settings[name] = t.setting(c, name)
	}
	return settings
}

// setting returns a flag's value as text that is the same for the same value.
func (t *track) setting(c *cobra.Command, name string) string {
	switch name {
	case "tuner":
		return t.law
	case "start":
		return fmt.Sprint(t.options.Start)
	case "lower":
		return fmt.Sprint(t.options.Lower)
	case "upper":
		return fmt.Sprint(t.options.Upper)
	}
	return c.Flags().Lookup(name).Value.String()
}

// saveState writes the identifier's state with the notes.
func (t *track) saveState() error {
	state, err := savedBytes(t.online.Save)
	if err != nil {
		return err
	}
	notes, err := json.Marshal(t.notes)
	if err != nil {
		return err
	}
	unclosed := bytes.TrimSuffix(bytes.TrimSpace(state), []byte("}"))
	whole := fmt.Appendf(unclosed, `,"_track":%s}`, notes)
	return store.Save(t.save, json.RawMessage(whole))
}

// restore loads the state of --resume, and refuses flags that contradict it.
func (t *track) restore(c *cobra.Command) error {
	var err error
	t.online, err = loadStored(c, t.resume, t.decodeState)
	if err != nil {
		return err
	}
	model := t.online.Model()
	if len(model.Inputs) != len(t.inputs) || len(model.Outputs) != len(t.outputs) {
		return usagef("-u and -y name %d and %d columns, but %s needs %d and %d",
			len(t.inputs), len(t.outputs), t.resume, len(model.Inputs), len(model.Outputs))
	}
	if err := t.checkSettings(c); err != nil {
		return err
	}
	return t.checkTerms(c, model)
}

// decodeState restores an identifier, and keeps the notes that were stored with it.
func (t *track) decodeState(data []byte) (*narx.Online, error) {
	// LoadOnline takes only a path, and a pipe cannot be read a second time.
	dir, err := os.MkdirTemp("", "hotune-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "state")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		return nil, err
	}
	warnWithName := store.Warn
	defer func() { store.Warn = warnWithName }()
	store.Warn = func(message string) { warnWithName(strings.TrimPrefix(message, path+": ")) }
	online, err := narx.LoadOnline(path)
	if err != nil {
		return nil, errors.New(strings.TrimPrefix(err.Error(), path+": "))
	}

	var state struct {
		Notes trackNotes `json:"_track"`
		Past  []float64  `json:"y"` // the outputs that the lags hold
	}
	if err := json.Unmarshal(bytes.TrimPrefix(data, []byte(byteOrderMark)), &state); err != nil {
		return nil, err
	}
	t.notes = state.Notes
	model := online.Model()
	t.lag = model.Lag()
	t.filling = t.lag - len(state.Past)
	columns := len(model.Inputs) + len(model.Outputs)
	if t.notes.Columns != nil && len(t.notes.Columns) != columns {
		return nil, fmt.Errorf("_track names %d columns, want %d", len(t.notes.Columns), columns)
	}
	return online, nil
}

// checkSettings refuses a tuner, gain or bound other than that of the resumed state.
func (t *track) checkSettings(c *cobra.Command) error {
	for _, name := range slices.Concat(learningFlags, gainFlags) {
		if !c.Flags().Changed(name) {
			continue
		}
		stored, isStored := t.notes.Settings[name]
		if !isStored {
			return usagef("--%s cannot change the tuner in %s; leave it out", name, t.resume)
		}
		if given := t.setting(c, name); given != stored {
			return usagef("--%s is %s, but %s was learnt with %s; leave the flag out",
				name, given, t.resume, stored)
		}
	}
	return nil
}

// checkTerms refuses terms or a noise model other than those of the resumed state.
func (t *track) checkTerms(c *cobra.Command, model *narx.Model) error {
	stored := model.Equations[0]
	if c.Flags().Changed("noise") && t.options.Noise != len(stored.Noise) {
		return usagef("--noise is %d, but %s was learnt with %d; leave the flag out",
			t.options.Noise, t.resume, len(stored.Noise))
	}
	if !slices.ContainsFunc(termFlags, c.Flags().Changed) {
		return nil
	}
	terms, err := t.terms(c, len(t.inputs), len(t.outputs))
	if err != nil {
		return usagef("%w", err)
	}
	if fmt.Sprint(terms) != fmt.Sprint(stored.Terms) {
		return usagef("the flags give the terms %v, but %s has %v; "+
			"give all the flags of the terms as before, or none", terms, t.resume, stored.Terms)
	}
	return nil
}

// matchColumns notes the names of the file's columns, and compares them with those of a
// resumed state. It returns the order in which to take them, or nil for the order given.
func (t *track) matchColumns(c *cobra.Command, names []string) ([]int, error) {
	inputs := names[:len(t.inputs)]
	for _, output := range names[len(inputs):] {
		if slices.Contains(inputs, output) {
			return nil, usagef("the column %q is both an input and an output", output)
		}
	}
	if t.notes.Columns == nil {
		t.notes.Columns = names
		return nil, nil
	}
	places, agree := record.MatchNames(t.notes.Columns, names)
	for i, place := range places {
		if (i < len(inputs)) != (place < len(inputs)) {
			return nil, usagef("-u and -y give the columns %q where %s has %q",
				names, t.resume, t.notes.Columns)
		}
	}
	if !agree {
		warn(c, namesWarning("the command", names, t.resume, t.notes.Columns, places))
	}
	if places == nil && !agree {
		t.notes.Columns = names
	}
	return places, nil
}
