package adapt

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
)

// bounds is a box for θ. A free side is ±math.MaxFloat64, which JSON can hold.
type bounds struct {
	lower, upper []float64

	held [][]float64 // room for project, made as it is needed
	move []float64
}

// newBounds returns the box for n parameters, or nil if neither side is given.
func newBounds(lower, upper []float64, n int) (*bounds, error) {
	if lower == nil && upper == nil {
		return nil, nil
	}
	b := &bounds{
		lower: slices.Repeat([]float64{-math.MaxFloat64}, n),
		upper: slices.Repeat([]float64{math.MaxFloat64}, n),
		move:  make([]float64, n),
	}
	for i, x := range lower {
		b.lower[i] = max(x, -math.MaxFloat64)
	}
	for i, x := range upper {
		b.upper[i] = min(x, math.MaxFloat64)
	}
	for i := range n {
		if !(b.lower[i] <= b.upper[i]) {
			return nil, fmt.Errorf("%w: from %v to %v is no range for parameter %d",
				ht.ErrGain, b.lower[i], b.upper[i], i)
		}
	}
	return b, nil
}

func (b *bounds) nearest(i int, x float64) float64 {
	return min(max(x, b.lower[i]), b.upper[i])
}

// clamp moves each parameter to the nearest value within its bounds, if b is not nil.
func (b *bounds) clamp(theta []float64) {
	if b == nil {
		return
	}
	for i, x := range theta {
		theta[i] = b.nearest(i, x)
	}
}

// project brings θ within the bounds, if b is not nil. It moves one parameter after another
// onto its bound and holds it there. Each move is the shortest in the metric R, so the
// other parameters make up for it, and the predictions change as little as they can.
func (b *bounds) project(theta []float64, g *gain) {
	if b == nil {
		return
	}
	n := len(theta)
	for count := range n {
		j := b.firstOutside(theta)
		if j < 0 {
			break
		}
		if count == len(b.held) {
			b.held = append(b.held, make([]float64, n))
		}
		// In whitened coordinates the bound has the normal U⁻ᵀeⱼ. A move along its part
		// that is orthogonal to the earlier normals leaves their parameters as they are.
		normal := b.held[count]
		clear(normal)
		normal[j] = g.Sizes[j]
		g.whiten(normal, normal)
		for _, earlier := range b.held[:count] {
			floats.AddScaled(normal, -floats.Dot(normal, earlier), earlier)
		}
		floats.Scale(quotient(1, floats.Norm(normal, 2)), normal)
		copy(b.move, normal)
		solve(g.Factor, b.move)
		bound := b.nearest(j, theta[j])
		floats.AddScaled(theta, quotient(bound-theta[j], b.move[j]), b.move)
		theta[j] = bound
	}
	b.clamp(theta)
}

// firstOutside returns the first parameter that is beyond a bound by more than rounding, or −1.
func (b *bounds) firstOutside(theta []float64) int {
	for j, x := range theta {
		if math.Abs(b.nearest(j, x)-x) > ridge*math.Abs(x) {
			return j
		}
	}
	return -1
}
