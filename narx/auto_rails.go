package narx

import (
	"maps"
	"math"
	"slices"
)

// findRails returns the limits on which an output rests, as a tank's level does on its
// brim, or nil if there are none.
func findRails(samples []float64) *Limits {
	const fewestLevels = 20 // an output with fewer values is too coarse to judge
	counts := map[float64]int{}
	for _, y := range samples {
		counts[y]++
	}
	levels := slices.Sorted(maps.Keys(counts))
	if len(levels) < fewestLevels {
		return nil
	}
	last := len(levels) - 1
	restsLow := isRail(counts[levels[0]], counts[levels[1]], len(samples))
	restsHigh := isRail(counts[levels[last]], counts[levels[last-1]], len(samples))
	if !restsLow && !restsHigh {
		return nil
	}
	rails := &Limits{Low: -math.MaxFloat64, High: math.MaxFloat64}
	if restsLow {
		rails.Low = slices.Min(samples)
	}
	if restsHigh {
		rails.High = slices.Max(samples)
	}
	return rails
}

// isRail judges an extreme value by how many samples meet it exactly. They must be at
// least five, 1% of all, and five times as many as meet the value just inside it, which
// rules out coarse quantisation.
func isRail(atExtreme, justInside, total int) bool {
	return atExtreme >= 5 && atExtreme >= total/100 && atExtreme >= 5*justInside
}
