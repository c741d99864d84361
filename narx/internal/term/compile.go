package term

import (
	"errors"
	"fmt"
)

// Compile returns the program of the terms, which it keeps. It fails if there are none
// or too many, or if one does not suit a plant with so many inputs and outputs.
func Compile(terms []Term, inputs, outputs int) (*Program, error) {
	if len(terms) == 0 {
		return nil, errors.New("there are no terms")
	}
	if len(terms) > MaxTerms*outputs {
		return nil, fmt.Errorf("%w: it has %d terms, and the limit is %d",
			ErrTooLarge, len(terms), MaxTerms)
	}
	c := compiler{
		Program:      &Program{Terms: terms},
		varSlots:     map[Var]int{},
		callSlots:    map[string]int{},
		productSlots: map[product]int{},
	}

	// The three passes fill the three parts of the values in turn: signals, calls and
	// products.
	for _, t := range terms {
		for _, f := range t.Factors {
			if err := f.Check(inputs, outputs); err != nil {
				return nil, err
			}
			c.addSignals(f.Args)
		}
	}
	factorSlots := make([][]int, len(terms))
	for i, t := range terms {
		for _, f := range t.Factors {
			factorSlots[i] = append(factorSlots[i], c.factorSlot(f))
		}
	}
	for i, t := range terms {
		c.Slots = append(c.Slots, c.productSlot(factorSlots[i]))
		c.Signs = append(c.Signs, t.Sign())
	}

	c.Values = make([]float64, c.nextSlot())
	c.Values[constantSlot] = 1
	c.sources = make([][]float64, len(c.Vars))
	return c.Program, nil
}

// compiler builds a program. Its maps hold the slot of everything that the program
// computes already, so that nothing is computed twice.
type compiler struct {
	*Program
	varSlots     map[Var]int
	callSlots    map[string]int
	productSlots map[product]int
}

func (c *compiler) nextSlot() int { return c.firstProductSlot() + len(c.products) }

func (c *compiler) addSignals(vars []Var) {
	for _, v := range vars {
		if _, known := c.varSlots[v]; known {
			continue
		}
		c.varSlots[v] = c.nextSlot()
		c.Vars = append(c.Vars, v)
		c.Lag = max(c.Lag, v.Lag)
	}
}

// factorSlot returns the slot of a factor, adding a call if it needs a new one.
func (c *compiler) factorSlot(f Factor) int {
	if f.Func == noFunc {
		return c.varSlots[f.Args[0]]
	}
	key := f.Key()
	slot, known := c.callSlots[key]
	if known && f.Func != customFunc { // a user's functions may differ under one name
		return slot
	}
	added := call{
		Factor:    f,
		apply:     builtins[f.Func].apply,
		arguments: make([]float64, len(f.Args)),
	}
	for _, v := range f.Args {
		added.slots = append(added.slots, c.varSlots[v])
	}
	slot = c.nextSlot()
	c.callSlots[key] = slot
	c.Calls = append(c.Calls, added)
	return slot
}

// productSlot returns the slot of the product of the values in the given slots. It
// multiplies from the left, so that a·b·c reuses a·b.
func (c *compiler) productSlot(factors []int) int {
	if len(factors) == 0 {
		return constantSlot
	}
	soFar := factors[0]
	for _, next := range factors[1:] {
		pair := product{left: soFar, right: next}
		if _, known := c.productSlots[pair]; !known {
			c.productSlots[pair] = c.nextSlot()
			c.products = append(c.products, pair)
		}
		soFar = c.productSlots[pair]
	}
	return soFar
}
