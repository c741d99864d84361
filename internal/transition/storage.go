package transition

import (
	"math"
	"slices"

	"github.com/hotune/hotune/internal/rounding"
)

// storage finds the matrices Qₖ of [Law.ClassRate], backwards from the end of a window.
//
// Along φ a step multiplies (v, δ, d) by A(s) = A₀ + sA₁ + s²A₂, and across φ by A₀. With
// P = diag(1, Qₖ₊₁), and since v₀ = v − δ, the step must satisfy
//
//	s·C(s) ⪯ diag(0, Qₖ − DQₖ₊₁D),  where D = diag(1, 1 − β) and
//	C(s) = (A(s)ᵀPA(s) − A₀ᵀPA₀)/s + λ(1, −1, 0)ᵀ(1, −1, 0).
//
// C is a cubic in s, so on [0, maxS] it is an average of its four Bernstein coefficients. If
// each is at most diag(0, R) for some R ⪰ 0, then Qₖ = DQₖ₊₁D + maxS·R will do. That holds if
// R is at least each coefficient's Schur complement, which makes this a Riccati recursion.
//
// Every matrix is raised by a bound on its rounding, which keeps these inequalities true.
type storage struct {
	powers [3]matrix3 // A₀, A₁ and A₂
	sizes  [3]float64 // for each, the sum of the absolute values of all terms of its elements
	maxS   float64
}

type matrix3 [3][3]float64

// symmetric2 is a symmetric 2×2 matrix in (δ, d).
type symmetric2 struct{ first, mixed, last float64 }

// newStorage expands the step of [Law.coupling] in powers of s. Both v and δ lose γs times
// the new error, and d gains it.
func newStorage(l Law, maxS float64) *storage {
	b := 1 - l.beta
	gamma := l.gamma
	first := gamma * l.m // NA's first gradient step, over s
	second := gamma * first
	return &storage{
		powers: [3]matrix3{
			{{1, 0, 0}, {0, 1, 0}, {0, 0, b}},
			{{-gamma, 0, -gamma * b}, {-gamma, 0, -gamma * b}, {gamma - first, 0, gamma*b - first}},
			{{second, 0, second}, {second, 0, second}, {-second, 0, -second}},
		},
		sizes: [3]float64{
			2 + math.Abs(b),
			3*gamma*(1+math.Abs(b)) + 2*math.Abs(first),
			6 * math.Abs(second),
		},
		maxS: maxS,
	}
}

// initialGapWeight returns Q₀[d, d], or NaN if no storage function is found.
func (s *storage) initialGapWeight(window int, lambda float64) float64 {
	b := s.powers[0][2][2]
	q := symmetric2{last: 1}
	for range window {
		var r symmetric2
		coefficients := s.bernsteinCoefficients(q, lambda)
		for _, c := range slices.Backward(coefficients[:]) {
			complement, ok := c.schurComplement()
			if !ok {
				return math.NaN()
			}
			r = r.atLeast(complement)
		}
		q = symmetric2{first: q.first, mixed: b * q.mixed, last: b * b * q.last}
		q = q.plus(s.maxS, r).raised(q.size() + s.maxS*r.size())
	}
	return q.last
}

// bernsteinCoefficients returns matrices that are at least those of C(s) on [0, maxS].
func (s *storage) bernsteinCoefficients(q symmetric2, lambda float64) [4]matrix3 {
	p := matrix3{{1, 0, 0}, {0, q.first, q.mixed}, {0, q.mixed, q.last}}
	var powers [4]matrix3 // the coefficients of C in s/maxS
	powers[0] = matrix3{{lambda, -lambda, 0}, {-lambda, lambda, 0}}
	size := 4 * lambda
	scales := [4]float64{1, s.maxS, s.maxS * s.maxS, s.maxS * s.maxS * s.maxS}
	for j := range s.powers {
		right := p.transposeTimes(&s.powers[j])
		for i := range s.powers {
			if degree := i + j - 1; degree >= 0 {
				product := s.powers[i].transposeTimes(&right)
				powers[degree].addScaled(scales[degree], &product)
				size += scales[degree] * s.sizes[i] * (1 + q.size()) * s.sizes[j]
			}
		}
	}

	// Coefficient i is the sum of the powers r ≤ i, each times C(i, r)/C(3, r). No term has
	// passed through more than 40 roundings.
	weights := [4][]float64{{1}, {1, 1.0 / 3}, {1, 2.0 / 3, 1.0 / 3}, {1, 1, 1, 1}}
	var coefficients [4]matrix3
	for i := range coefficients {
		for r, weight := range weights[i] {
			coefficients[i].addScaled(weight, &powers[r])
		}
		for k := range 3 {
			coefficients[i][k][k] += rounding.Error(40)*size + underflowFloor
		}
	}
	return coefficients
}

// transposeTimes returns aᵀb.
func (a *matrix3) transposeTimes(b *matrix3) matrix3 {
	var product matrix3
	for i := range 3 {
		for j := range 3 {
			product[i][j] = a[0][i]*b[0][j] + a[1][i]*b[1][j] + a[2][i]*b[2][j]
		}
	}
	return product
}

// addScaled adds scale times b to a.
func (a *matrix3) addScaled(scale float64, b *matrix3) {
	for i := range 3 {
		for j := range 3 {
			a[i][j] += scale * b[i][j]
		}
	}
}

// schurComplement returns an R with a ⪯ diag(0, R), for the symmetric matrix with a's upper
// triangle. It reports false if a's first element is not negative.
func (a *matrix3) schurComplement() (r symmetric2, ok bool) {
	pivot := -a[0][0]
	if !(pivot > 0) {
		return symmetric2{}, false
	}
	block := symmetric2{first: a[1][1], mixed: a[1][2], last: a[2][2]}
	coupled := symmetric2{
		first: a[0][1] / pivot * a[0][1],
		mixed: a[0][1] / pivot * a[0][2],
		last:  a[0][2] / pivot * a[0][2],
	}
	return block.plus(1, coupled).raised(block.size() + coupled.size()), true
}

// plus returns m + scale·other.
func (m symmetric2) plus(scale float64, other symmetric2) symmetric2 {
	return symmetric2{
		first: m.first + scale*other.first,
		mixed: m.mixed + scale*other.mixed,
		last:  m.last + scale*other.last,
	}
}

// size returns the sum of the absolute values of m's elements, which bounds its norm.
func (m symmetric2) size() float64 {
	return math.Abs(m.first) + 2*math.Abs(m.mixed) + math.Abs(m.last)
}

// raised adds to m's diagonal a bound on the error of 32 roundings in terms of a given size.
func (m symmetric2) raised(size float64) symmetric2 {
	allowance := rounding.Error(32)*size + rounding.Underflow
	return m.plus(allowance, symmetric2{first: 1, last: 1})
}

// atLeast returns a matrix that is at least both m and other: m plus the part of their
// difference that has positive eigenvalues.
func (m symmetric2) atLeast(other symmetric2) symmetric2 {
	difference := other.plus(-1, m)
	mean := (difference.first + difference.last) / 2
	radius := math.Hypot((difference.first-difference.last)/2, difference.mixed)
	larger := mean + radius
	smaller := mean - radius
	var result symmetric2
	switch {
	case smaller >= 0:
		result = other
	case larger <= 0:
		result = m
	default:
		// Less its smaller eigenvalue, the difference has the eigenvalues 2·radius and 0.
		shifted := difference.plus(-smaller, symmetric2{first: 1, last: 1})
		result = m.plus(larger/(2*radius), shifted)
	}
	return result.raised(m.size() + other.size())
}
