package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
)

// ErrNewerVersion marks a file written by a later release.
var ErrNewerVersion = errors.New("written by a newer hotune")

// Header opens every stored JSON document.
type Header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// Decode checks that data is of h's format, at h's version or an older one, and
// unmarshals it into v.
func (h Header) Decode(data []byte, v any) error {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	var got Header
	if err := json.Unmarshal(data, &got); err != nil {
		return fmt.Errorf("not a %s file: %w", h.Format, Locate(data, err))
	}
	switch {
	case got.Format != h.Format:
		return fmt.Errorf("not a %s file: its format is %q", h.Format, got.Format)
	case got.Version > h.Version:
		return fmt.Errorf("%s version %d was %w; this one reads up to version %d", h.Format, got.Version, ErrNewerVersion, h.Version)
	case got.Version < 1:
		return fmt.Errorf("the %s file has no valid version", h.Format)
	}
	return Locate(data, json.Unmarshal(data, v))
}

// Locate adds the line number to a JSON syntax error in data.
func Locate(data []byte, err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d: %w", 1+bytes.Count(data[:syntax.Offset], []byte("\n")), err)
	}
	return err
}

// Save writes v to path as indented JSON.
func Save(path string, v any) error {
	data, err := json.MarshalIndent(v, "", " ")
	if err != nil {
		return fmt.Errorf("write %s: %w", path, err)
	}
	return WriteFile(path, append(data, '\n'))
}

// Load reads path and decodes it, naming the file in any error.
func Load[T any](path string, decode func([]byte) (T, error)) (v T, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return v, err
	}
	if v, err = decode(data); err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return v, err
}
