package narx

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// factor is a signal itself, a built-in function of a signal or of a difference of two, or
// a user's function of several. Its tags are part of the stored formats.
type factor struct {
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

// Special values of factor.Func.
const (
	noFunc     = "" // the signal itself
	customFunc = "custom"
	identity   = "identity" // a difference, or a signal less its centre
	signFunc   = "sign"
)

// builtin is a function of one signal and some fixed parameters.
type builtin struct {
	params int
	format string // of its name; argument 1 is the signal, and the parameters follow
	apply  func(x float64, params []float64) float64
}

var builtins = map[string]builtin{
	noFunc: {format: "%s"},
	identity: {
		format: "(%s)",
		apply:  func(x float64, _ []float64) float64 { return x },
	},
	signFunc: {
		format: "sign(%s)",
		apply:  func(x float64, _ []float64) float64 { return float64(cmp.Compare(x, 0)) },
	},
	"abs": {
		format: "abs(%s)",
		apply:  func(x float64, _ []float64) float64 { return math.Abs(x) },
	},
	"signedroot": {
		format: "ssqrt(%s)",
		apply: func(x float64, _ []float64) float64 {
			root := math.Sqrt(math.Abs(x))
			return math.Copysign(root, x)
		},
	},
	"tanh": {
		params: 1,
		format: "tanh(%.4[2]g*%[1]s)",
		apply:  func(x float64, gain []float64) float64 { return math.Tanh(gain[0] * x) },
	},
	"sin": {
		params: 1,
		format: "sin(%.4[2]g*%[1]s)",
		apply:  func(x float64, omega []float64) float64 { return math.Sin(omega[0] * x) },
	},
	"cos": {
		params: 1,
		format: "cos(%.4[2]g*%[1]s)",
		apply:  func(x float64, omega []float64) float64 { return math.Cos(omega[0] * x) },
	},
	"saturation": {
		params: 2,
		format: "sat(%s, %.4g, %.4g)",
		apply: func(x float64, bounds []float64) float64 {
			return Limits{Low: bounds[0], High: bounds[1]}.clip(x)
		},
	},
}

func (f factor) name(inputs, outputs []string) string {
	var args []string
	for _, v := range f.Args {
		args = append(args, v.name(inputs, outputs))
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

// key identifies a built-in function with its arguments, and a user's by its name.
func (f factor) key() string { return fmt.Sprint(f.Func, f.Name, f.Args, f.Params, f.Centre) }

// check fails unless f can be evaluated for a plant with so many inputs and outputs.
func (f factor) check(inputs, outputs int) error {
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
func (f factor) checkArguments() error {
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

func (f factor) checkFunction() error {
	isBuiltin := f.Func != noFunc && f.Func != customFunc
	if !isBuiltin && f.needsVersion2() {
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
	emptyRange := f.Func == "saturation" && f.Params[0] >= f.Params[1]
	if emptyRange || firstNotFinite(f.Params) >= 0 || !finite(f.Centre) {
		return fmt.Errorf("%s has meaningless parameters", f.name(nil, nil))
	}
	return nil
}

// needsVersion2 reports whether a reader of the first stored formats would not know f, or
// would get its value wrong.
func (f factor) needsVersion2() bool {
	return f.Minus || f.Centre != 0 || f.Func == identity || f.Func == signFunc
}
