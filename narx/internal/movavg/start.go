package movavg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Predictor holds, for each sample of a segment, the weights of its own past errors in the
// best prediction of the moving average. They start at zero and tend to c, which is the last.
// Using c from the start would take the unknown earlier errors for zero, and a 1/C that
// decays slowly would amplify that error many times.
type Predictor [][]float64

// NewPredictor returns the predictor for segments of up to so many samples, by the
// innovations algorithm. It agrees with a Kalman filter for the first 10,000.
func NewPredictor(c []float64, samples int) Predictor {
	const (
		mostSamples = 10000
		converged   = 1 + 1e-12 // the variance of an error, where that of e is 1
	)
	n := len(c)
	whole := append([]float64{1}, c...)
	covariance := func(lag int) float64 { return floats.Dot(whole[lag:], whole[:n+1-lag]) }

	var p Predictor
	var variances []float64
	for k := range min(samples, mostSamples) {
		weights := make([]float64, n)
		variance := covariance(0)
		for lag := min(n, k); lag >= 1; lag-- {
			shared := covariance(lag)
			for further := lag + 1; further <= min(n, k); further++ {
				shared -= weights[further-1] * p[k-lag][further-lag-1] * variances[k-further]
			}
			weights[lag-1] = shared / variances[k-lag]
			variance -= shared * weights[lag-1]
		}
		if variance < converged {
			break
		}
		p = append(p, weights)
		variances = append(variances, variance)
	}
	return append(p, c)
}

// Weights returns the weights at a sample of the segment, counted from 0.
func (p Predictor) Weights(sample int) []float64 { return p[min(sample, len(p)-1)] }

// SettlingRows returns how many rows a fit should leave out at the start of each segment,
// and whether that is enough. The unknown errors before a segment cause a transient in its
// first rows, which biases a fit if the segments are many or 1/C decays slowly. The aim is
// a bias well below the standard errors, and one about as large is enough. At least a third
// of the rows stay, and nine tenths of a short record.
func SettlingRows(c []float64, segments []int) (count int, enough bool) {
	const (
		// Bounds on the transient variance of all rows, over the root of their number.
		aim       = 0.1
		tolerated = 0.25
		// The bias makes 1/C seem to decay faster than it does, so the count has a margin, as
		// far as nearly all rows stay.
		margin      = 3
		nearlyAll   = 0.9
		shortRecord = 200
	)
	reaching := make([]float64, slices.Max(segments)) // the segments that have each row
	for _, length := range segments {
		for k := range length {
			reaching[k]++
		}
	}
	transient := transientVariance(c, len(reaching))
	floats.Mul(transient, reaching)
	left := floats.Sum(transient)
	all := floats.Sum(reaching)
	rows := all
	leastRows := max(all/3, min(nearlyAll*all, shortRecord))
	for left > aim*math.Sqrt(rows) && rows-reaching[count] >= leastRows {
		left -= transient[count]
		rows -= reaching[count]
		count++
	}
	enough = left <= tolerated*math.Sqrt(rows)
	wanted := margin * count
	for count < wanted && rows-reaching[count] >= nearlyAll*all {
		rows -= reaching[count]
		count++
	}
	return count, enough
}

// transientVariance returns what unknown errors of variance 1 before a segment add to the
// variance of each of its first errors.
func transientVariance(c []float64, rows int) []float64 {
	const negligible = 1e-9
	variances := make([]float64, rows)
	for unknown := range c {
		past := make([]float64, len(c))
		past[unknown] = 1
		for k := 0; k < rows && floats.Norm(past, 1) > negligible; k++ {
			e := -floats.Dot(c, past)
			variances[k] += e * e
			Remember(past, e)
		}
	}
	return variances
}
