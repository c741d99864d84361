package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/internal/store"
	"github.com/hotune/hotune/narx"
)

// byteOrderMark may start a stored file that has been edited.
const byteOrderMark = "\ufeff"

// loadStored decodes a stored file, or standard input for "-". Its errors and warnings
// name the file.
func loadStored[T any](c *cobra.Command, path string, decode func([]byte) (T, error)) (T, error) {
	var zero T
	file, err := openInput(c, path)
	if err != nil {
		return zero, err
	}
	defer file.Close()
	data, err := io.ReadAll(file)
	if err != nil {
		return zero, err
	}

	unnamed := store.Warn
	defer func() { store.Warn = unnamed }()
	store.Warn = func(message string) { warn(c, file.name+": "+message) }
	value, err := decode(data)
	if err != nil {
		return zero, fmt.Errorf("%s: %w", file.name, err)
	}
	return value, nil
}

func decodeModel(data []byte) (*narx.Model, error) {
	model := new(narx.Model)
	if err := model.UnmarshalJSON(data); err != nil {
		return nil, err
	}
	return model, nil
}
