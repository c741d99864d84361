package term

import (
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/series"
)

// Program evaluates terms with shared work: each signal is read once, each
// function called once, and each product costs one multiplication more than its
// prefix.
//
// All results go into one slice of values, laid out as [1, signals, calls, products].
// A slot is an index into it. To use a program, bind it to data, load a sample, and
// read the terms' slots.
type Program struct {
	Terms []Term
	Slots []int     // where each term's value is
	Signs []float64 // what to multiply that by
	Lag   int       // the longest

	Vars     []Var
	Calls    []call
	products []product

	Values  []float64
	sources [][]float64 // the channel of each of Vars, set by Bind
}

const (
	constantSlot = 0
	FirstVarSlot = 1
)

func (p *Program) firstCallSlot() int { return FirstVarSlot + len(p.Vars) }

func (p *Program) firstProductSlot() int { return p.firstCallSlot() + len(p.Calls) }

// product is the product of the values in two earlier slots.
type product struct{ left, right int }

// call is a function of signals.
type call struct {
	Factor
	apply     func(x float64, params []float64) float64 // of a built-in function
	slots     []int                                     // where its arguments are
	arguments []float64                                 // room to gather them
}

func (c *call) evaluate(values []float64) float64 {
	if c.custom == nil {
		x := values[c.slots[0]]
		if c.Minus {
			x -= values[c.slots[1]]
		}
		return c.apply(x-c.Centre, c.Params)
	}
	for i, slot := range c.slots {
		c.arguments[i] = values[slot]
	}
	return c.custom(c.arguments...)
}

// derivative returns the call's derivative in the value at a slot, by a central difference
// over ±step. It leaves the values as they were.
func (c *call) derivative(values []float64, slot int, step float64) float64 {
	if c.Func == Sign {
		return 0 // a difference across its jump would be as large as the step is small
	}
	x := values[slot]
	values[slot] = x + step
	above := c.evaluate(values)
	values[slot] = x - step
	below := c.evaluate(values)
	values[slot] = x
	return (above - below) / (2 * step)
}

// Bind chooses the signals that Load reads.
func (p *Program) Bind(u, y [][]float64) {
	for i, v := range p.Vars {
		if v.Input {
			p.sources[i] = u[v.Channel]
		} else {
			p.sources[i] = y[v.Channel]
		}
	}
}

// Load evaluates everything at sample k, which must be at least p.Lag.
func (p *Program) Load(k int) {
	values := p.Values
	for i := range p.Vars {
		values[FirstVarSlot+i] = p.sources[i][k-p.Vars[i].Lag]
	}
	firstCall := p.firstCallSlot()
	for i := range p.Calls {
		values[firstCall+i] = p.Calls[i].evaluate(values)
	}
	products := values[p.firstProductSlot():]
	for i, pair := range p.products {
		products[i] = values[pair.left] * values[pair.right]
	}
}

// TouchesGap reports whether sample k's signals include a NaN.
func (p *Program) TouchesGap(k int) bool {
	for i, v := range p.Vars {
		if math.IsNaN(p.sources[i][k-v.Lag]) {
			return true
		}
	}
	return false
}

// Regressor writes the loaded terms to phi. It fails if one is NaN or too large.
func (p *Program) Regressor(phi []float64) error {
	for i, slot := range p.Slots {
		x := p.Signs[i] * p.Values[slot]
		phi[i] = x
		if math.Abs(x) < series.Huge {
			continue
		}
		cause := ht.ErrOverflow
		if math.IsNaN(x) {
			cause = ht.ErrNotFinite
		}
		return fmt.Errorf("the term %v is %v: %w", p.Terms[i], x, cause)
	}
	return nil
}

// PullBack differentiates a weighted sum of the loaded values in the past outputs, by
// the chain rule run backwards.
//
// On entry derivatives holds the weight of each slot. On return, the slot of each past
// output holds the sum's whole derivative in it, through every product and call. The
// typical sizes of the outputs set the steps for differentiating calls.
func (p *Program) PullBack(derivatives, outputSizes []float64) {
	values := p.Values
	ofProducts := derivatives[p.firstProductSlot():]
	for i := len(p.products) - 1; i >= 0; i-- {
		weight := ofProducts[i]
		if weight == 0 {
			continue
		}
		pair := p.products[i]
		derivatives[pair.left] += weight * values[pair.right]
		derivatives[pair.right] += weight * values[pair.left]
	}

	const relativeStep = 1e-6
	ofCalls := derivatives[p.firstCallSlot():]
	for i := range p.Calls {
		weight := ofCalls[i]
		if weight == 0 {
			continue
		}
		c := &p.Calls[i]
		for j, v := range c.Args {
			slot := c.slots[j]
			if v.Input || slices.Contains(c.slots[:j], slot) {
				continue // a signal that is passed twice counts once
			}
			derivative := c.derivative(values, slot, relativeStep*outputSizes[v.Channel])
			if series.Finite(derivative) {
				derivatives[slot] += weight * derivative
			}
		}
	}
}
