// Package timing analyses the times at which a record was sampled. It finds the sample
// time and the missing samples, and interpolates a signal at other times.
package timing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Steps returns the differences of consecutive times, of which there must be at least one.
func Steps(times []float64) []float64 {
	steps := make([]float64, len(times)-1)
	for k := range steps {
		steps[k] = times[k+1] - times[k]
	}
	return steps
}

// Quantile returns the empirical p-quantile of values, which need not be sorted.
func Quantile(p float64, values []float64) float64 {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	return stat.Quantile(p, stat.Empirical, sorted, nil)
}

// Roundoff bounds the floating-point error in a difference of two of the sorted times.
func Roundoff(times []float64) float64 {
	return 1e-15 * max(math.Abs(times[0]), math.Abs(times[len(times)-1]))
}

// CountDirections counts the steps at which time increases, and those at which it decreases.
func CountDirections(times []float64) (rises, falls int) {
	for k := 1; k < len(times); k++ {
		if times[k] > times[k-1] {
			rises++
		} else if times[k] < times[k-1] {
			falls++
		}
	}
	return rises, falls
}

// FirstFall returns the first row whose time is below the one before, which must exist.
func FirstFall(times []float64) int {
	k := 1
	for times[k] >= times[k-1] {
		k++
	}
	return k
}

// NearestRows returns for each time of the grid the row that is nearest to it, and the
// typical distance between the two, leaving out the times that lie in a gap.
func NearestRows(times, grid []float64) (rows []int, offset float64) {
	var distances []float64
	k := 0
	for i, t := range grid {
		for k+1 < len(times) && math.Abs(times[k+1]-t) <= math.Abs(times[k]-t) {
			k++
		}
		rows = append(rows, k)
		distance := math.Abs(times[k] - t)
		if i > 0 && distance < 0.6*(t-grid[i-1]) {
			distances = append(distances, distance)
		}
	}
	if len(distances) == 0 {
		return rows, 0
	}
	return rows, Quantile(0.75, distances)
}
