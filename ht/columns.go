package ht

import (
	"bytes"
	"encoding/json"
)

// Columns names the signals that a tuner has learnt from.
type Columns struct {
	Phi    []string `json:"phi"`    // the regressors, in the order of θ
	Target string   `json:"target"` // the output y
}

// MarshalWithColumns is [Marshal] with the names stored under the key "_columns", as
// "hotune tune --save" stores them. [Unmarshal] and [Load] ignore that key. The number of
// names is not checked.
func MarshalWithColumns(t Tuner, columns Columns) ([]byte, error) {
	s, err := stateOf(t)
	if err != nil {
		return nil, err
	}
	return json.Marshal(struct {
		stateFile
		Columns Columns `json:"_columns"`
	}{stateFile: s, Columns: columns})
}

// UnmarshalWithColumns is [Unmarshal] that also returns the names which
// [MarshalWithColumns] stored. They are empty if the state has none. Their number is
// not checked against θ.
func UnmarshalWithColumns(data []byte) (Tuner, Columns, error) {
	tuner, err := Unmarshal(data)
	if err != nil {
		return nil, Columns{}, err
	}
	return tuner, storedColumns(data), nil
}

// storedColumns returns the names in a valid state. Keys that start with an underscore
// are free for a user's notes, so a "_columns" of another form is ignored.
func storedColumns(data []byte) Columns {
	var state struct {
		Columns Columns `json:"_columns"`
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff")) // a byte-order mark
	if json.Unmarshal(data, &state) != nil {
		return Columns{}
	}
	return state.Columns
}
