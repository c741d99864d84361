package term

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/hotune/hotune/narx/internal/series"
)

// Factor is a signal itself, a built-in function of a signal or of a difference of two, or
// a user's function of several. Its tags are part of the stored formats.
type Factor struct {
	Func   string    `json:"func,omitempty"` // a key of builtins, or customFunc
	Name   string    `json:"name,omitempty"` // of a user's function
	Args   []Var     `json:"args"`
	Params []float64 `json:"params,omitempty"`
	// Minus makes a built-in function's argument the first of two signals less the second.
	Minus bool `json:"minus,omitempty"`
	// Centre is subtracted from a built-in function's argument.
	Centre float64 `json:"centre,omitempty"`

	custom func(x ...float64) float64
}

// The values of Factor.Func. They are part of the stored formats.
const (
	noFunc     = "" // the signal itself
	customFunc = "custom"
	Abs        = "abs"
	SignedRoot = "signedroot"
	Tanh       = "tanh"
	Sin        = "sin"
	Cos        = "cos"
	Saturation = "saturation"
	Identity   = "identity" // a difference, or a signal less its centre
	Sign       = "sign"
)

// builtin is a function of one signal and some fixed parameters.
type builtin struct {
	params int
	format string // of its name; argument 1 is the signal, and the parameters follow
	apply  func(x float64, params []float64) float64
}

var builtins = map[string]builtin{
	noFunc: {format: "%s"},
	Identity: {
		format: "(%s)",
		apply:  func(x float64, _ []float64) float64 { return x },
	},
	Sign: {
		format: "sign(%s)",
		apply:  func(x float64, _ []float64) float64 { return float64(cmp.Compare(x, 0)) },
	},
	Abs: {
		format: "abs(%s)",
		apply:  func(x float64, _ []float64) float64 { return math.Abs(x) },
	},
	SignedRoot: {
		format: "ssqrt(%s)",
		apply: func(x float64, _ []float64) float64 {
			root := math.Sqrt(math.Abs(x))
			return math.Copysign(root, x)
		},
	},
	Tanh: {
		params: 1,
		format: "tanh(%.4[2]g*%[1]s)",
		apply:  func(x float64, gain []float64) float64 { return math.Tanh(gain[0] * x) },
	},
	Sin: {
		params: 1,
		format: "sin(%.4[2]g*%[1]s)",
		apply:  func(x float64, omega []float64) float64 { return math.Sin(omega[0] * x) },
	},
	Cos: {
		params: 1,
		format: "cos(%.4[2]g*%[1]s)",
		apply:  func(x float64, omega []float64) float64 { return math.Cos(omega[0] * x) },
	},
	Saturation: {
		params: 2,
		format: "sat(%s, %.4g, %.4g)",
		apply: func(x float64, bounds []float64) float64 {
			return min(max(x, bounds[0]), bounds[1])
		},
	},
}

func (f Factor) name(inputs, outputs []string) string {
	var args []string
	for _, v := range f.Args {
		args = append(args, v.Name(inputs, outputs))
	}
	if f.Func == customFunc {
		return f.Name + "(" + strings.Join(args, ", ") + ")"
	}
	argument := strings.Join(args, "-")
	if f.Centre != 0 {
		argument += fmt.Sprintf("%+g", -f.Centre)
	}
	isScaled := len(f.Params) == 1
	if isScaled && argument != args[0] {
		argument = "(" + argument + ")"
	}
	values := []any{argument}
	for _, p := range f.Params {
		values = append(values, p)
	}
	return fmt.Sprintf(builtins[f.Func].format, values...)
}

// Key identifies a built-in function with its arguments, and a user's by its name.
func (f Factor) Key() string { return fmt.Sprint(f.Func, f.Name, f.Args, f.Params, f.Centre) }

// Check fails unless f can be evaluated for a plant with so many inputs and outputs.
func (f Factor) Check(inputs, outputs int) error {
	if err := f.checkFunction(); err != nil {
		return err
	}
	for _, v := range f.Args {
		if err := v.check(inputs, outputs); err != nil {
			return err
		}
	}
	return nil
}

// checkArguments fails unless f is a signal or a built-in function, with as many signals
// and parameters as that takes.
func (f Factor) checkArguments() error {
	b, known := builtins[f.Func]
	if !known {
		names := slices.Sorted(maps.Keys(builtins))[1:] // the first is noFunc
		return fmt.Errorf("there is no function %q: choose from %s",
			f.Func, strings.Join(names, ", "))
	}
	signals := 1
	if f.Minus {
		signals = 2
	}
	if len(f.Args) != signals {
		return fmt.Errorf(`"args" has %d signals, want %d; a product has a factor for each signal`,
			len(f.Args), signals)
	}
	if len(f.Params) != b.params {
		return fmt.Errorf(`"params" has %d values, but %s takes %d`,
			len(f.Params), cmp.Or(f.Func, "a plain signal"), b.params)
	}
	return nil
}

func (f Factor) checkFunction() error {
	isBuiltin := f.Func != noFunc && f.Func != customFunc
	if !isBuiltin && f.NeedsVersion2() {
		return errors.New("only a built-in function takes a difference or a centre")
	}
	if f.Func == customFunc {
		if f.custom == nil {
			return fmt.Errorf("the Go function of the custom term %q is missing: "+
				"pass the term to Load", f.Name)
		}
		return nil
	}
	if err := f.checkArguments(); err != nil {
		return err
	}
	emptyRange := f.Func == Saturation && f.Params[0] >= f.Params[1]
	if emptyRange || series.FirstNotFinite(f.Params) >= 0 || !series.Finite(f.Centre) {
		return fmt.Errorf("%s has meaningless parameters", f.name(nil, nil))
	}
	return nil
}

// NeedsVersion2 reports whether a reader of the first stored formats would not know f, or
// would get its value wrong.
func (f Factor) NeedsVersion2() bool {
	return f.Minus || f.Centre != 0 || f.Func == Identity || f.Func == Sign
}
