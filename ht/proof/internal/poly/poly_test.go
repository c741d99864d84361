package poly

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func randomPoly(rng *rand.Rand) Poly {
	var p Poly
	for range 8 {
		powers := Powers{rng.IntN(5), rng.IntN(4), rng.IntN(3)}
		p.addTerm(powers, big.NewRat(rng.Int64N(19)-9, 1+rng.Int64N(7)))
	}
	return p
}

// randomPoint returns a point inside the unit cube.
func randomPoint(rng *rand.Rand) Point {
	var x Point
	for axis := range x {
		x[axis] = big.NewRat(1+rng.Int64N(96), 97)
	}
	return x
}

// trials returns the count, or a fifth of it under -short.
func trials(count int) int {
	if testing.Short() {
		return count / 5
	}
	return count
}

func power(x *big.Rat, n int) *big.Rat {
	result := big.NewRat(1, 1)
	for range n {
		result.Mul(result, x)
	}
	return result
}

func TestArithmeticAgreesWithThatOfValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range trials(50) {
		p, q := randomPoly(rng), randomPoly(rng)
		x := randomPoint(rng)
		check := func(name string, got Poly, want *big.Rat) {
			if got.At(x).Cmp(want) != 0 {
				t.Fatalf("%s: got %v, want %v", name, got.At(x), want)
			}
		}
		check("sum", p.Add(q), new(big.Rat).Add(p.At(x), q.At(x)))
		check("difference", p.Sub(q), new(big.Rat).Sub(p.At(x), q.At(x)))
		check("product", p.Mul(q), new(big.Rat).Mul(p.At(x), q.At(x)))

		denominator := Var(0).Add(Frac(2, 1))
		moved := x
		moved[1] = new(big.Rat).Quo(q.At(x), denominator.At(x))
		want := power(denominator.At(x), p.Degrees()[1])
		check("substitution", p.Substitute(1, q, denominator), want.Mul(want, p.At(moved)))

		factors := Var(0).Square().Mul(Frac(1, 1).Sub(Var(2)))
		check("reduction", p.Mul(factors).Reduced(), p.Reduced().At(x))
		if p.Reduced().At(x).Sign() != p.At(x).Sign() {
			t.Fatal("reduction changed the sign")
		}
	}
}

// bernsteinSum evaluates a box from the definition of the basis, at the point
// whose place within the box is u.
func bernsteinSum(b *box, u Point) *big.Rat {
	sum := new(big.Rat)
	for i, c := range b.coefficients {
		term := new(big.Rat).SetFrac(c, b.denominator)
		for axis, k := range b.powersAt(i) {
			n := b.degrees[axis]
			binomial := new(big.Int).Binomial(int64(n), int64(k))
			rest := new(big.Rat).Sub(big.NewRat(1, 1), u[axis])
			term.Mul(term, new(big.Rat).SetInt(binomial))
			term.Mul(term, power(u[axis], k))
			term.Mul(term, power(rest, n-k))
		}
		sum.Add(sum, term)
	}
	return sum
}

func TestEveryBoxHoldsTheSamePolynomial(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range trials(30) {
		p := randomPoly(rng)
		b := p.onUnitCube()
		for cuts := range 6 {
			u := randomPoint(rng)
			var x Point
			for axis := range x {
				x[axis] = new(big.Rat).Sub(b.high[axis], b.low[axis])
				x[axis].Mul(x[axis], u[axis])
				x[axis].Add(x[axis], b.low[axis])
			}
			if got := bernsteinSum(b, u); got.Cmp(p.At(x)) != 0 || got.Cmp(b.least) < 0 {
				t.Fatalf("after %d cuts: got %v, want %v ≥ %v", cuts, got, p.At(x), b.least)
			}
			b = b.halves(rng.IntN(Variables))[rng.IntN(2)]
		}
	}
}

func TestSignOfABowl(t *testing.T) {
	const maxBoxes = 300
	var bowl Poly // 0 at (1/3, 1/5, 1/7), which no cut reaches, and positive elsewhere
	for axis, denominator := range []int64{3, 5, 7} {
		bowl = bowl.Add(Var(axis).Sub(Frac(1, denominator)).Square())
	}
	lift := Frac(1, 1e9)

	raised := bowl.Add(lift).Sign(maxBoxes)
	if raised.Least.Sign() < 0 || raised.Least.Cmp(big.NewRat(1, 1e9)) > 0 {
		t.Errorf("raised: got %+v", raised)
	}
	lowered := bowl.Sub(lift).Sign(maxBoxes)
	if lowered.Negative == nil || bowl.Sub(lift).At(*lowered.Negative).Sign() >= 0 {
		t.Errorf("lowered: got %+v", lowered)
	}
	touching := bowl.Sign(maxBoxes)
	if touching.Least.Sign() >= 0 || touching.Negative != nil || touching.Boxes != maxBoxes {
		t.Errorf("touching: got %+v", touching)
	}
	zero := Poly{}.Sign(maxBoxes)
	if zero.Least.Sign() != 0 || zero.Boxes != 1 {
		t.Errorf("zero: got %+v", zero)
	}
}
