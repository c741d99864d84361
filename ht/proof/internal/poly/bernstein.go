package poly

import (
	"math/big"
	"slices"
)

// Sign is the result of [Poly.Sign] for a polynomial on the unit cube. If Least
// is negative and Negative is nil, the sign is undecided.
type Sign struct {
	Boxes    int      // the number of boxes into which the cube was cut
	Least    *big.Rat // the least Bernstein coefficient on any of them: p ≥ Least
	Negative *Point   // a point where p < 0, if one was found
}

// Sign tries to show that p ≥ 0 on the unit cube, cutting it into at most maxBoxes.
//
// On a box, a polynomial is everywhere a weighted mean of its Bernstein
// coefficients, so the least of them bounds it from below, and those at the
// corners are its values there. Sign halves the box with the least coefficient
// until none is negative, or a corner is.
func (p Poly) Sign(maxBoxes int) Sign {
	boxes := []*box{p.onUnitCube()} // in the order of their least coefficients
	for {
		worst := boxes[0]
		sign := Sign{Boxes: len(boxes), Least: worst.least}
		if worst.least.Sign() >= 0 {
			return sign
		}
		sign.Negative = worst.negativeCorner()
		if sign.Negative != nil || len(boxes) >= maxBoxes {
			return sign
		}
		boxes = boxes[1:]
		for _, half := range worst.halves(worst.axisToCut()) {
			if half.least.Sign() >= 0 {
				half.coefficients = nil // it is never cut again
			}
			at, _ := slices.BinarySearchFunc(boxes, half, compareLeast)
			boxes = slices.Insert(boxes, at, half)
		}
	}
}

func compareLeast(a, b *box) int { return a.least.Cmp(b.least) }

// box holds a polynomial's Bernstein coefficients on a part of the unit cube. They
// share one denominator, so that no fraction has to be reduced.
type box struct {
	low, high    Point
	degrees      Powers
	coefficients []*big.Int // numerators, with the last axis varying fastest
	denominator  *big.Int
	least        *big.Rat
	leastAt      Powers
}

// onUnitCube returns p in the Bernstein basis of the whole cube.
func (p Poly) onUnitCube() *box {
	b := &box{degrees: p.Degrees(), denominator: big.NewInt(1)}
	size := 1
	for axis, degree := range b.degrees {
		b.low[axis] = big.NewRat(0, 1)
		b.high[axis] = big.NewRat(1, 1)
		size *= degree + 1
	}

	// In one variable of degree n, coefficient i is the sum over j ≤ i of C(i, j)
	// times aⱼ/C(n, j). First come the quotients, over their common denominator.
	quotients := make([]big.Rat, size)
	for i := range quotients {
		powers := b.powersAt(i)
		c, ok := p.terms[powers]
		if !ok {
			continue
		}
		q := quotients[i].Set(c)
		for axis, power := range powers {
			binomial := new(big.Int).Binomial(int64(b.degrees[axis]), int64(power))
			q.Quo(q, new(big.Rat).SetInt(binomial))
		}
		missing := new(big.Rat).SetFrac(b.denominator, q.Denom()).Denom()
		b.denominator.Mul(b.denominator, missing)
	}
	for i := range quotients {
		numerator := new(big.Int).Quo(b.denominator, quotients[i].Denom())
		b.coefficients = append(b.coefficients, numerator.Mul(numerator, quotients[i].Num()))
	}

	// Repeatedly adding neighbours builds the binomial sums, as in Pascal's triangle.
	for axis, degree := range b.degrees {
		for _, row := range b.rows(axis) {
			for round := range degree {
				addNeighbours(row[round:])
			}
		}
	}
	b.findLeast()
	return b
}

// addNeighbours adds to each element of the row the one before it, all at once.
func addNeighbours(row []*big.Int) {
	for i := len(row) - 1; i > 0; i-- {
		row[i].Add(row[i], row[i-1])
	}
}

// powersAt returns the index along each axis of coefficient i.
func (b *box) powersAt(i int) Powers {
	var powers Powers
	for axis := Variables - 1; axis >= 0; axis-- {
		powers[axis] = i % (b.degrees[axis] + 1)
		i /= b.degrees[axis] + 1
	}
	return powers
}

// rows returns the coefficients, not copies of them, in rows along the axis.
func (b *box) rows(axis int) [][]*big.Int {
	stride := 1
	for _, degree := range b.degrees[axis+1:] {
		stride *= degree + 1
	}
	var rows [][]*big.Int
	for start := range b.coefficients {
		if b.powersAt(start)[axis] != 0 {
			continue
		}
		row := make([]*big.Int, b.degrees[axis]+1)
		for i := range row {
			row[i] = b.coefficients[start+i*stride]
		}
		rows = append(rows, row)
	}
	return rows
}

func (b *box) findLeast() {
	least := slices.MinFunc(b.coefficients, (*big.Int).Cmp)
	b.least = new(big.Rat).SetFrac(least, b.denominator)
	b.leastAt = b.powersAt(slices.Index(b.coefficients, least))
}

// negativeCorner returns the corner where the polynomial is most negative, or nil.
func (b *box) negativeCorner() *Point {
	var worst *Point
	lowest := new(big.Int)
	for i, c := range b.coefficients {
		if c.Cmp(lowest) >= 0 {
			continue
		}
		if corner := b.cornerAt(b.powersAt(i)); corner != nil {
			worst = corner
			lowest = c
		}
	}
	return worst
}

// cornerAt returns the corner that a coefficient belongs to, or nil if it has none.
func (b *box) cornerAt(powers Powers) *Point {
	var corner Point
	for axis, power := range powers {
		switch power {
		case 0:
			corner[axis] = b.low[axis]
		case b.degrees[axis]:
			corner[axis] = b.high[axis]
		default:
			return nil
		}
	}
	return &corner
}

// axisToCut returns the longest side along which the least coefficient is not at
// an end. A cut across another side would leave that coefficient as it is.
func (b *box) axisToCut() int {
	best := 0
	longest := new(big.Rat)
	for axis, power := range b.leastAt {
		length := new(big.Rat).Sub(b.high[axis], b.low[axis])
		if power > 0 && power < b.degrees[axis] && length.Cmp(longest) > 0 {
			best = axis
			longest = length
		}
	}
	return best
}

// halves cuts the box in two across the axis, by de Casteljau's algorithm. Its
// repeated means are kept as sums, and the denominator takes the factors of 2.
func (b *box) halves(axis int) []*box {
	degree := b.degrees[axis]
	lower, upper := b.clone(), b.clone()
	upperRows := upper.rows(axis)
	for r, row := range lower.rows(axis) {
		for round := range degree + 1 {
			// Here row[round:] holds the sums of this round, 2^round times the means.
			upperRows[r][degree-round].Lsh(row[degree], uint(degree-round))
			addNeighbours(row[round:])
			row[round].Lsh(row[round], uint(degree-round))
		}
	}

	middle := new(big.Rat).Add(b.low[axis], b.high[axis])
	middle.Mul(middle, big.NewRat(1, 2))
	lower.high[axis] = middle
	upper.low[axis] = middle
	halves := []*box{lower, upper}
	for _, half := range halves {
		half.denominator = new(big.Int).Lsh(b.denominator, uint(degree))
		half.findLeast()
	}
	return halves
}

func (b *box) clone() *box {
	clone := *b
	clone.coefficients = make([]*big.Int, len(b.coefficients))
	for i, c := range b.coefficients {
		clone.coefficients[i] = new(big.Int).Set(c)
	}
	return &clone
}
