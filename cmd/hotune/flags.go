package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// require marks flags that must be given. It panics if the command has no such flag.
func require(c *cobra.Command, flags ...string) {
	for _, name := range flags {
		if err := c.MarkFlagRequired(name); err != nil {
			panic(err) // a misspelt name in this program
		}
	}
}

// oneOf returns the setter of a flag that takes one of the choices, in any letter case.
func oneOf[T ~string](target *T, choices ...T) func(string) error {
	return func(value string) error {
		choice := T(strings.ToLower(value))
		if !slices.Contains(choices, choice) {
			return fmt.Errorf("want one of %q", choices)
		}
		*target = choice
		return nil
	}
}

func parseEach[T any](words []string, parse func(string) (T, error)) ([]T, error) {
	var values []T
	for _, word := range words {
		value, err := parse(strings.TrimSpace(word))
		if err != nil {
			return nil, fmt.Errorf("%q is not a valid number", word)
		}
		values = append(values, value)
	}
	return values, nil
}

// valueFor picks from a flag that has one value for each input, or one for all.
func valueFor[T any](input int, values []T) T {
	if len(values) == 1 {
		return values[0]
	}
	return values[input]
}
