package ht

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// kalmanBounds moves a Kalman filter's θ to the most probable point within bounds, which is
// the nearest in the metric P⁻¹. A plain clamp can move θ away from θ* in that metric, and
// the filter can then diverge.
type kalmanBounds struct {
	filter     *Kalman
	projection *projection
	factor     triangle // U, with P = UUᵀ
	metric     triangle // R = U⁻¹, so RᵀR = P⁻¹
}

func newKalmanBounds(filter *Kalman, lower, upper []float64) *kalmanBounds {
	return &kalmanBounds{
		filter:     filter,
		projection: newProjection(lower, upper),
		factor:     newTriangle(len(lower)),
		metric:     newTriangle(len(lower)),
	}
}

// project costs O(n³) if theta is outside the bounds, and O(n) if not.
func (b *kalmanBounds) project(theta []float64) {
	if b.projection.contains(theta) {
		return
	}
	b.factorise()
	for j := range theta {
		clear(b.factor.rhs)
		b.factor.rhs[j] = 1
		for i, element := range b.factor.solve()[:j+1] {
			b.metric.row(i)[j] = element
		}
	}
	b.projection.apply(theta, &b.metric)
}

// factorise finds U by Cholesky's method, from the last row up. A pivot that is lost in
// rounding is raised to that level. If P is zero, U is I, which gives the plain clamp.
func (b *kalmanBounds) factorise() {
	n := b.factor.n
	for j := n - 1; j >= 0; j-- {
		p := b.filter.row(j)
		known := b.factor.row(j)[j+1:]
		rounding := loadingPerParameter * float64(n) * p[j]
		pivot := math.Sqrt(max(p[j]-floats.Dot(known, known), rounding))
		if pivot == 0 {
			pivot = 1
		}
		b.factor.row(j)[j] = pivot
		for i := range j {
			u := b.factor.row(i)
			u[j] = (p[i] - floats.Dot(u[j+1:], known)) / pivot
		}
	}
}
