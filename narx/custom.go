package narx

import (
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/internal/provenance"
)

// Custom returns the term f(vars…), printed as name(vars…). f must be pure.
//
// The name identifies f in a model's file, so different functions need different
// names. Where terms share a name, [Model.Save] and [Load] call their functions on
// trial values, and fail if the results differ.
func Custom(name string, f func(x ...float64) float64, vars ...Var) Term {
	only := factor{Func: customFunc, Name: name, Args: slices.Clone(vars), custom: f}
	return Term{factors: []factor{only}}
}

// customFactors returns every use of a user's function in the terms.
func customFactors(terms []Term) []factor {
	var found []factor
	for _, t := range terms {
		for _, f := range t.factors {
			if f.Func == customFunc {
				found = append(found, f)
			}
		}
	}
	return found
}

// checkCustomNames fails if one name stands for two different functions, which a
// file could not tell apart.
func checkCustomNames(terms []Term) error {
	firstUse := map[string]factor{}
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
