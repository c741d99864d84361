// Package rounding bounds the errors of floating-point arithmetic, so that
// ht/excite and ht/proof can turn computed numbers into proved inequalities.
//
// The model is IEEE 754's. An addition, multiplication, division or square root
// returns the exact result times 1 + δ with |δ| ≤ u = 2⁻⁵³, and where it underflows
// it is off by at most 2⁻¹⁰⁷⁴ more. So a sum of products in which no term passes
// through more than k operations is wrong by at most ku/(1 − ku) times the sum of
// the terms' absolute values. That holds in any order of summation, and with fused
// multiply-adds.
package rounding

import "math"

// Underflow exceeds the sum of 2⁷⁰ errors of underflow.
const Underflow = 0x1p-1000

// Error returns 2ku, a bound on the relative error of k operations. It is nearly
// twice what is needed. The excess covers the rounding in the bound itself,
// so the quantity that it multiplies may be a computed one.
func Error(k int) float64 {
	return float64(k) * 0x1p-52
}

// Up returns a number no less than the exact value of x, where x came from at
// most eight operations without cancellation, of which only the last may underflow.
func Up(x float64) float64 {
	return x + (math.Abs(x)*Error(8) + math.SmallestNonzeroFloat64)
}

// Down is like [Up], but returns a number no greater than the exact value.
func Down(x float64) float64 {
	return -Up(-x)
}
