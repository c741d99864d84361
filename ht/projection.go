package ht

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// projection moves a least-squares estimate to the point within bounds that fits
// the data best: the x that minimises ‖R(x − θ)‖. It is an active-set method, and
// holds its own working memory so that it allocates nothing.
type projection struct {
	lower, upper []float64

	point    []float64 // the best x so far, always within the bounds
	active   []bool    // whether xᵢ is held on a bound (the active set)
	reduced  triangle  // the problem in the other elements
	residual []float64 // R(x − θ)
	row      []float64
}

func newProjection(lower, upper []float64) *projection {
	n := len(lower)
	return &projection{
		lower:    lower,
		upper:    upper,
		point:    make([]float64, n),
		active:   make([]bool, n),
		reduced:  newTriangle(n),
		residual: make([]float64, n),
		row:      make([]float64, n),
	}
}

// apply overwrites theta with its projection. The matrix R is that of metric.
func (p *projection) apply(theta []float64, metric *triangle) {
	if p.contains(theta) {
		return
	}
	for i, v := range theta {
		p.point[i] = p.clamp(i, v)
		p.active[i] = p.point[i] != v
	}
	// A few iterations are usually enough. The limit ends any cycle that rounding may cause.
	for range 10 * len(theta) {
		p.findResidual(theta, metric)
		blocked := p.advance(p.bestMove(metric))
		if blocked {
			continue
		}
		p.findResidual(theta, metric)
		released := p.release(metric)
		if !released {
			break
		}
	}
	copy(theta, p.point)
}

func (p *projection) contains(theta []float64) bool {
	for i, v := range theta {
		if p.clamp(i, v) != v {
			return false
		}
	}
	return true
}

func (p *projection) clamp(i int, v float64) float64 {
	return min(max(v, p.lower[i]), p.upper[i])
}

func (p *projection) findResidual(theta []float64, metric *triangle) {
	floats.SubTo(p.row, p.point, theta)
	for i := range p.residual {
		p.residual[i] = floats.Dot(metric.row(i), p.row)
	}
}

// bestMove returns the move of the point that minimises the residual while the
// active elements stay.
func (p *projection) bestMove(metric *triangle) []float64 {
	clear(p.reduced.root)
	clear(p.reduced.rhs)
	for i, residual := range p.residual {
		copy(p.row, metric.row(i))
		for j, active := range p.active {
			if active {
				p.row[j] = 0
			}
		}
		p.reduced.absorb(p.row, -residual)
	}
	for i, active := range p.active {
		if active {
			p.reduced.row(i)[i] = 1 // the equation 1·move = 0
		}
	}
	return p.reduced.solve()
}

// advance makes as much of the move as the bounds allow. If one blocks it, advance
// makes that bound active.
func (p *projection) advance(move []float64) (blocked bool) {
	stepLength := 1.0
	blocking := -1
	for i, change := range move {
		target := p.point[i] + change
		allowed := p.clamp(i, target)
		if allowed == target {
			continue
		}
		toBound := (allowed - p.point[i]) / change
		if toBound <= stepLength {
			stepLength = toBound
			blocking = i
		}
	}
	for i, change := range move {
		if i == blocking {
			p.point[i] = p.clamp(i, p.point[i]+change)
			p.active[i] = true
		} else {
			p.point[i] = p.clamp(i, p.point[i]+stepLength*change)
		}
	}
	return blocking >= 0
}

// release frees the active element along which the cost falls most steeply into the
// bounds, and reports whether there was one.
func (p *projection) release(metric *triangle) bool {
	steepest := 0.0
	chosen := -1
	for j, active := range p.active {
		if !active {
			continue
		}
		var slope float64
		for i, residual := range p.residual[:j+1] {
			slope += metric.row(i)[j] * residual
		}
		canRise := slope < 0 && p.point[j] < p.upper[j]
		canFall := slope > 0 && p.point[j] > p.lower[j]
		if (canRise || canFall) && math.Abs(slope) > steepest {
			steepest = math.Abs(slope)
			chosen = j
		}
	}
	if chosen < 0 {
		return false
	}
	p.active[chosen] = false
	return true
}
