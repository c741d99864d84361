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

func (v Var) name(inputs, outputs []string) string {
	names, name := outputs, "y"
	if v.Input {
		names, name = inputs, "u"
	}
	if v.Channel >= 0 && v.Channel < len(names) {
		name = names[v.Channel]
	} else if v.Channel != 0 {
		name = fmt.Sprint(name, v.Channel+1)
	}
	if v.Lag == 0 {
		return name + "[k]"
	}
	return fmt.Sprintf("%s[k%+d]", name, -v.Lag)
}

// Term is one element of φ: a product of lagged signals and functions of them.
// The zero Term is the constant 1.
type Term struct{ factors []factor }

// factor is a signal itself (Func is empty), a built-in function or a user's.
type factor struct {
	Func   string    `json:"func,omitempty"`
	Name   string    `json:"name,omitempty"`
	Args   []Var     `json:"args"`
	Params []float64 `json:"params,omitempty"`
	custom func(x ...float64) float64
}

const customFunc = "custom"

// builtins holds each function with its parameter count and its name's format,
// whose first verb takes the signal.
var builtins = map[string]struct {
	params int
	format string
	apply  func(x float64, p []float64) float64
}{
	"":           {0, "%s", nil},
	"abs":        {0, "abs(%s)", func(x float64, _ []float64) float64 { return math.Abs(x) }},
	"signedroot": {0, "ssqrt(%s)", func(x float64, _ []float64) float64 { return math.Copysign(math.Sqrt(math.Abs(x)), x) }},
	"tanh":       {1, "tanh(%.4[2]g*%[1]s)", func(x float64, p []float64) float64 { return math.Tanh(p[0] * x) }},
	"sin":        {1, "sin(%.4[2]g*%[1]s)", func(x float64, p []float64) float64 { return math.Sin(p[0] * x) }},
	"cos":        {1, "cos(%.4[2]g*%[1]s)", func(x float64, p []float64) float64 { return math.Cos(p[0] * x) }},
	"saturation": {2, "sat(%s, %.4g, %.4g)", func(x float64, p []float64) float64 { return min(max(x, p[0]), p[1]) }},
}

func builtin(name string, v Var, params ...float64) Term {
	return Term{[]factor{{Func: name, Args: []Var{v}, Params: params}}}
}

// Constant returns the term 1.
func Constant() Term { return Term{} }

// Linear returns the term u[k−j] for an input, and −y[k−i] for an output.
func Linear(v Var) Term { return builtin("", v) }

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
func Abs(v Var) Term { return builtin("abs", v) }

// SignedRoot returns the term sign(v)·√|v|, as in flow through an orifice.
func SignedRoot(v Var) Term { return builtin("signedroot", v) }

// Tanh returns the term tanh(gain·v).
func Tanh(v Var, gain float64) Term { return builtin("tanh", v, gain) }

// Saturation returns the term v clipped to [low, high].
func Saturation(v Var, low, high float64) Term { return builtin("saturation", v, low, high) }

// Sin returns the term sin(omega·v).
func Sin(v Var, omega float64) Term { return builtin("sin", v, omega) }

// Cos returns the term cos(omega·v).
func Cos(v Var, omega float64) Term { return builtin("cos", v, omega) }

// Fourier returns the sine and cosine of v at the first harmonics of a period.
func Fourier(v Var, period float64, harmonics int) []Term {
	var terms []Term
	for h := 1; h <= harmonics; h++ {
		omega := 2 * math.Pi * float64(h) / period
		terms = append(terms, Sin(v, omega), Cos(v, omega))
	}
	return terms
}

// Times returns the product of the terms' factors. The minus sign of a linear
// output term does not carry into a product.
func (t Term) Times(other Term) Term { return Term{slices.Concat(t.factors, other.factors)} }

// linear returns the signal of a term that is linear in one.
func (t Term) linear() (v Var, ok bool) {
	if len(t.factors) == 1 && t.factors[0].Func == "" {
		return t.factors[0].Args[0], true
	}
	return v, false
}

func (t Term) sign() float64 {
	if v, ok := t.linear(); ok && !v.Input {
		return -1
	}
	return 1
}

// String names the term with default channel names, such as "y[k-1]^2*u[k]".
func (t Term) String() string { return t.name(nil, nil) }

func (t Term) name(inputs, outputs []string) string {
	if len(t.factors) == 0 {
		return "1"
	}
	var names []string
	powers := map[string]int{}
	for _, f := range t.factors {
		name := f.name(inputs, outputs)
		if powers[name]++; powers[name] == 1 {
			names = append(names, name)
		}
	}
	for i, name := range names {
		if powers[name] > 1 {
			names[i] = fmt.Sprintf("%s^%d", name, powers[name])
		}
	}
	if t.sign() < 0 {
		return "-" + names[0]
	}
	return strings.Join(names, "*")
}

func (f factor) name(inputs, outputs []string) string {
	var args []string
	for _, v := range f.Args {
		args = append(args, v.name(inputs, outputs))
	}
	if f.Func == customFunc {
		return f.Name + "(" + strings.Join(args, ", ") + ")"
	}
	values := []any{args[0]}
	for _, p := range f.Params {
		values = append(values, p)
	}
	return fmt.Sprintf(builtins[f.Func].format, values...)
}

func (f factor) check(inputs, outputs int) error {
	if f.Func == customFunc {
		if f.custom == nil {
			return fmt.Errorf("the Go function of the custom term %q is missing: pass the term to Load", f.Name)
		}
	} else if b, known := builtins[f.Func]; !known || len(f.Args) != 1 || len(f.Params) != b.params {
		return fmt.Errorf("no function %q takes %d signals and %d parameters", f.Func, len(f.Args), len(f.Params))
	}
	if slices.ContainsFunc(f.Params, func(p float64) bool { return !finite(p) }) || f.Func == "saturation" && f.Params[0] >= f.Params[1] {
		return fmt.Errorf("%s has meaningless parameters", f.name(nil, nil))
	}
	for _, v := range f.Args {
		channels, first := outputs, 1
		if v.Input {
			channels, first = inputs, 0
		}
		if v.Channel < 0 || v.Channel >= channels {
			return fmt.Errorf("%s is not among the %d inputs and %d outputs", v.name(nil, nil), inputs, outputs)
		}
		if v.Lag < first || v.Lag > MaxLag {
			return fmt.Errorf("the lag of %s must be from %d to %d", v.name(nil, nil), first, MaxLag)
		}
	}
	return nil
}
