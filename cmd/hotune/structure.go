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

// structureFlags describe a model's terms.
type structureFlags struct {
	na, degree       int
	nb, delay, ylags []int
	ulags            [][]int
	static           []string
}

func (f *structureFlags) register(c *cobra.Command) {
	flags := c.Flags()
	flags.IntVar(&f.na, "na", 2, "use the outputs at lags 1 … `N`")
	flags.IntSliceVar(&f.nb, "nb", []int{2}, "use the inputs at lags D+1 … D+`M`; one value, or one an input")
	flags.IntSliceVar(&f.delay, "delay", []int{0}, "the delay `D`; one value, or one an input")
	flags.IntSliceVar(&f.ylags, "ylags", nil, "the output `lags`, instead of --na")
	flags.Func("ulags", "the input `lags`, such as 0,1,2, instead of --nb and --delay; repeat it for each input", func(text string) error {
		lags, err := parseEach(strings.Split(text, ","), strconv.Atoi)
		f.ulags = append(f.ulags, lags)
		return err
	})
	flags.IntVar(&f.degree, "degree", 1, "use all products of up to `K` lagged signals")
	flags.StringSliceVar(&f.static, "terms", nil, "add `functions` of each lagged signal: abs, ssqrt, tanh:GAIN, sat:LOW:HIGH, fourier:PERIOD:HARMONICS")
}

func parseEach[T any](words []string, parse func(string) (T, error)) ([]T, error) {
	values := make([]T, len(words))
	for i, word := range words {
		var err error
		if values[i], err = parse(strings.TrimSpace(word)); err != nil {
			return nil, fmt.Errorf("%q is not a valid number", word)
		}
	}
	return values, nil
}

func (f *structureFlags) terms(c *cobra.Command, inputs, outputs int) ([]narx.Term, error) {
	for name, count := range map[string]int{"nb": len(f.nb), "delay": len(f.delay), "ulags": max(len(f.ulags), 1)} {
		if count != 1 && count != inputs {
			return nil, fmt.Errorf("--%s has %d values for %d inputs", name, count, inputs)
		}
	}
	if f.degree < 1 || slices.Min(slices.Concat(f.nb, f.delay)) < 0 {
		return nil, errors.New("--degree must be at least 1, and --nb and --delay cannot be negative")
	}
	if inputs == 0 {
		warnIgnored(c, "no input", "nb", "delay", "ulags")
	} else if f.ulags != nil {
		warnIgnored(c, "--ulags", "nb", "delay")
	}
	s := narx.Structure{NA: f.na, YLags: f.ylags, Outputs: outputs, Degree: f.degree, Constant: true}
	for i := range inputs {
		lags := narx.Lags(f.delay[i%len(f.delay)]+1, f.nb[i%len(f.nb)])
		if f.ulags != nil {
			lags = f.ulags[i%len(f.ulags)]
		}
		s.ULags = append(s.ULags, lags)
	}
	vars, err := s.Vars()
	if err != nil {
		return nil, err
	}
	for _, function := range f.static {
		for _, v := range vars {
			terms, err := staticTerms(function, v)
			if s.Extra = append(s.Extra, terms...); err != nil {
				return nil, fmt.Errorf("--terms %s: %w", function, err)
			} else if len(s.Extra) > narx.MaxTerms {
				break // Terms refuses them
			}
		}
	}
	terms, err := s.Terms()
	if err == nil {
		_, err = narx.NewRegressor(terms, inputs, outputs) // checks the lags and parameters
	}
	return terms, err
}

func staticTerms(function string, v narx.Var) ([]narx.Term, error) {
	words := strings.Split(function, ":")
	p, err := parseEach(words[1:], func(word string) (float64, error) { return strconv.ParseFloat(word, 64) })
	if err != nil {
		return nil, err
	}
	switch fmt.Sprint(words[0], "/", len(p)) {
	case "abs/0":
		return []narx.Term{narx.Abs(v)}, nil
	case "ssqrt/0":
		return []narx.Term{narx.SignedRoot(v)}, nil
	case "tanh/1":
		return []narx.Term{narx.Tanh(v, p[0])}, nil
	case "sat/2":
		return []narx.Term{narx.Saturation(v, p[0], p[1])}, nil
	case "fourier/2":
		if p[1] >= 1 && p[1] <= narx.MaxTerms {
			return narx.Fourier(v, p[0], int(p[1])), nil
		}
	}
	return nil, errors.New("want abs, ssqrt, tanh:GAIN, sat:LOW:HIGH or fourier:PERIOD:HARMONICS")
}
