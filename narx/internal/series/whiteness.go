package series

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// IsWhite reports whether a series is uncorrelated with its past, by Box and Pierce's test
// on the first lag, the first two, and so on up to ten. Each correlation is divided by its
// own standard error, so the variance need not be constant. White noise fails less than
// once in ten thousand times.
func IsWhite(e []float64) bool {
	const (
		mostLags = 10
		level    = 1e-5 // of each test
	)
	size := floats.Norm(e, math.Inf(1))
	var statistic float64
	for lag := 1; lag <= min(mostLags, len(e)/4); lag++ {
		var sum, squares float64
		for k := lag; k < len(e); k++ {
			product := (e[k] / size) * (e[k-lag] / size)
			sum += product
			squares += product * product
		}
		if squares > 0 {
			statistic += sum * sum / squares
		}
		chiSquared := distuv.ChiSquared{K: float64(lag)}
		if chiSquared.Survival(statistic) < level {
			return false
		}
	}
	return true
}

// Autoregression fits e[k] = a[0]·e[k−1] + a[1]·e[k−2] + … + w[k] by Burg's method, whose
// model is always stable. Akaike's criterion chooses the order, up to 20. The share is the
// variance of w over that of e.
func Autoregression(e []float64) (a []float64, share float64) {
	const mostLags = 20
	forward := slices.Clone(e) // the errors of prediction from the past
	backward := slices.Clone(e)
	var current []float64
	currentShare := 1.0
	share = 1
	leastCriterion := 0.0
	for order := 1; order <= min(mostLags, len(e)/10); order++ {
		forward = forward[1:]
		backward = backward[:len(backward)-1]
		energy := floats.Dot(forward, forward) + floats.Dot(backward, backward)
		if energy == 0 {
			break
		}
		reflection := 2 * floats.Dot(forward, backward) / energy
		for k, f := range forward {
			forward[k] -= reflection * backward[k]
			backward[k] -= reflection * f
		}
		reversed := slices.Clone(current)
		slices.Reverse(reversed)
		floats.AddScaled(current, -reflection, reversed)
		current = append(current, reflection)

		currentShare *= 1 - reflection*reflection
		criterion := float64(len(e))*math.Log(currentShare) + 2*float64(order)
		if criterion < leastCriterion {
			leastCriterion = criterion
			a = slices.Clone(current)
			share = currentShare
		}
	}
	return a, share
}
