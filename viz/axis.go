package viz

import (
	"fmt"
	"math"
)

// axis maps data onto [0, 1]. gonum/plot sees only that interval, which spares it
// the empty, degenerate and non-positive ranges on which it panics.
type axis struct {
	label   string
	log     bool
	degrees bool      // whether ticks should fall on multiples of a right angle
	fixed   []float64 // the two ends, or nil to fit the data

	// The ends after any logarithm. They are set by fit.
	low, high float64
}

// far is the greatest distance from an axis, in lengths of it, at which a point is placed.
const far = 1e6

// scaled returns v after any logarithm, or NaN if the axis cannot show it.
func (a axis) scaled(v float64) float64 {
	if a.log {
		v = math.Log10(v)
	}
	if !finite(v) {
		return math.NaN()
	}
	return v
}

// unscaled is the inverse of scaled.
func (a axis) unscaled(v float64) float64 {
	if a.log {
		return math.Pow(10, v)
	}
	return v
}

// halfSpan is half the distance between the ends. Unlike the whole, it cannot overflow.
func (a axis) halfSpan() float64 {
	return a.high/2 - a.low/2
}

// unit returns the place of v: 0 at the low end, 1 at the high end, or NaN if it has none.
func (a axis) unit(v float64) float64 {
	return a.unitOfScaled(a.scaled(v))
}

func (a axis) unitOfScaled(v float64) float64 {
	place := (v/2 - a.low/2) / a.halfSpan()
	return min(max(place, -far), far)
}

// unitOfBase is unit for the foot of a bar or stem. On a logarithmic axis a foot that is
// not positive stands at the low end.
func (a axis) unitOfBase(v float64) float64 {
	if a.log && v <= 0 {
		return 0
	}
	return a.unit(v)
}

// fit returns the axis with its ends set. Unless they are fixed, they span the values
// with a margin, which is a fraction of the span. It fails if a logarithmic axis is
// fixed to a range that is not positive.
func (a axis) fit(margin float64, values ...[]float64) (axis, error) {
	if a.fixed != nil {
		if a.log && a.fixed[0] <= 0 {
			return a, fmt.Errorf("the logarithmic axis %q cannot start at %v", a.label, a.fixed[0])
		}
		values = [][]float64{a.fixed}
		margin = 0
	}
	a.low, a.high = a.extremes(values)
	return a.padded(a.padding(margin)), nil
}

// extremes returns the least and greatest scaled values, or 0 and 1 if there are none.
func (a axis) extremes(values [][]float64) (low, high float64) {
	low = math.Inf(1)
	high = math.Inf(-1)
	for _, list := range values {
		for _, v := range list {
			scaled := a.scaled(v)
			if !math.IsNaN(scaled) {
				low = min(low, scaled)
				high = max(high, scaled)
			}
		}
	}
	if low > high {
		return 0, 1
	}
	return low, high
}

// padding returns the room to add at each end. Ends that rounding could not tell apart
// get room whatever the margin.
func (a axis) padding(margin float64) float64 {
	half := a.halfSpan()
	size := max(math.Abs(a.low), math.Abs(a.high))
	switch {
	case half > 1e-12*size && half >= 1e-300:
		return 2 * margin * half
	case a.log || size < 1e-290:
		return 1
	default:
		return size / 10
	}
}

func (a axis) padded(room float64) axis {
	a.low = max(a.low-room, -math.MaxFloat64)
	a.high = min(a.high+room, math.MaxFloat64)
	return a
}
