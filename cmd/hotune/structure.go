package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/narx"
)

// termFlags are the names of the flags that choose the terms.
var termFlags = []string{"na", "nb", "delay", "ylags", "ulags", "degree", "terms", "no-constant"}

// structureFlags describe a model's terms.
type structureFlags struct {
	na, degree       int
	nb, delay, ylags []int
	ulags            [][]int
	static           []string
	noConstant       bool
}

func (f *structureFlags) register(c *cobra.Command) {
	flags := c.Flags()
	flags.IntVar(&f.na, "na", 2, "use the outputs at lags 1 … `N`")
	flags.IntSliceVar(&f.nb, "nb", []int{2},
		"use the inputs at lags D+1 … D+`M`; one value, or one an input")
	flags.IntSliceVar(&f.delay, "delay", []int{0}, "the delay `D`; one value, or one an input")
	flags.IntSliceVar(&f.ylags, "ylags", nil, "the output `lags`, instead of --na")
	flags.Func("ulags",
		"the input `lags`, such as 0,1,2, instead of --nb and --delay; repeat it for each input",
		f.addInputLags)
	flags.IntVar(&f.degree, "degree", 1, "use all products of up to `K` lagged signals")
	flags.StringSliceVar(&f.static, "terms", nil,
		"add `functions` of each lagged signal: "+staticFunctions)
}

func (f *structureFlags) addInputLags(text string) error {
	lags, err := parseEach(strings.Split(text, ","), strconv.Atoi)
	if err != nil {
		return err
	}
	f.ulags = append(f.ulags, lags)
	return nil
}

// terms returns the terms for a plant with so many inputs and outputs.
func (f *structureFlags) terms(c *cobra.Command, inputs, outputs int) ([]narx.Term, error) {
	if err := f.check(inputs); err != nil {
		return nil, err
	}
	structure := narx.Structure{
		NA:       f.na,
		YLags:    f.ylags,
		Outputs:  outputs,
		Degree:   f.degree,
		Constant: !f.noConstant,
	}
	for input := range inputs {
		structure.ULags = append(structure.ULags, f.inputLags(input))
	}
	vars, err := structure.Vars()
	if err != nil {
		return nil, err
	}
	f.warnUnused(c, inputs, len(vars))
	for _, text := range f.static {
		termsOf, err := parseStatic(c, text, vars)
		if err != nil {
			return nil, fmt.Errorf("--terms %s: %w", text, err)
		}
		for _, v := range vars {
			structure.Extra = append(structure.Extra, termsOf(v)...)
			if len(structure.Extra) > narx.MaxTerms {
				break // structure.Terms then returns the error
			}
		}
	}
	terms, err := structure.Terms()
	if err != nil {
		return nil, err
	}
	// Making a regressor checks the lags and the functions' parameters.
	if _, err := narx.NewRegressor(terms, inputs, outputs); err != nil {
		return nil, err
	}
	return terms, nil
}

func (f *structureFlags) check(inputs int) error {
	for _, flag := range []struct {
		name   string
		values int
	}{
		{name: "nb", values: len(f.nb)},
		{name: "delay", values: len(f.delay)},
		{name: "ulags", values: max(len(f.ulags), 1)},
	} {
		if flag.values != 1 && flag.values != inputs {
			return fmt.Errorf("--%s has %d values for %d inputs", flag.name, flag.values, inputs)
		}
	}
	if f.degree < 1 {
		return errors.New("--degree must be at least 1")
	}
	if slices.Min(f.nb) < 0 || slices.Min(f.delay) < 0 {
		return errors.New("--nb and --delay cannot be negative")
	}
	return nil
}

// warnUnused warns of the flags that others leave without effect.
func (f *structureFlags) warnUnused(c *cobra.Command, inputs, signals int) {
	if f.ylags != nil {
		warnIgnored(c, "--ylags", "na")
	}
	switch {
	case inputs == 0:
		warnIgnored(c, "no input", "nb", "delay", "ulags")
	case f.ulags != nil:
		warnIgnored(c, "--ulags", "nb", "delay")
	case slices.Max(f.nb) == 0:
		warnIgnored(c, "--nb 0", "delay")
	}
	if signals == 0 {
		warnIgnored(c, "no lagged signal", "degree", "terms")
	}
}

func (f *structureFlags) inputLags(input int) []int {
	if f.ulags != nil {
		return valueFor(input, f.ulags)
	}
	return narx.Lags(valueFor(input, f.delay)+1, valueFor(input, f.nb))
}
