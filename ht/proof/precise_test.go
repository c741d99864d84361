package proof_test

import (
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/hotune/hotune/ht"
)

// precise is arithmetic with that many bits. It gives the truth that certificates are
// tested against, from the update laws and the definition of ε.
type precise uint

func (p precise) zero() *big.Float               { return new(big.Float).SetPrec(uint(p)) }
func (p precise) of(x float64) *big.Float        { return p.zero().SetFloat64(x) }
func (p precise) add(x, y *big.Float) *big.Float { return p.zero().Add(x, y) }
func (p precise) sub(x, y *big.Float) *big.Float { return p.zero().Sub(x, y) }
func (p precise) mul(x, y *big.Float) *big.Float { return p.zero().Mul(x, y) }
func (p precise) quo(x, y *big.Float) *big.Float { return p.zero().Quo(x, y) }

func (p precise) vector(x []float64) []*big.Float {
	v := make([]*big.Float, len(x))
	for i := range x {
		v[i] = p.of(x[i])
	}
	return v
}

func (p precise) dot(x, y []*big.Float) *big.Float {
	sum := p.zero()
	product := p.zero()
	for i := range x {
		sum.Add(sum, product.Mul(x[i], y[i]))
	}
	return sum
}

// less returns x − c·y.
func (p precise) less(x []*big.Float, c *big.Float, y []*big.Float) []*big.Float {
	z := make([]*big.Float, len(x))
	for i := range x {
		z[i] = p.sub(x[i], p.mul(c, y[i]))
	}
	return z
}

// exp sums the series at x/2ᵏ and squares the sum k times.
func (p precise) exp(x *big.Float) *big.Float {
	halvings := max(0, x.MantExp(nil)+16)
	small := p.zero().SetMantExp(x, -halvings)
	sum := p.of(1)
	term := p.of(1)
	for k := 1.0; k <= 20; k++ {
		term = p.quo(p.mul(term, small), p.of(k))
		sum.Add(sum, term)
	}
	for range halvings {
		sum = p.mul(sum, sum)
	}
	return sum
}

// preciseTuner runs a law with θ* = 0 from each of a set of orthonormal states.
type preciseTuner struct {
	precise
	spec            ht.Spec
	theta, vartheta [][]*big.Float // one of each for each starting state
}

// newPreciseTuner takes enough bits for the worst cancellation that the record allows.
func newPreciseTuner(spec ht.Spec, phi *mat.Dense) *preciseTuner {
	rows, n := phi.Dims()
	bits := 320.0
	for i := range rows {
		squaredNorm := mat.Dot(phi.RowView(i), phi.RowView(i))
		x := max(spec.Alpha, spec.Gamma) * (squaredNorm / (1 + squaredNorm))
		bits += 2 * math.Log2((2+spec.Beta)*(1+x))
	}
	t := &preciseTuner{precise: precise(bits), spec: spec}
	for j := range n {
		axis := make([]float64, n)
		axis[j] = 1
		t.theta = append(t.theta, t.vector(axis))
		t.vartheta = append(t.vartheta, t.vector(axis))
		if spec.Law != ht.LawNGD {
			t.theta = append(t.theta, t.vector(axis))
			t.vartheta = append(t.vartheta, t.vector(make([]float64, n)))
		}
	}
	return t
}

func (t *preciseTuner) step(row []float64) {
	for i := range t.theta {
		t.stepOne(i, t.vector(row), 0)
	}
}

// stepWithImpulse makes a step, and adds a state that was at θ* until y was 1 in this row.
func (t *preciseTuner) stepWithImpulse(row []float64) {
	t.step(row)
	origin := t.vector(make([]float64, len(row)))
	t.theta = append(t.theta, origin)
	t.vartheta = append(t.vartheta, origin)
	t.stepOne(len(t.theta)-1, t.vector(row), 1)
}

func (t *preciseTuner) stepOne(i int, phi []*big.Float, y float64) {
	normaliser := t.add(t.of(1), t.dot(phi, phi))
	beta := t.of(t.spec.Beta)
	gain := t.quo(t.of(max(t.spec.Alpha, t.spec.Gamma)), normaliser)
	stepAt := func(theta []*big.Float) *big.Float {
		return t.mul(gain, t.sub(t.dot(phi, theta), t.of(y)))
	}
	theta := t.theta[i]
	if t.spec.Law == ht.LawNGD {
		t.theta[i] = t.less(theta, stepAt(theta), phi)
		return
	}
	if t.spec.Law == ht.LawNA {
		theta = t.less(theta, t.mul(beta, stepAt(theta)), phi)
	}
	theta = t.less(theta, beta, t.less(theta, t.of(1), t.vartheta[i]))
	t.vartheta[i] = t.less(t.vartheta[i], stepAt(theta), phi)
	t.theta[i] = theta
}

// growsBeyond reports whether V is above factor times its start, for some start. That
// is so unless factor·I less the Gram matrix of the states has only positive pivots.
func (t *preciseTuner) growsBeyond(factor *big.Float) bool {
	states := slices.Clone(t.theta)
	if t.spec.Law != ht.LawNGD {
		for i, vartheta := range t.vartheta {
			states[i] = slices.Concat(vartheta, t.less(t.theta[i], t.of(1), vartheta))
		}
	}
	const tolerance = 0x1p-200 // for this arithmetic's own rounding
	factor = t.add(factor, t.mul(factor, t.of(tolerance)))
	matrix := make([][]*big.Float, len(states))
	for i := range states {
		for j := range i + 1 {
			gram := t.dot(states[i], states[j])
			matrix[i] = append(matrix[i], gram.Neg(gram))
		}
		matrix[i][i].Add(matrix[i][i], factor)
	}
	for k := range matrix {
		if matrix[k][k].Sign() <= 0 {
			return true
		}
		for i := k + 1; i < len(matrix); i++ {
			multiple := t.quo(matrix[i][k], matrix[k][k])
			for j := k + 1; j <= i; j++ {
				matrix[i][j].Sub(matrix[i][j], t.mul(multiple, matrix[j][k]))
			}
		}
	}
	return false
}

// exact has enough bits for the polynomials in float64 values that ε needs.
const exact precise = 1 << 16

// determinant expands a matrix along its first row.
func (p precise) determinant(rows [][]*big.Float) *big.Float {
	if len(rows) == 0 {
		return p.of(1)
	}
	return p.dot(rows[0], p.cofactors(rows[1:]))
}

// cofactors returns the generalised cross product of n − 1 vectors of length n.
func (p precise) cofactors(rows [][]*big.Float) []*big.Float {
	product := make([]*big.Float, len(rows)+1)
	for j := range product {
		var minor [][]*big.Float
		for _, row := range rows {
			minor = append(minor, slices.Concat(row[:j], row[j+1:]))
		}
		product[j] = p.determinant(minor)
		if j%2 == 1 {
			product[j].Neg(product[j])
		}
	}
	return product
}

// squaredLevel returns ε² for one window, to 256 bits.
func squaredLevel(window *mat.Dense) *big.Float {
	const p = exact
	m, n := window.Dims()
	var distinct [][]*big.Float
	var counts []float64
	for i := range m {
		if i == 0 || !slices.Equal(window.RawRowView(i), window.RawRowView(i-1)) {
			distinct = append(distinct, p.vector(window.RawRowView(i)))
			counts = append(counts, 0)
		}
		counts[len(counts)-1]++
	}
	if len(distinct) < n {
		return p.zero()
	}
	var least *big.Float
	for _, subset := range combin.Combinations(len(distinct), n-1) {
		var chosen [][]*big.Float
		for _, i := range subset {
			chosen = append(chosen, distinct[i])
		}
		w := p.cofactors(chosen)
		divisor := p.mul(p.dot(w, w), p.of(float64(m*m)))
		if divisor.Sign() == 0 {
			continue
		}
		sum := p.zero()
		for i, row := range distinct {
			dot := p.dot(row, w)
			sum.Add(sum, p.mul(dot.Abs(dot), p.of(counts[i])))
		}
		level := precise(256).quo(p.mul(sum, sum), divisor)
		if least == nil || level.Cmp(least) < 0 {
			least = level
		}
	}
	if least == nil {
		return p.zero()
	}
	return least
}
