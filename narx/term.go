package narx

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Var is a lagged signal, such as y[k−1].
type Var struct {
	Input   bool `json:"input,omitempty"`
	Channel int  `json:"channel,omitempty"` // from 0
	Lag     int  `json:"lag"`               // at least 1 for an output, 0 for an input
}

// Y returns y[k−lag] of the first output.
func Y(lag int) Var { return Var{Lag: lag} }

// U returns u[k−lag] of the first input.
func U(lag int) Var { return Var{Input: true, Lag: lag} }

// Of returns the same lag of another channel, counted from 0.
func (v Var) Of(channel int) Var {
	v.Channel = channel
	return v
}

// name writes v as in "level[k-1]". A channel beyond the given names is called u, u2,
// u3, … or y, y2, y3, ….
func (v Var) name(inputs, outputs []string) string {
	names := outputs
	channel := "y"
	if v.Input {
		names = inputs
		channel = "u"
	}
	if v.Channel >= 0 && v.Channel < len(names) {
		channel = names[v.Channel]
	} else if v.Channel != 0 {
		channel = fmt.Sprint(channel, v.Channel+1)
	}
	if v.Lag == 0 {
		return channel + "[k]"
	}
	return fmt.Sprintf("%s[k%+d]", channel, -v.Lag)
}

// check fails unless a plant with so many inputs and outputs can use v as a regressor.
func (v Var) check(inputs, outputs int) error {
	channels := outputs
	leastLag := 1
	if v.Input {
		channels = inputs
		leastLag = 0
	}
	if v.Channel < 0 || v.Channel >= channels {
		return fmt.Errorf("%s is not among the %d inputs and %d outputs",
			v.name(nil, nil), inputs, outputs)
	}
	if v.Lag < leastLag || v.Lag > MaxLag {
		return fmt.Errorf("the lag of %s must be from %d to %d", v.name(nil, nil), leastLag, MaxLag)
	}
	return nil
}

// Term is one element of φ: a product of lagged signals and functions of them.
// The zero Term is the constant 1. A Term never changes, so it is safe to share.
//
// Making a term cannot fail. A meaningless one, such as an output at lag 0, is refused
// by whatever uses it.
type Term struct{ factors []factor }

// Constant returns the term 1.
func Constant() Term { return Term{} }

// Linear returns the term u[k−j] for an input, and −y[k−i] for an output.
func Linear(v Var) Term { return builtinTerm(noFunc, v) }

// Product returns the product of the signals; repeat one for a power. A product
// of one signal is [Linear].
func Product(vars ...Var) Term {
	var t Term
	for _, v := range vars {
		t = t.Times(Linear(v))
	}
	return t
}

// Abs returns the term |v|.
func Abs(v Var) Term { return builtinTerm("abs", v) }

// SignedRoot returns the term sign(v)·√|v|, as in flow through an orifice.
func SignedRoot(v Var) Term { return builtinTerm("signedroot", v) }

// Tanh returns the term tanh(gain·v).
func Tanh(v Var, gain float64) Term { return builtinTerm("tanh", v, gain) }

// Saturation returns the term v clipped to [low, high], where low must be below high.
func Saturation(v Var, low, high float64) Term { return builtinTerm("saturation", v, low, high) }

// Sin returns the term sin(omega·v).
func Sin(v Var, omega float64) Term { return builtinTerm("sin", v, omega) }

// Cos returns the term cos(omega·v).
func Cos(v Var, omega float64) Term { return builtinTerm("cos", v, omega) }

// Fourier returns the sine and cosine of v at the first harmonics of a period. To
// spare memory it stops at 100,000 harmonics, far more than [MaxTerms] lets a model use.
func Fourier(v Var, period float64, harmonics int) []Term {
	const mostHarmonics = 100_000
	var terms []Term
	for h := 1; h <= min(harmonics, mostHarmonics); h++ {
		omega := 2 * math.Pi * float64(h) / period
		terms = append(terms, Sin(v, omega), Cos(v, omega))
	}
	return terms
}

// SignOfChange returns the term sign(v[k] − v[k−1]) for v at its lag, which is 0 where the
// signal stands still. Of a position it is the direction of motion, as in dry friction.
func SignOfChange(v Var) Term { return ofChange(signFunc, v) }

// AbsChange returns the term |v[k] − v[k−1]| for v at its lag. Times a signal, it describes
// hysteresis, which depends on the way travelled and not on the speed.
func AbsChange(v Var) Term { return ofChange("abs", v) }

// ofChange returns a built-in function of v less the sample before it.
func ofChange(function string, v Var, params ...float64) Term {
	before := v
	before.Lag++
	only := factor{Func: function, Args: []Var{v, before}, Params: params, Minus: true}
	return Term{factors: []factor{only}}
}

// ofCentred returns a built-in function of v less a centre.
func ofCentred(function string, v Var, centre float64, params ...float64) Term {
	only := factor{Func: function, Args: []Var{v}, Params: params, Centre: centre}
	return Term{factors: []factor{only}}
}

func builtinTerm(function string, v Var, params ...float64) Term {
	only := factor{Func: function, Args: []Var{v}, Params: params}
	return Term{factors: []factor{only}}
}

// Times returns the product of the terms' factors. The minus sign of a linear
// output term does not carry into a product.
func (t Term) Times(other Term) Term {
	return Term{factors: slices.Concat(t.factors, other.factors)}
}

func (t Term) isConstant() bool { return len(t.factors) == 0 }

// linear returns the signal of a term that is linear in one.
func (t Term) linear() (v Var, ok bool) {
	if len(t.factors) == 1 && t.factors[0].Func == noFunc {
		return t.factors[0].Args[0], true
	}
	return Var{}, false
}

// sign is −1 for a term that is a single past output, and otherwise 1.
func (t Term) sign() float64 {
	v, isLinear := t.linear()
	if isLinear && !v.Input {
		return -1
	}
	return 1
}

// String names the term with default channel names, such as "y[k-1]^2*u[k]".
func (t Term) String() string { return t.name(nil, nil) }

func (t Term) name(inputs, outputs []string) string {
	if t.sign() < 0 {
		return "-" + t.unsignedName(inputs, outputs)
	}
	return t.unsignedName(inputs, outputs)
}

// unsignedName names the product of the factors, without the sign of a past output.
func (t Term) unsignedName(inputs, outputs []string) string {
	if t.isConstant() {
		return "1"
	}
	var distinct []string // the factors' names, in order of first appearance
	powers := map[string]int{}
	for _, f := range t.factors {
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
