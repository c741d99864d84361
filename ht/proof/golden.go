package proof

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// goldenSection searches for the minimum of f between two positive numbers, on a logarithmic
// scale, and returns the best of so many trials. f must fall and then rise. It may be +Inf
// above some point. gonum's line searches need a derivative, or a finite function.
func goldenSection(f func(x float64) float64, low, high float64, trials int) (x, value float64) {
	// The search keeps one point between two ends, nearer to one of them. Each trial divides
	// the longer part in the golden ratio.
	const shortPart = 2 - math.Phi
	near := math.Log(low)
	far := math.Log(high)
	best := near + shortPart*(far-near)
	value = f(math.Exp(best))
	for range trials - 1 {
		trial := best + shortPart*(far-best)
		trialValue := f(math.Exp(trial))
		if trialValue < value || (trialValue == value && trial < best) {
			near = best
			best = trial
			value = trialValue
		} else {
			far = near
			near = trial
		}
	}
	return math.Exp(best), value
}

// scanAndRefine returns the least value of f that it finds in a range of positive numbers. It
// scans so many points, evenly on a logarithmic scale, and then makes so many trials of
// [goldenSection] between the neighbours of the best. So f may have other, higher minima.
//
// If the range is open below, the scan goes on downwards while its lowest point is the best
// and f, which must then be positive, still falls.
func scanAndRefine(
	f func(x float64) float64, r interval, openBelow bool, points, trials int,
) float64 {
	const leastFall = 1e-4 // as a share of f; it is below the digits that are printed
	xs := floats.LogSpan(make([]float64, points), r.low, r.high)
	values := make([]float64, points)
	for i, x := range xs {
		values[i] = f(x)
	}
	ratio := xs[1] / xs[0]
	for openBelow && floats.MinIdx(values) == 0 && values[0] < (1-leastFall)*values[1] {
		xs = slices.Insert(xs, 0, xs[0]/ratio)
		values = slices.Insert(values, 0, f(xs[0]))
	}
	best := floats.MinIdx(values)
	_, refined := goldenSection(f, xs[max(best-1, 0)], xs[min(best+1, len(xs)-1)], trials)
	return min(values[best], refined)
}
