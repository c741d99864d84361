package ht

import (
	"math"

	"github.com/hotune/hotune/internal/vec"
)

// A step must not write a state that overflows, yet checking every element
// would cost another pass. So a tuner keeps a running upper bound on the size of
// its state, and checks element by element only when the bound is NaN or passes
// vec.SafeSize. A sample that is not finite has that effect too, so one comparison
// detects every step that must be refused.

// unknownSize forces the next step to check element by element.
const unknownSize = math.MaxFloat64

// boundAfter bounds the size of a state after c·φ is added, since ‖φ‖ ≤ N. It is NaN
// when N is infinite and c is zero, which happens when ‖φ‖² overflows.
func boundAfter(size, c, norm float64) float64 { return size + math.Abs(c)*norm }

// boundedVector is an estimate that moves along φ, with its running bound.
type boundedVector struct {
	values []float64
	size   float64
}

func newBoundedVector(values []float64) boundedVector {
	return boundedVector{values: values, size: unknownSize}
}

// safeByBound advances the running bound by a move of aφ, and reports whether the
// bound alone shows that the move cannot overflow.
func (v *boundedVector) safeByBound(a, norm float64) bool {
	v.size = boundAfter(v.size, a, norm)
	return v.size < vec.SafeSize
}

// safeByElement decides element by element what safeByBound could not, and renews the bound.
func (v *boundedVector) safeByElement(phi []float64, a, norm float64) bool {
	var size float64
	for i, p := range phi {
		size = max(size, math.Abs(v.values[i])+math.Abs(a*p))
	}
	if !finite(size) || !finite(norm) {
		return false
	}
	v.size = size
	return true
}

func (v *boundedVector) adjust(change func([]float64)) {
	change(v.values)
	v.size = unknownSize
}
