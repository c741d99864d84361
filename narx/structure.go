package narx

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/narx/internal/term"
)

// Limits on a model's size, far above real use. They keep a mistyped number from
// exhausting memory.
const (
	MaxTerms  = term.MaxTerms  // 5,000 candidate terms for one output
	MaxLag    = term.MaxLag    // 100,000 samples
	MaxDegree = term.MaxDegree // 20
)

// ErrTooLarge marks a structure beyond [MaxTerms], [MaxLag] or [MaxDegree].
var ErrTooLarge = term.ErrTooLarge

// Structure describes the paper's plant by its orders.
type Structure struct {
	NA    int // n: outputs at lags 1 … NA
	NB    int // m: inputs at lags Delay+1 … Delay+NB
	Delay int // d

	YLags []int   // output lags, instead of NA
	ULags [][]int // each input's lags, instead of NB and Delay; 0 is allowed

	Inputs  int // default: len(ULags), or 1 if NB > 0
	Outputs int // default: 1

	Degree   int    // all products of up to this many signals; default 1
	Extra    []Term // further terms fₗ
	Constant bool   // include the term 1
}

// Lags returns count consecutive lags from first on, but no more than [MaxLag] of
// them. It returns none if count is negative.
func Lags(first, count int) []int { return term.Lags(first, count) }

// Vars returns the lagged signals of the structure: outputs, then inputs. It fails if
// a number is negative, a lag is listed twice, or ULags does not match Inputs, and with
// [ErrTooLarge] beyond the limits.
func (s Structure) Vars() ([]Var, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	var vars []Var
	var err error
	outputLags := s.outputLags()
	for output := range max(s.Outputs, 1) {
		vars, err = appendLags(vars, Var{Channel: output}, outputLags)
		if err != nil {
			return nil, err
		}
	}
	for input, lags := range s.inputLags() {
		vars, err = appendLags(vars, Var{Input: true, Channel: input}, lags)
		if err != nil {
			return nil, err
		}
	}
	return vars, nil
}

func (s Structure) check() error {
	if min(s.NA, s.NB, s.Delay, s.Degree, s.Inputs, s.Outputs) < 0 {
		return errors.New("orders, delay, degree and channel counts cannot be negative")
	}
	if max(s.NA, s.NB, s.Inputs, s.Outputs) > MaxTerms || s.Delay > MaxLag {
		return fmt.Errorf("%w: the limits are %d terms and a lag of %d",
			ErrTooLarge, MaxTerms, MaxLag)
	}
	if s.ULags != nil && s.Inputs != 0 && len(s.ULags) != s.Inputs {
		return fmt.Errorf("there are %d lists of lags for %d inputs", len(s.ULags), s.Inputs)
	}
	return nil
}

func (s Structure) outputLags() []int {
	if s.YLags != nil {
		return s.YLags
	}
	return Lags(1, s.NA)
}

// inputLags returns the lags of each input.
func (s Structure) inputLags() [][]int {
	if s.ULags != nil || s.NB == 0 {
		return s.ULags
	}
	lags := Lags(s.Delay+1, s.NB)
	return slices.Repeat([][]int{lags}, max(s.Inputs, 1))
}

// appendLags appends a signal at each of the lags. It fails on a repeat, or if that
// makes too many.
func appendLags(vars []Var, signal Var, lags []int) ([]Var, error) {
	for _, lag := range lags {
		signal.Lag = lag
		if len(vars) == MaxTerms {
			return nil, fmt.Errorf("%w: it has more than %d lagged signals", ErrTooLarge, MaxTerms)
		}
		if slices.Contains(vars, signal) {
			return nil, fmt.Errorf("%s is listed twice", signal.unwrap().Name(nil, nil))
		}
		vars = append(vars, signal)
	}
	return vars, nil
}

// Terms returns φ in the order of θ = [a, b, c]: the linear terms, the products
// by rising degree, Extra, and the constant. It fails where [Structure.Vars] does, and
// with [ErrTooLarge] if the degree or the number of terms is beyond its limit.
func (s Structure) Terms() ([]Term, error) {
	vars, err := s.Vars()
	if err != nil {
		return nil, err
	}
	if s.Degree > MaxDegree {
		return nil, fmt.Errorf("%w: the degree is %d and the limit %d",
			ErrTooLarge, s.Degree, MaxDegree)
	}
	highest := max(s.Degree, 1)
	count := term.PolynomialSize(len(vars), highest) + float64(len(s.Extra))
	if math.Round(count) > MaxTerms {
		return nil, fmt.Errorf("%w: %d lagged signals at degree %d make %.4g terms, and the "+
			"limit is %d; lower the orders or the degree",
			ErrTooLarge, len(vars), highest, count, MaxTerms)
	}
	var terms []Term
	for degree := 1; degree <= highest; degree++ {
		terms = appendProducts(terms, Constant(), vars, degree)
	}
	terms = append(terms, s.Extra...)
	if s.Constant {
		terms = append(terms, Constant())
	}
	return terms, nil
}

// appendProducts appends prefix times each product of so many of the signals. A signal
// may repeat but never follows a later one, so that each product comes once.
func appendProducts(terms []Term, prefix Term, vars []Var, degree int) []Term {
	if degree == 0 {
		return append(terms, prefix)
	}
	for i, v := range vars {
		longer := prefix.Times(Linear(v))
		terms = appendProducts(terms, longer, vars[i:], degree-1)
	}
	return terms
}
