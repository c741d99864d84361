package narx

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/linalg"
)

// program evaluates terms with shared work: each signal is read once, each
// function called once, and each product costs one multiplication more than its
// prefix. Its values are laid out as [1, signals, calls, products].
type program struct {
	terms    []Term
	vars     []Var
	calls    []call
	products [][2]int
	slots    []int     // where each term's value is
	signs    []float64 // and its sign
	lag      int

	values  []float64
	sources [][]float64 // the channel of each signal, set by bind
}

type call struct {
	factor
	apply     func(x float64, params []float64) float64
	slots     []int
	arguments []float64
}

func (c *call) evaluate(values []float64) float64 {
	if c.custom == nil {
		return c.apply(values[c.slots[0]], c.Params)
	}
	for i, slot := range c.slots {
		c.arguments[i] = values[slot]
	}
	return c.custom(c.arguments...)
}

func compile(terms []Term, inputs, outputs int) (*program, error) {
	if len(terms) == 0 {
		return nil, errors.New("there are no terms")
	}
	if len(terms) > MaxTerms*outputs {
		return nil, fmt.Errorf("%w: it has %d terms, and the limit is %d", ErrTooLarge, len(terms), MaxTerms)
	}
	p := &program{terms: terms}
	varSlots := map[Var]int{}
	for _, t := range terms {
		for _, f := range t.factors {
			if err := f.check(inputs, outputs); err != nil {
				return nil, err
			}
			for _, v := range f.Args {
				if varSlots[v] == 0 {
					p.vars, p.lag = append(p.vars, v), max(p.lag, v.Lag)
					varSlots[v] = len(p.vars)
				}
			}
		}
	}
	factorSlots := p.compileCalls(varSlots)
	productSlots := map[[2]int]int{}
	for i, t := range terms {
		slot := 0
		for _, next := range factorSlots[i] {
			if pair := [2]int{slot, next}; slot != 0 {
				if productSlots[pair] == 0 {
					p.products = append(p.products, pair)
					productSlots[pair] = len(p.vars) + len(p.calls) + len(p.products)
				}
				next = productSlots[pair]
			}
			slot = next
		}
		p.slots, p.signs = append(p.slots, slot), append(p.signs, t.sign())
	}
	p.values = make([]float64, 1+len(p.vars)+len(p.calls)+len(p.products))
	p.values[0] = 1
	p.sources = make([][]float64, len(p.vars))
	return p, nil
}

// compileCalls returns the slot of each factor of each term.
func (p *program) compileCalls(varSlots map[Var]int) [][]int {
	slots := make([][]int, len(p.terms))
	callSlots := map[string]int{}
	for i, t := range p.terms {
		for _, f := range t.factors {
			if f.Func == "" {
				slots[i] = append(slots[i], varSlots[f.Args[0]])
				continue
			}
			key := fmt.Sprint(f.Func, f.Name, f.Args, f.Params)
			if callSlots[key] == 0 || f.custom != nil { // closures may differ under one name
				c := call{factor: f, apply: builtins[f.Func].apply, arguments: make([]float64, len(f.Args))}
				for _, v := range f.Args {
					c.slots = append(c.slots, varSlots[v])
				}
				p.calls = append(p.calls, c)
				callSlots[key] = len(p.vars) + len(p.calls)
			}
			slots[i] = append(slots[i], callSlots[key])
		}
	}
	return slots
}

// bind chooses the signals that load reads.
func (p *program) bind(u, y [][]float64) {
	for i, v := range p.vars {
		if v.Input {
			p.sources[i] = u[v.Channel]
		} else {
			p.sources[i] = y[v.Channel]
		}
	}
}

// load evaluates everything at sample k.
func (p *program) load(k int) {
	values := p.values
	for i := range p.vars {
		values[1+i] = p.sources[i][k-p.vars[i].Lag]
	}
	next := 1 + len(p.vars)
	for i := range p.calls {
		values[next+i] = p.calls[i].evaluate(values)
	}
	products := values[next+len(p.calls):]
	for i, pair := range p.products {
		products[i] = values[pair[0]] * values[pair[1]]
	}
}

// touchesGap reports whether sample k's signals include a NaN.
func (p *program) touchesGap(k int) bool {
	for i, v := range p.vars {
		if math.IsNaN(p.sources[i][k-v.Lag]) {
			return true
		}
	}
	return false
}

// regressor writes the loaded terms to phi.
func (p *program) regressor(phi []float64) error {
	for i, slot := range p.slots {
		phi[i] = p.signs[i] * p.values[slot]
		if !(math.Abs(phi[i]) < hugeValue) {
			cause := ht.ErrOverflow
			if math.IsNaN(phi[i]) {
				cause = ht.ErrNotFinite
			}
			return fmt.Errorf("the term %v is %v: %w", p.terms[i], phi[i], cause)
		}
	}
	return nil
}

// hugeValue is about the largest number whose square can still be summed.
const hugeValue = linalg.Huge

// pullBack turns the derivatives of a sum with respect to the loaded values into
// those with respect to the signals, in place, so that adjoint[1+i] belongs to
// vars[i]. Functions are differentiated by central differences, and only in the
// outputs, whose sizes are given.
func (p *program) pullBack(adjoint, outputSizes []float64) {
	values, calls := p.values, 1+len(p.vars)
	for i := len(p.products) - 1; i >= 0; i-- {
		if weight := adjoint[calls+len(p.calls)+i]; weight != 0 {
			a, b := p.products[i][0], p.products[i][1]
			adjoint[a] += weight * values[b]
			adjoint[b] += weight * values[a]
		}
	}
	for i := range p.calls {
		c, weight := &p.calls[i], adjoint[calls+i]
		for j, v := range c.Args {
			slot := c.slots[j]
			if weight == 0 || v.Input || slices.Index(c.slots, slot) < j {
				continue
			}
			x, h := values[slot], 1e-6*outputSizes[v.Channel]
			values[slot] = x + h
			above := c.evaluate(values)
			values[slot] = x - h
			if slope := (above - c.evaluate(values)) / (2 * h); finite(slope) {
				adjoint[slot] += weight * slope
			}
			values[slot] = x
		}
	}
}
