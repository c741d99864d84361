// Package transition multiplies the matrices A(φ) that take a tuner's error through
// its steps, and carries a proved bound on the rounding of the product.
//
// The state x is θ − θ* for NGD, and (v, d) = (ϑ − θ*, θ − ϑ) for HB and NA. Without
// noise a step is x ← A(φ)x, and V is proportional to ‖x‖².
package transition

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/internal/fault"
	"github.com/hotune/hotune/internal/rounding"
)

const (
	// maxGain limits the effect of underflow. Such an error is multiplied by at most
	// γ²β² before it reaches a result, which leaves it far below underflowFloor.
	maxGain = 0x1p150
	// underflowFloor is added to error bounds, for states whose size is near 1.
	underflowFloor = 0x1p-200
)

// Law is an update law with its gains.
type Law struct {
	parts int // the vectors in a state: 1 for NGD, 2 for HB and NA
	beta  float64
	gamma float64 // α for NGD
	m     float64 // β(1 − β) for NA, which takes a gradient step first; otherwise 0
}

// NGD returns normalised gradient descent with the step size α > 0.
func NGD(alpha float64) Law { return Law{parts: 1, beta: 1, gamma: alpha} }

// HB returns the heavy-ball law with the gains β > 0 and γ > 0.
func HB(beta, gamma float64) Law { return Law{parts: 2, beta: beta, gamma: gamma} }

// NA returns the Nesterov law with the gains β > 0 and γ > 0.
func NA(beta, gamma float64) Law {
	return Law{parts: 2, beta: beta, gamma: gamma, m: beta * (1 - beta)}
}

// Block returns the matrix that takes the components of (v, d) along φ through a
// step of HB or NA, for s = ‖φ‖²/N. Its elements are in row order.
func (l Law) Block(s float64) []float64 {
	k := l.coupling(s)
	return []float64{1 + s*k[0][0], s * k[0][1], s * k[1][0], 1 - l.beta + s*k[1][1]}
}

// coupling returns the 2×2 matrix K for which, with w = φ/√N,
//
//	A(φ) = diag(I, (1 − β)I) + K ⊗ wwᵀ.
//
// Along φ the new θ has the error t·(v, d), for t = (1 − mx, 1 − β − mx) and x = γs.
// Then v loses x times that error, and d is that error less the new v. NGD is the
// upper left block alone.
func (l Law) coupling(s float64) [2][2]float64 {
	mx := l.m * (l.gamma * s)
	tv := 1 - mx
	td := (1 - l.beta) - mx
	return [2][2]float64{
		{-l.gamma * tv, -l.gamma * td},
		{l.gamma * (tv - l.m), l.gamma * (td - l.m)},
	}
}

// step is the matrix A(φ) of one regressor, in a form that takes O(n) to apply.
type step struct {
	law      Law
	w        []float64 // φ/√N
	s        float64   // ‖w‖²
	rootN    float64   // √N
	coupling [2][2]float64
	// size bounds the norm of the matrix that results when every term in the formula
	// for A is replaced by its absolute value.
	size float64
}

func newStep(law Law, n int) (*step, error) {
	if law.beta > maxGain || law.gamma > maxGain {
		return nil, fmt.Errorf("%w: a gain is above %.2g", fault.ErrOverflow, maxGain)
	}
	return &step{law: law, w: make([]float64, n)}, nil
}

// dim returns the length of a state.
func (a *step) dim() int { return a.law.parts * len(a.w) }

// set makes a the step for the regressor phi.
func (a *step) set(phi []float64) {
	a.rootN = math.Sqrt(1 + floats.Dot(phi, phi))
	for j, p := range phi {
		a.w[j] = p / a.rootN
	}
	a.s = floats.Dot(a.w, a.w)
	a.coupling = a.law.coupling(a.s)

	x := a.law.gamma * a.s
	b := math.Abs(1 - a.law.beta)
	m := math.Abs(a.law.m)
	a.size = max(1, b) + 2*x*(1+b+m+2*m*x)
}

// transpose replaces A by Aᵀ.
func (a *step) transpose() {
	a.coupling[0][1], a.coupling[1][0] = a.coupling[1][0], a.coupling[0][1]
}

// relativeError returns a c for which apply computes Ax to within c‖x‖.
//
// An element of w has n/2 + 3 roundings, so s has 2n + 6 and an element of K has
// 2n + 14. A term of the result also holds w twice, and passes through a dot product
// and four more operations. That is 4n + 24 in all.
func (a *step) relativeError() float64 {
	return rounding.Error(4*len(a.w)+24) * a.size
}

// apply replaces each state x by Ax. The states lie one after another.
func (a *step) apply(states []float64) {
	n := len(a.w)
	k := &a.coupling
	if a.law.parts == 1 {
		for start := 0; start < len(states); start += n {
			x := states[start : start+n]
			floats.AddScaled(x, k[0][0]*floats.Dot(a.w, x), a.w)
		}
		return
	}
	b := 1 - a.law.beta
	for start := 0; start < len(states); start += 2 * n {
		v := states[start:][:n]
		d := states[start+n:][:n]
		var wv, wd float64
		for j, w := range a.w {
			wv += w * v[j]
			wd += w * d[j]
		}
		moveV := k[0][0]*wv + k[0][1]*wd
		moveD := k[1][0]*wv + k[1][1]*wd
		for j, w := range a.w {
			v[j] += moveV * w
			d[j] = b*d[j] + moveD*w
		}
	}
}

// applyToBothSides replaces the square matrix q by AqᵀAᵀ.
func (a *step) applyToBothSides(q []float64) {
	a.apply(q)
	dim := a.dim()
	for i := range dim {
		for j := range i {
			q[i*dim+j], q[j*dim+i] = q[j*dim+i], q[i*dim+j]
		}
	}
	a.apply(q)
}

// neverExpands reports whether ‖A‖ ≤ 1 is proved, so that V cannot rise in this step.
//
// Across φ that needs β ≤ 2. Along φ the 2×2 block a has det a = t_d, with t as in
// coupling, and
//
//	det(I − aᵀa)/2x = 1 − t_d² − m²x² − x(t_v² + t_d² + m²/2).
//
// If that is positive, both singular values lie on one side of 1, and their product
// |t_d| is below 1. The sum is evaluated with 1 − t_d² expanded, and no term passes
// through more than 6n + 40 roundings.
func (a *step) neverExpands() bool {
	law := a.law
	x := law.gamma * a.s
	relativeError := rounding.Error(6*len(a.w) + 40)
	if law.parts == 1 {
		return law.gamma <= 2 || x*(1+relativeError) <= 2
	}
	if law.beta >= 2 {
		return false
	}
	b := 1 - law.beta
	mx := law.m * x
	constant := law.beta * (2 - law.beta)
	squares := square(1-mx) + square(b-mx) + square(law.m)/2
	sum := constant + 2*b*mx - 2*square(mx) - x*squares

	absoluteMx := math.Abs(mx)
	absoluteSquares := square(1+absoluteMx) + square(math.Abs(b)+absoluteMx) + square(law.m)/2
	terms := constant + 2*math.Abs(b*mx) + 2*square(mx) + x*absoluteSquares
	return sum > relativeError*terms+underflowFloor
}

func square(x float64) float64 { return x * x }
