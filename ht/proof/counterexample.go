package proof

import (
	"fmt"
	"math"
	"math/big"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht/proof/internal/poly"
)

// Counterexample is one step, with one parameter, that breaks a claim. Replay it on
// a real tuner with NewRun(c.Gains, c.Phi, c.Start).
//
// Its float64 values are exact: the gains lie in the claim's region, and DeltaV and
// Bound follow from them without rounding. If those two differ by less than the
// rounding of V, a replay in floating point cannot show the difference.
type Counterexample struct {
	Gains  Gains
	Phi    *mat.Dense // one row and one column
	Start  Start
	DeltaV *big.Rat // the change of V, which is above Bound
	Bound  *big.Rat // the most that the claim allows
}

// String gives the step, and by how much it breaks the bound.
func (c *Counterexample) String() string {
	if c == nil || c.DeltaV == nil {
		return "no counterexample"
	}
	excess := new(big.Rat).Sub(c.DeltaV, c.Bound)
	return fmt.Sprintf("%v at φ = %g, θ − θ* = %g, ϑ − θ* = %g: ΔV = %.6g is %.3g above its bound",
		c.Gains, c.Phi.At(0, 0), c.Start.Theta[0], c.Start.Vartheta[0],
		floatOf(c.DeltaV), floatOf(excess))
}

// floatOf returns the float64 nearest to x.
func floatOf(x *big.Rat) float64 {
	f, _ := x.Float64()
	return f
}

// ratOf returns the exact value of a finite x.
func ratOf(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

// counterexampleNear returns a counterexample to the given claim near a point of
// the unit cube where c is false, or nil if it finds none.
//
// The point may lie on a face that no real step reaches, such as β = 0 or s = 1.
// It is moved off such faces by margins of 1/2, 1/4 and so on. The largest margin
// is chosen whose violation is at least half the worst, because its numbers have
// few digits and its violation is large enough to show in floating point.
func (c oneStepClaim) counterexampleNear(x poly.Point, given oneStepClaim) *Counterexample {
	q := c.slackMatrix()
	var candidates []poly.Point
	var violations []float64
	var worst float64
	for margin := 0.5; margin > 0x1p-53; margin /= 2 {
		candidate := given.region.floatsNear(x, margin)
		violation, _ := q.worstState(candidate)
		candidates = append(candidates, candidate)
		violations = append(violations, violation)
		worst = max(worst, violation)
	}
	for i, candidate := range candidates {
		if worst > 0 && violations[i] >= worst/2 {
			_, start := q.worstState(candidate)
			return given.counterexampleAt(candidate, start)
		}
	}
	return nil
}

// floatsNear turns a point of the unit cube into values of β, γ and φ that are
// float64 numbers, with gains in the region. It keeps the margin from each face
// that is excluded.
func (r gainRegion) floatsNear(x poly.Point, margin float64) poly.Point {
	offZero := func(axis int) float64 {
		if f := floatOf(x[axis]); f > 0 {
			return f
		}
		return margin
	}
	offOne := func(f float64) float64 {
		if f < 1 {
			return f
		}
		return 1 - margin
	}
	var result poly.Point
	width := float64(r.betaEnd - r.betaStart)
	β := float64(r.betaStart) + width*offOne(offZero(betaAxis))
	result[betaAxis] = ratOf(β)

	limit := new(big.Rat).Quo(r.numerator.At(result), r.denominator.At(result))
	γ := offZero(gammaAxis) * floatOf(limit)
	if ratOf(γ).Cmp(limit) > 0 {
		γ = math.Nextafter(γ, 0)
	}
	result[gammaAxis] = ratOf(γ)

	s := offOne(offZero(sAxis))
	result[sAxis] = ratOf(math.Sqrt(s / (1 - s)))
	return result
}

// withS turns values of β, γ and φ into those of β, γ and s = φ²/(1 + φ²).
func withS(x poly.Point) poly.Point {
	square := new(big.Rat).Mul(x[sAxis], x[sAxis])
	n := new(big.Rat).Add(square, big.NewRat(1, 1))
	x[sAxis] = square.Quo(square, n)
	return x
}

// worstState returns the state that breaks the bound most at the given β, γ and φ,
// and by what fraction of V: minus the least eigenvalue of Q.
func (q slackMatrix) worstState(x poly.Point) (violation float64, start Start) {
	x = withS(x)
	exactVV, exactVD, exactDD := q.vv.At(x), q.vd.At(x), q.dd.At(x)
	vv, vd, dd := floatOf(exactVV), floatOf(exactVD), floatOf(exactDD)
	mean := (vv + dd) / 2
	spread := math.Abs(vv-dd) / 2
	radius := math.Hypot(spread, vd)
	violation = radius - mean
	if mean > 0 {
		// That difference cancels, but the product of the eigenvalues is known exactly.
		determinant := new(big.Rat).Mul(exactVV, exactDD)
		determinant.Sub(determinant, new(big.Rat).Mul(exactVD, exactVD))
		violation = -floatOf(determinant) / (mean + radius)
	}

	// The eigenvector is scaled to make its larger component 1.
	v, d := 1.0, 0.0
	if vd != 0 {
		d = -vd / (radius + spread)
	}
	if dd < vv {
		v, d = d, v
	}
	start = Start{ThetaStar: []float64{0}, Theta: []float64{v + d}, Vartheta: []float64{v}}
	return violation, start
}

// counterexampleAt takes one exact step at the given β, γ and φ, and returns it if
// it breaks the claim.
func (c oneStepClaim) counterexampleAt(x poly.Point, start Start) *Counterexample {
	v := poly.Const(ratOf(start.Vartheta[0]))
	d := poly.Const(ratOf(start.Theta[0])).Sub(v)
	change, bound := c.sides(v, d)
	γ := x[gammaAxis]
	found := &Counterexample{
		Gains:  Gains{Law: c.law, Beta: floatOf(x[betaAxis]), Gamma: floatOf(γ)},
		Phi:    mat.NewDense(1, 1, []float64{floatOf(x[sAxis])}),
		Start:  start,
		DeltaV: new(big.Rat).Quo(change.At(withS(x)), γ),
		Bound:  new(big.Rat).Quo(bound.At(withS(x)), γ),
	}
	if found.DeltaV.Cmp(found.Bound) <= 0 {
		return nil
	}
	return found
}
