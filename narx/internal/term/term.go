// Package term defines the elements of a regressor φ, and evaluates them.
//
// A [Term] is a product of factors, each a function of lagged signals. A [Program]
// evaluates a list of terms on a record, and a [Regressor] on samples as they arrive.
package term

import (
	"fmt"
	"slices"
	"strings"
)

// Term is a product of factors, or 1 if there are none. Terms share their factors' memory,
// so nothing may change them.
type Term struct{ Factors []Factor }

// Constant returns the term 1.
func Constant() Term { return Term{} }

// Linear returns the term u[k−j] for an input, and −y[k−i] for an output.
func Linear(v Var) Term { return Builtin(noFunc, v) }

// OfChange returns a built-in function of v less the sample before it.
func OfChange(function string, v Var, params ...float64) Term {
	before := v
	before.Lag++
	only := Factor{Func: function, Args: []Var{v, before}, Params: params, Minus: true}
	return Term{Factors: []Factor{only}}
}

// OfCentred returns a built-in function of v less a centre.
func OfCentred(function string, v Var, centre float64, params ...float64) Term {
	only := Factor{Func: function, Args: []Var{v}, Params: params, Centre: centre}
	return Term{Factors: []Factor{only}}
}

// Builtin returns the term that is a built-in function of v, such as [Tanh] with its gain.
func Builtin(function string, v Var, params ...float64) Term {
	only := Factor{Func: function, Args: []Var{v}, Params: params}
	return Term{Factors: []Factor{only}}
}

// Times returns the product of the terms' factors. The minus sign of a linear
// output term does not carry into a product.
func (t Term) Times(other Term) Term {
	return Term{Factors: slices.Concat(t.Factors, other.Factors)}
}

// IsConstant reports whether t is the term 1.
func (t Term) IsConstant() bool { return len(t.Factors) == 0 }

// Linear returns the signal of a term that is linear in one.
func (t Term) Linear() (v Var, ok bool) {
	if len(t.Factors) == 1 && t.Factors[0].Func == noFunc {
		return t.Factors[0].Args[0], true
	}
	return Var{}, false
}

// Sign is −1 for a term that is a single past output, and otherwise 1.
func (t Term) Sign() float64 {
	v, isLinear := t.Linear()
	if isLinear && !v.Input {
		return -1
	}
	return 1
}

// String names the term with default channel names, such as "y[k-1]^2*u[k]".
func (t Term) String() string { return t.Name(nil, nil) }

// Name writes the term in the given channel names, with the minus sign of a past output.
func (t Term) Name(inputs, outputs []string) string {
	if t.Sign() < 0 {
		return "-" + t.UnsignedName(inputs, outputs)
	}
	return t.UnsignedName(inputs, outputs)
}

// UnsignedName names the product of the factors, without the sign of a past output.
func (t Term) UnsignedName(inputs, outputs []string) string {
	if t.IsConstant() {
		return "1"
	}
	var distinct []string // the factors' names, in order of first appearance
	powers := map[string]int{}
	for _, f := range t.Factors {
		name := f.name(inputs, outputs)
		if powers[name] == 0 {
			distinct = append(distinct, name)
		}
		powers[name]++
	}
	for i, name := range distinct {
		if powers[name] > 1 {
			distinct[i] = fmt.Sprintf("%s^%d", name, powers[name])
		}
	}
	return strings.Join(distinct, "*")
}
