package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/narx"
)

const staticFunctions = "abs, ssqrt, tanh:GAIN, sat:LOW:HIGH, fourier:PERIOD:HARMONICS, " +
	"friction or hysteresis"

// parseStatic reads one value of --terms, and returns a function that gives its terms for
// one of the model's lagged signals.
func parseStatic(
	c *cobra.Command, text string, vars []narx.Var,
) (func(narx.Var) []narx.Term, error) {
	words := strings.Split(text, ":")
	name := words[0]
	params, err := parseEach(words[1:], func(word string) (float64, error) {
		return strconv.ParseFloat(word, 64)
	})
	if err != nil {
		return nil, err
	}
	switch {
	case name == "abs" && len(params) == 0:
		return func(v narx.Var) []narx.Term { return []narx.Term{narx.Abs(v)} }, nil
	case name == "ssqrt" && len(params) == 0:
		return func(v narx.Var) []narx.Term { return []narx.Term{narx.SignedRoot(v)} }, nil
	case name == "friction" && len(params) == 0:
		return func(v narx.Var) []narx.Term { return []narx.Term{narx.SignOfChange(v)} }, nil
	case name == "hysteresis" && len(params) == 0:
		return func(v narx.Var) []narx.Term { return hysteresisTerms(v, vars) }, nil
	case name == "tanh" && len(params) == 1:
		return func(v narx.Var) []narx.Term { return []narx.Term{narx.Tanh(v, params[0])} }, nil
	case name == "sat" && len(params) == 2:
		return func(v narx.Var) []narx.Term {
			return []narx.Term{narx.Saturation(v, params[0], params[1])}
		}, nil
	case name == "fourier" && len(params) == 2 && params[1] >= 1 && params[1] <= narx.MaxTerms:
		harmonics := int(params[1])
		if params[1] != math.Trunc(params[1]) {
			warn(c, fmt.Sprintf("--terms %s: HARMONICS is rounded down to %d", text, harmonics))
		}
		return func(v narx.Var) []narx.Term { return narx.Fourier(v, params[0], harmonics) }, nil
	}
	return nil, errors.New("want " + staticFunctions)
}

// hysteresisTerms returns the size of v's change, alone and times each of the signals.
func hysteresisTerms(v narx.Var, vars []narx.Var) []narx.Term {
	size := narx.AbsChange(v)
	terms := []narx.Term{size}
	for _, other := range vars {
		terms = append(terms, size.Times(narx.Linear(other)))
	}
	return terms
}
