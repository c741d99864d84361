package vec

import (
	"math"
	"unsafe"
)

// SafeSize is a bound on a state's elements below which a step cannot overflow.
const SafeSize = 1e300

// lanes is the number of elements in an AVX2 register.
const lanes = 4

// Momentum is the state of a tuner with two estimates, laid out so that one call
// into assembly can make its whole step. With N = 1 + ‖φ‖² that step is
//
//	θ ← θ − β(θ − ϑ) − γ·Lead·φ(φᵀθ − y)/N
//	ϑ ← ϑ − γφ(φᵀθ − y)/N    at the new θ
//
// The time of a short step is mostly latency: that of the previous step's stores, and
// of values that pass between Go and assembly through the stack. So the estimates
// are padded with zeros to whole registers, and each is loaded exactly as it was
// stored, with no mask, which lets the processor forward the store to the load.
// The scalars stay in registers between the two passes.
type Momentum struct {
	Beta, Gamma, Lead float64

	// Size bounds every element of both estimates. Whoever changes them must keep it
	// so. Stretch is the most that θ − β(θ − ϑ) can enlarge that bound.
	Size, Stretch float64

	// Theta and Vartheta may be written to, but not replaced.
	Theta, Vartheta []float64

	// Fused tells whether [Momentum.Step] is available on this processor.
	Fused bool
}

// NewMomentum returns the state for n ≥ 1 parameters, with both estimates zero.
func NewMomentum(n int, beta, gamma, lead float64) Momentum {
	padded := (n + lanes - 1) / lanes * lanes
	return Momentum{
		Beta:     beta,
		Gamma:    gamma,
		Lead:     lead,
		Stretch:  math.Abs(1-beta) + beta,
		Theta:    Aligned(padded)[:n:n],
		Vartheta: Aligned(padded)[:n:n],
		Fused:    hasAVX2,
	}
}

// Measure sets Size to the largest magnitude in the estimates.
func (m *Momentum) Measure() {
	var size float64
	for i, theta := range m.Theta {
		size = max(size, math.Abs(theta), math.Abs(m.Vartheta[i]))
	}
	m.Size = size
}

// Step makes the step and returns φᵀθ − y from before it. It changes nothing, and
// ok is false, if the sample is not finite or Size would reach [SafeSize]. It may be
// called only if Fused is set and phi is as long as Theta.
func (m *Momentum) Step(phi []float64, y float64) (e float64, ok bool) {
	return momentumStep(m, unsafe.SliceData(phi), y)
}
