package narx

import (
	"errors"
	"fmt"
	"slices"
)

// Limits on a model's size, far above real use. They keep a slip of the hand from
// exhausting memory.
const (
	MaxTerms  = 5000   // candidate terms for one output
	MaxLag    = 100000 // samples
	MaxDegree = 20
)

// ErrTooLarge marks a structure beyond [MaxTerms], [MaxLag] or [MaxDegree].
var ErrTooLarge = errors.New("the model is too large")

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

// Lags returns count consecutive lags from first on, but no more than [MaxLag].
func Lags(first, count int) []int {
	lags := make([]int, 0, min(max(count, 0), MaxLag))
	for i := range cap(lags) {
		lags = append(lags, first+i)
	}
	return lags
}

// Vars returns the lagged signals of the structure: outputs, then inputs.
func (s Structure) Vars() ([]Var, error) {
	if min(s.NA, s.NB, s.Delay, s.Degree, s.Inputs, s.Outputs) < 0 {
		return nil, errors.New("orders, delay, degree and channel counts cannot be negative")
	}
	if max(s.NA, s.NB, s.Inputs, s.Outputs) > MaxTerms || s.Delay > MaxLag {
		return nil, fmt.Errorf("%w: the limits are %d terms and a lag of %d", ErrTooLarge, MaxTerms, MaxLag)
	}
	if s.YLags == nil {
		s.YLags = Lags(1, s.NA)
	}
	if s.ULags == nil && s.NB > 0 {
		s.ULags = slices.Repeat([][]int{Lags(s.Delay+1, s.NB)}, max(s.Inputs, 1))
	}
	if s.ULags != nil && s.Inputs != 0 && len(s.ULags) != s.Inputs {
		return nil, fmt.Errorf("there are %d lists of lags for %d inputs", len(s.ULags), s.Inputs)
	}
	var vars []Var
	for i, lags := range append(slices.Repeat([][]int{s.YLags}, max(s.Outputs, 1)), s.ULags...) {
		for _, lag := range lags {
			v := Y(lag).Of(i)
			if input := i - max(s.Outputs, 1); input >= 0 {
				v = U(lag).Of(input)
			}
			if len(vars) == MaxTerms {
				return nil, fmt.Errorf("%w: it has more than %d lagged signals", ErrTooLarge, MaxTerms)
			}
			if slices.Contains(vars, v) {
				return nil, fmt.Errorf("%s is listed twice", v.name(nil, nil))
			}
			vars = append(vars, v)
		}
	}
	return vars, nil
}

// Terms returns φ in the order of θ = [a, b, c]: the linear terms, the products
// by rising degree, Extra, and the constant.
func (s Structure) Terms() ([]Term, error) {
	vars, err := s.Vars()
	if err != nil {
		return nil, err
	}
	if s.Degree > MaxDegree {
		return nil, fmt.Errorf("%w: the degree is %d and the limit %d", ErrTooLarge, s.Degree, MaxDegree)
	}
	degree := max(s.Degree, 1)
	if count := polynomialSize(len(vars), degree) + float64(len(s.Extra)); count > MaxTerms+0.5 {
		return nil, fmt.Errorf("%w: %d lagged signals at degree %d make %.4g terms, and the limit is %d; lower the orders or the degree",
			ErrTooLarge, len(vars), degree, count, MaxTerms)
	}
	var terms []Term
	var extend func(t Term, from, left int)
	extend = func(t Term, from, left int) {
		if left == 0 {
			terms = append(terms, t)
			return
		}
		for i := from; i < len(vars); i++ {
			extend(t.Times(Linear(vars[i])), i, left-1)
		}
	}
	for d := 1; d <= degree; d++ {
		extend(Term{}, 0, d)
	}
	terms = append(terms, s.Extra...)
	if s.Constant {
		terms = append(terms, Constant())
	}
	return terms, nil
}

// polynomialSize counts the monomials up to a degree, 1 included: C(vars + degree, degree).
func polynomialSize(vars, degree int) float64 {
	count := 1.0
	for d := 1; d <= degree; d++ {
		count = count * float64(vars+d) / float64(d)
	}
	return count
}
