// Package sampling compares the sample times of records and models.
package sampling

import "math"

// tolerance is the relative difference that is put down to clock drift and to the rounding
// of time stamps.
const tolerance = 0.02

// Differ reports whether two sample times are both known, and a differs from b by more
// than 2% of b. A sample time that is not positive is unknown.
func Differ(a, b float64) bool {
	return a > 0 && b > 0 && math.Abs(a/b-1) > tolerance
}
