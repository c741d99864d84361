package ht

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Trace is the history of a run. Index i belongs to sample k = i + 1 and holds
// the estimate from before that sample was used; the tuner holds the final one.
type Trace struct {
	Error      []float64  // the prediction error φᵀθ − y
	ParamError []float64  // ‖θ − θ*‖; nil where θ* was not given
	Theta      *mat.Dense // one row a sample; nil for an empty run
	Vartheta   *mat.Dense // nil unless the tuner is a HighOrder
}

// AbsError returns |e| for each sample.
func (t *Trace) AbsError() []float64 {
	abs := make([]float64, len(t.Error))
	for i, e := range t.Error {
		abs[i] = math.Abs(e)
	}
	return abs
}

// UpdatesUntil returns the number of updates after which ‖θ − θ*‖ first fell
// below tolerance, or −1 if it never did or θ* was not given.
func (t *Trace) UpdatesUntil(tolerance float64) int {
	for i, distance := range t.ParamError {
		if distance < tolerance {
			return i
		}
	}
	return -1
}

// Run steps the tuner through the samples and records its history. thetaStar may
// be nil. If a sample is refused, Run returns the trace up to it with the error.
func Run(t Tuner, samples Stream, thetaStar []float64) (*Trace, error) {
	trace, n := new(Trace), len(t.Theta())
	if thetaStar != nil {
		if err := checkVector("θ*", thetaStar, n); err != nil {
			return trace, err
		}
	}
	var thetas, varthetas []float64
	var failure error
	highOrder, hasVartheta := t.(HighOrder)
	for phi, y := range samples {
		k := len(trace.Error)
		thetas = append(thetas, t.Theta()...)
		if hasVartheta {
			varthetas = append(varthetas, highOrder.Vartheta()...)
		}
		if len(thetas) != (k+1)*n || hasVartheta && len(varthetas) != len(thetas) {
			failure = sampleError(k, fmt.Errorf("%w: the tuner's state no longer has %d elements", ErrLength, n))
			break
		}
		e, err := t.Step(phi, y)
		if err != nil {
			failure = sampleError(k, err)
			break
		}
		trace.Error = append(trace.Error, e)
		if thetaStar != nil {
			trace.ParamError = append(trace.ParamError, floats.Distance(thetas[k*n:], thetaStar, 2))
		}
	}
	if rows := len(trace.Error); rows*n > 0 {
		trace.Theta = mat.NewDense(rows, n, thetas[:rows*n])
		if hasVartheta {
			trace.Vartheta = mat.NewDense(rows, n, varthetas[:rows*n])
		}
	}
	return trace, failure
}

// Feed steps the tuner through the samples in constant memory, and stops at the
// first that is refused.
func Feed(t Tuner, samples Stream) error {
	k := 0
	for phi, y := range samples {
		if _, err := t.Step(phi, y); err != nil {
			return sampleError(k, err)
		}
		k++
	}
	return nil
}

func sampleError(index int, err error) error { return fmt.Errorf("sample %d: %w", index+1, err) }
