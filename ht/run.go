package ht

import (
	"errors"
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

var errNilStream = errors.New("the stream of samples is nil")

// Run steps the tuner through the samples and records its history. thetaStar is
// the true θ*, and may be nil.
//
// Run fails as [Feed] does, and also unless thetaStar is finite and as long as θ.
// With an error it returns the trace of the samples before the one that failed.
func Run(t Tuner, samples Stream, thetaStar []float64) (*Trace, error) {
	trace := new(Trace)
	tuner, err := withChecks(t)
	if err != nil {
		return trace, err
	}
	if samples == nil {
		return trace, errNilStream
	}
	n := len(tuner.Theta())
	if thetaStar != nil {
		if err := checkVector("θ*", thetaStar, n); err != nil {
			return trace, err
		}
	}

	var thetas, varthetas []float64
	var failure error
	highOrder, hasVartheta := t.(HighOrder)
	for phi, y := range samples {
		theta := tuner.Theta()
		thetas = append(thetas, theta...)
		if hasVartheta {
			varthetas = append(varthetas, highOrder.Vartheta()...)
		}
		e, err := tuner.Step(phi, y)
		if err != nil {
			failure = sampleError(len(trace.Error), y, err)
			break
		}
		trace.Error = append(trace.Error, e)
		if thetaStar != nil {
			trace.ParamError = append(trace.ParamError, floats.Distance(theta, thetaStar, 2))
		}
	}

	rows := len(trace.Error)
	if rows == 0 || n == 0 {
		return trace, failure
	}
	trace.Theta = mat.NewDense(rows, n, thetas[:rows*n])
	if hasVartheta {
		trace.Vartheta = mat.NewDense(rows, n, varthetas[:rows*n])
	}
	return trace, failure
}

// Feed steps the tuner through the samples in constant memory.
//
// It fails if the tuner or the stream is nil. It stops, with an error that names
// the sample, at the first sample that has the wrong length ([ErrLength]), is not
// finite ([ErrNotFinite]), makes the tuner diverge ([ErrOverflow]) or is refused
// by the tuner for a reason of its own.
func Feed(t Tuner, samples Stream) error {
	tuner, err := withChecks(t)
	if err != nil {
		return err
	}
	if samples == nil {
		return errNilStream
	}
	index := 0
	for phi, y := range samples {
		if _, err := tuner.Step(phi, y); err != nil {
			return sampleError(index, y, err)
		}
		index++
	}
	return nil
}

// sampleError names the sample that a tuner refused. If the stream marked it as a
// mismatch, that is the cause, whatever the tuner made of it.
func sampleError(index int, y float64, err error) error {
	if cause := checkMatched(y); cause != nil {
		err = cause
	}
	return fmt.Errorf("sample %d: %w", index+1, err)
}
