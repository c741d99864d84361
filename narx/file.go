package narx

import (
	"encoding/json"
	"fmt"

	"github.com/hotune/hotune/internal/store"
	"github.com/hotune/hotune/narx/internal/modelfile"
)

// Save writes the model to a file, whole or not at all. Of a [Custom] term it
// stores the name and the signals. It fails where [Model.MarshalJSON] does.
func (m *Model) Save(path string) error {
	file, err := modelfile.Encode(m.unwrap())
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
		m, err := modelfile.Decode(store.Source(path), data, unwrapTerms(custom))
		return wrapModel(m), err
	})
}

// MarshalJSON returns the model in its stored format. It fails if the model is not
// valid, or if two different [Custom] functions share a name.
func (m Model) MarshalJSON() ([]byte, error) {
	file, err := modelfile.Encode(m.unwrap())
	if err != nil {
		return nil, err
	}
	return json.Marshal(file)
}

// UnmarshalJSON reads the stored format as [Load] does, and leaves m as it was if it
// fails. A model with [Custom] terms needs [Load].
func (m *Model) UnmarshalJSON(data []byte) error {
	decoded, err := modelfile.Decode("", data, nil)
	if err != nil {
		return err
	}
	*m = *wrapModel(decoded)
	return nil
}
