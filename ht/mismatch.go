package ht

import (
	"fmt"
	"math"
	"strconv"
)

// A [Stream] cannot return an error. One whose rows and outputs do not match gives a NaN for y
// instead, whose bits hold the cause and then the two lengths that differ.
const (
	lengthBits = 24
	longest    = 1<<lengthBits - 1 // stands for any greater length too
)

// The causes are the first 16 bits of quiet NaNs that arithmetic does not produce.
const (
	nilMatrix = 0x7ffc + iota
	outputCount
	thetaLength
)

// mismatch returns the NaN for a cause and its lengths.
func mismatch(cause uint64, first, second int) float64 {
	lengths := uint64(min(first, longest))<<lengthBits | uint64(min(second, longest))
	return math.Float64frombits(cause<<(2*lengthBits) | lengths)
}

// checkMatched returns the error that y stands for if it came from [mismatch], and otherwise nil.
func checkMatched(y float64) error {
	bits := math.Float64bits(y)
	first := bits >> lengthBits & longest
	second := bits & longest
	var cause string
	switch bits >> (2 * lengthBits) {
	case nilMatrix:
		cause = "their matrix is nil"
	case outputCount:
		cause = fmt.Sprintf("the rows number %s and the outputs %s",
			formatLength(first), formatLength(second))
	case thetaLength:
		cause = fmt.Sprintf("a row has length %s and θ* has length %s",
			formatLength(first), formatLength(second))
	default:
		return nil
	}
	// As y is a NaN, the error matches ErrNotFinite too. The precision of 0 omits its text.
	return fmt.Errorf("%w: the regressors need one y a row, or a θ* as long as a row, but %s%.0w",
		ErrLength, cause, ErrNotFinite)
}

func formatLength(length uint64) string {
	text := strconv.FormatUint(length, 10)
	if length == longest {
		return text + " or more"
	}
	return text
}
