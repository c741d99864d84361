// Package poly does exact arithmetic on polynomials in three variables with
// rational coefficients, and decides their sign on the unit cube.
package poly

import "math/big"

// Variables is the number of variables. They are known by their axis, from 0.
const Variables = 3

// Powers holds an exponent, or a degree, for each variable.
type Powers [Variables]int

// Point holds a value for each variable.
type Point [Variables]*big.Rat

// Poly is a polynomial. The zero value is 0, and no operation changes its operands.
type Poly struct {
	terms map[Powers]*big.Rat // holds no zeros
}

// Const returns the constant c.
func Const(c *big.Rat) Poly {
	var p Poly
	p.addTerm(Powers{}, c)
	return p
}

// Frac returns the constant a/b. It panics if b is 0.
func Frac(a, b int64) Poly { return Const(big.NewRat(a, b)) }

// Var returns the variable of the given axis.
func Var(axis int) Poly {
	var powers Powers
	powers[axis] = 1
	var p Poly
	p.addTerm(powers, big.NewRat(1, 1))
	return p
}

// addTerm adds a term to a polynomial that is still being built.
func (p *Poly) addTerm(powers Powers, c *big.Rat) {
	if p.terms == nil {
		p.terms = map[Powers]*big.Rat{}
	}
	sum := new(big.Rat).Set(c)
	if old, ok := p.terms[powers]; ok {
		sum.Add(sum, old)
	}
	if sum.Sign() == 0 {
		delete(p.terms, powers)
		return
	}
	p.terms[powers] = sum
}

// Add returns p + q.
func (p Poly) Add(q Poly) Poly {
	var sum Poly
	for _, operand := range []Poly{p, q} {
		for powers, c := range operand.terms {
			sum.addTerm(powers, c)
		}
	}
	return sum
}

// Sub returns p − q.
func (p Poly) Sub(q Poly) Poly { return p.Add(q.Mul(Frac(-1, 1))) }

// Mul returns pq.
func (p Poly) Mul(q Poly) Poly {
	var product Poly
	for left, a := range p.terms {
		for right, b := range q.terms {
			var powers Powers
			for axis := range powers {
				powers[axis] = left[axis] + right[axis]
			}
			product.addTerm(powers, new(big.Rat).Mul(a, b))
		}
	}
	return product
}

// Square returns p².
func (p Poly) Square() Poly { return p.Mul(p) }

// Degrees returns the degree of p in each variable.
func (p Poly) Degrees() Powers {
	var degrees Powers
	for powers := range p.terms {
		for axis := range degrees {
			degrees[axis] = max(degrees[axis], powers[axis])
		}
	}
	return degrees
}

// At returns the value of p at x.
func (p Poly) At(x Point) *big.Rat {
	sum := new(big.Rat)
	for powers, c := range p.terms {
		term := new(big.Rat).Set(c)
		for axis, power := range powers {
			for range power {
				term.Mul(term, x[axis])
			}
		}
		sum.Add(sum, term)
	}
	return sum
}

// Substitute puts numerator/denominator in place of one variable, and clears the
// fraction: it multiplies by the denominator to the degree of p in that variable.
func (p Poly) Substitute(axis int, numerator, denominator Poly) Poly {
	coefficients := make([]Poly, p.Degrees()[axis]+1)
	for powers, c := range p.terms {
		power := powers[axis]
		powers[axis] = 0
		coefficients[power].addTerm(powers, c)
	}
	// Horner's rule, with one more factor of the denominator for each lower power.
	var result Poly
	scale := Frac(1, 1)
	for power := len(coefficients) - 1; power >= 0; power-- {
		result = result.Mul(numerator).Add(coefficients[power].Mul(scale))
		scale = scale.Mul(denominator)
	}
	return result
}

// Reduced divides p by x and by 1 − x, for each variable x, as often as they
// divide it. Inside the unit cube the result has the same sign as p.
func (p Poly) Reduced() Poly {
	one := Frac(1, 1)
	for axis := range Variables {
		mirror := one.Sub(Var(axis))
		p = p.withoutPowerOf(axis).Substitute(axis, mirror, one)
		p = p.withoutPowerOf(axis).Substitute(axis, mirror, one)
	}
	return p
}

// withoutPowerOf divides p by the highest power of the variable that divides it.
func (p Poly) withoutPowerOf(axis int) Poly {
	lowest := p.Degrees()[axis]
	for powers := range p.terms {
		lowest = min(lowest, powers[axis])
	}
	var quotient Poly
	for powers, c := range p.terms {
		powers[axis] -= lowest
		quotient.addTerm(powers, c)
	}
	return quotient
}
