package term

import (
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/internal/provenance"
)

// Custom returns the term f(vars…), which a file knows by its name. It keeps vars.
func Custom(name string, f func(x ...float64) float64, vars []Var) Term {
	only := Factor{Func: customFunc, Name: name, Args: vars, custom: f}
	return Term{Factors: []Factor{only}}
}

// customFactors returns every use of a user's function in the terms.
func customFactors(terms []Term) []Factor {
	var found []Factor
	for _, t := range terms {
		for _, f := range t.Factors {
			if f.Func == customFunc {
				found = append(found, f)
			}
		}
	}
	return found
}

// SupplyFunctions gives each custom factor of the terms, which were just read from a file,
// the function of its namesake in custom.
func SupplyFunctions(terms, custom []Term) {
	functions := map[string]func(...float64) float64{}
	for _, f := range customFactors(custom) {
		functions[f.Name] = f.custom
	}
	for _, t := range terms {
		for i, f := range t.Factors {
			if f.Func == customFunc {
				t.Factors[i].custom = functions[f.Name]
			}
		}
	}
}

// CheckCustomNames fails if one name stands for two different functions, which a
// file could not tell apart.
func CheckCustomNames(terms []Term) error {
	firstUse := map[string]Factor{}
	for _, f := range customFactors(terms) {
		first, seen := firstUse[f.Name]
		if !seen {
			firstUse[f.Name] = f
			continue
		}
		if !agree(first.custom, f.custom, len(f.Args)) ||
			!agree(first.custom, f.custom, len(first.Args)) {
			return fmt.Errorf("two different custom functions are named %q, and a file "+
				"knows them by name alone: give each its own", f.Name)
		}
	}
	return nil
}

// agree reports whether f and g give the same results on trial arguments of both
// signs and of sizes from 10⁻⁶ to 10⁶. Go cannot compare functions, and their
// addresses do not tell closures apart.
func agree(f, g func(...float64) float64, arguments int) bool {
	const trials = 1000
	rng := provenance.Rand(1, "custom terms")
	x := make([]float64, arguments)
	for range trials {
		size := math.Pow(10, 12*rng.Float64()-6)
		for i := range x {
			x[i] = size * rng.NormFloat64()
		}
		a := tryCall(f, x)
		b := tryCall(g, x)
		bothNaN := math.IsNaN(a) && math.IsNaN(b)
		if a != b && !bothNaN {
			return false
		}
	}
	return true
}

// tryCall returns f(x…), or NaN if f panics, as it may on values that it was not
// written for.
func tryCall(f func(...float64) float64, x []float64) (result float64) {
	defer func() {
		if recover() != nil {
			result = math.NaN()
		}
	}()
	return f(slices.Clone(x)...)
}
