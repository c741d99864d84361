package narx

import (
	"math"

	"github.com/hotune/hotune/narx/internal/term"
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

// Term is one element of φ: a product of lagged signals and functions of them.
// The zero Term is the constant 1. A Term never changes, so it is safe to share.
//
// Making a term cannot fail. A meaningless one, such as an output at lag 0, is refused
// by whatever uses it.
type Term struct{ inner term.Term }

// Constant returns the term 1.
func Constant() Term { return Term{} }

// Linear returns the term u[k−j] for an input, and −y[k−i] for an output.
func Linear(v Var) Term { return Term{inner: term.Linear(term.Var(v))} }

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
func Abs(v Var) Term { return builtin(term.Abs, v) }

// SignedRoot returns the term sign(v)·√|v|, as in flow through an orifice.
func SignedRoot(v Var) Term { return builtin(term.SignedRoot, v) }

// Tanh returns the term tanh(gain·v).
func Tanh(v Var, gain float64) Term { return builtin(term.Tanh, v, gain) }

// Saturation returns the term v clipped to [low, high], where low must be below high.
func Saturation(v Var, low, high float64) Term { return builtin(term.Saturation, v, low, high) }

// Sin returns the term sin(omega·v).
func Sin(v Var, omega float64) Term { return builtin(term.Sin, v, omega) }

// Cos returns the term cos(omega·v).
func Cos(v Var, omega float64) Term { return builtin(term.Cos, v, omega) }

func builtin(function string, v Var, params ...float64) Term {
	return Term{inner: term.Builtin(function, term.Var(v), params...)}
}

// Fourier returns the sine and cosine of v at the first harmonics of a period. To
// save memory it stops at 100,000 harmonics, far more than [MaxTerms] lets a model use.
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
func SignOfChange(v Var) Term { return Term{inner: term.OfChange(term.Sign, term.Var(v))} }

// AbsChange returns the term |v[k] − v[k−1]| for v at its lag. Times a signal, it describes
// hysteresis, which depends on the way travelled and not on the speed.
func AbsChange(v Var) Term { return Term{inner: term.OfChange(term.Abs, term.Var(v))} }

// Custom returns the term f(vars…), printed as name(vars…). f must be pure, and may be
// called from several goroutines at once. A panic in f reaches the caller of this package.
//
// The name identifies f in a model's file, so different functions need different
// names. Where terms share a name, [Model.Save] and [Load] call their functions on
// trial values, and fail if the results differ.
func Custom(name string, f func(x ...float64) float64, vars ...Var) Term {
	return Term{inner: term.Custom(name, f, convertAll(vars, Var.unwrap))}
}

// Times returns the product of the terms' factors. The minus sign of a linear
// output term does not carry into a product.
func (t Term) Times(other Term) Term { return Term{inner: t.inner.Times(other.inner)} }

// String names the term with default channel names, such as "y[k-1]^2*u[k]".
func (t Term) String() string { return t.inner.String() }
