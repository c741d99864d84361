package ht

import "iter"

// Tuner learns from one sample at a time. Implement it to use a law of your own
// with every runner and sweep.
//
// [Run], [Feed] and [Robust] check such a law. They give it only
// finite samples whose φ is as long as θ, and a copy of φ that it may keep or
// change. They copy what it returns, and stop with an error when its estimate
// changes length, or its estimate or prediction error is not finite.
type Tuner interface {
	// Step learns from a sample and returns the prediction error φᵀθ − y of the
	// estimate held before it. After an error the state is as it was. The tuners
	// of this package fail with ErrLength if φ is not as long as θ, ErrNotFinite
	// if the sample holds a NaN or ±Inf, and ErrOverflow if the step would overflow.
	Step(phi []float64, y float64) (e float64, err error)
	// Theta returns the estimate θ. The tuners of this package return a copy.
	Theta() []float64
}

// HighOrder is a tuner with the second state ϑ, which [Run] then traces too.
type HighOrder interface {
	Tuner
	// Vartheta returns ϑ, which is as long as θ.
	Vartheta() []float64
}

// Adjustable is a tuner whose estimates [Robust] can move.
type Adjustable interface {
	Tuner
	// Adjust calls change on θ, then on each other state that lives in parameter
	// space. Change modifies its argument in place and keeps it finite.
	Adjust(change func(estimate []float64))
}

// Factory makes a fresh tuner for n parameters. [Spec.New] is one.
type Factory func(n int) (Tuner, error)

// Stream yields samples (φ, y). It may reuse φ's memory between samples.
type Stream = iter.Seq2[[]float64, float64]

var (
	_ HighOrder  = (*HB)(nil)
	_ HighOrder  = (*NA)(nil)
	_ Adjustable = (*HB)(nil)
	_ Adjustable = (*NA)(nil)
	_ Adjustable = (*NGD)(nil)
	_ Adjustable = (*OneLine)(nil)
	_ Adjustable = (*RLS)(nil)
	_ Adjustable = (*NLMS)(nil)
	_ Adjustable = (*AP)(nil)
	_ Adjustable = (*Kalman)(nil)
	_ HighOrder  = robustHighOrder{}
)
