package excite

import (
	"math"
	"math/big"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// mantissaBits is the precision of a float64.
const mantissaBits = 53

// integerRows is a window in exact arithmetic. Its regressors are rows·2^exponent.
type integerRows struct {
	rows     [][]big.Int
	exponent int
	bits     int // the length of the longest integer
}

func newIntegerRows(window *mat.Dense) *integerRows {
	m, n := window.Dims()
	r := &integerRows{rows: make([][]big.Int, m)}
	for i := range m {
		for _, p := range window.RawRowView(i) {
			if p != 0 {
				_, exponent := oddPart(p)
				r.exponent = min(r.exponent, exponent)
			}
		}
	}
	for i := range m {
		r.rows[i] = make([]big.Int, n)
		for j, p := range window.RawRowView(i) {
			if p == 0 {
				continue
			}
			odd, exponent := oddPart(p)
			element := r.rows[i][j].SetInt64(odd)
			element.Lsh(element, uint(exponent-r.exponent))
			r.bits = max(r.bits, element.BitLen())
		}
	}
	return r
}

// oddPart writes a finite x that is not zero as odd·2^exponent.
func oddPart(x float64) (odd int64, exponent int) {
	fraction, exponent := math.Frexp(x)
	odd = int64(fraction * (1 << mantissaBits))
	exponent -= mantissaBits
	for odd%2 == 0 {
		odd /= 2
		exponent++
	}
	return odd, exponent
}

// cost returns roughly how many floating-point multiplications take as long as
// nullSpace on the given number of rows, followed by level.
func (r *integerRows) cost(rows int) float64 {
	const overhead = 40 // of any operation on a big.Int
	n := float64(len(r.rows[0]))
	words := float64(r.bits)/64 + 1
	elimination := n * n * n * (overhead + n*n*words*words/4)
	products := float64(rows+len(r.rows)) * n * (overhead + n*words*words)
	return elimination + products
}

// nullSpace returns a basis of the vectors that are orthogonal to the chosen rows.
//
// It starts from the axes, and for each row combines the vectors so that all but
// one are orthogonal to it. As in Bareiss's elimination, every element is a minor of
// the rows, so the division by the previous pivot leaves no remainder.
func (r *integerRows) nullSpace(chosen []int) [][]big.Int {
	n := len(r.rows[0])
	basis := make([][]big.Int, n)
	for j := range basis {
		basis[j] = make([]big.Int, n)
		basis[j][j].SetInt64(1)
	}
	previous := big.NewInt(1)
	var left, right big.Int
	for _, i := range chosen {
		var pivot *big.Int
		var dropped []big.Int
		dots := make([]big.Int, 0, len(basis))
		kept := basis[:0]
		for _, w := range basis {
			dot := integerDot(r.rows[i], w)
			if pivot == nil && dot.Sign() != 0 {
				pivot = dot
				dropped = w
				continue
			}
			kept = append(kept, w)
			dots = append(dots, *dot)
		}
		basis = kept
		if pivot == nil {
			continue
		}
		for k, w := range basis {
			for j := range w {
				left.Mul(pivot, &w[j])
				right.Mul(&dots[k], &dropped[j])
				left.Sub(&left, &right)
				w[j].Quo(&left, previous)
			}
		}
		previous = pivot
	}
	return basis
}

// level returns the mean of |φᵀw|/‖w‖, rounded down.
func (r *integerRows) level(w []big.Int) float64 {
	sum := new(big.Int)
	for _, row := range r.rows {
		dot := integerDot(row, w)
		sum.Add(sum, dot.Abs(dot))
	}

	// The divisor is ΔT‖w‖·2^guardBits, rounded up.
	const guardBits = 128
	square := integerDot(w, w)
	square.Lsh(square, 2*guardBits)
	divisor := new(big.Int).Sqrt(square)
	if new(big.Int).Mul(divisor, divisor).Cmp(square) < 0 {
		divisor.Add(divisor, big.NewInt(1))
	}
	divisor.Mul(divisor, big.NewInt(int64(len(r.rows))))

	mean := new(big.Float).SetPrec(mantissaBits).SetMode(big.ToZero)
	mean.Quo(new(big.Float).SetInt(sum), new(big.Float).SetInt(divisor))
	mean.SetMantExp(mean, r.exponent+guardBits)
	level, accuracy := mean.Float64()
	if accuracy == big.Above { // only a subnormal number is rounded again
		return math.Nextafter(level, 0)
	}
	return level
}

func integerDot(a, b []big.Int) *big.Int {
	sum := new(big.Int)
	var product big.Int
	for j := range a {
		sum.Add(sum, product.Mul(&a[j], &b[j]))
	}
	return sum
}

// unitVector returns w/‖w‖ in floating point, with the sign that orient gives.
func unitVector(w []big.Int) []float64 {
	bits := 0
	for j := range w {
		bits = max(bits, w[j].BitLen())
	}
	unit := make([]float64, len(w))
	for j := range w {
		element := new(big.Float).SetInt(&w[j])
		unit[j], _ = element.SetMantExp(element, -bits).Float64()
	}
	floats.Scale(1/floats.Norm(unit, 2), unit)
	orient(unit)
	return unit
}
