package record

import (
	"math"
	"slices"
	"strconv"
	"time"
)

// packedLayouts are the ways to write a date in digits alone.
var packedLayouts = []string{"20060102", "200601021504", "20060102150405"}

// unpackDates returns the seconds since 1970 if every number spells a date from 1900 to
// 2099 in one layout, as 20240229 does, or else nil.
func unpackDates(numbers []float64) []float64 {
	digits := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	layout := slices.IndexFunc(packedLayouts, func(layout string) bool {
		return len(layout) == len(digits(numbers[0]))
	})
	if layout < 0 {
		return nil
	}
	var times []float64
	for _, x := range numbers {
		date, err := time.Parse(packedLayouts[layout], digits(x))
		if err != nil || date.Year() < 1900 || date.Year() > 2099 {
			return nil
		}
		times = append(times, float64(date.Unix()))
	}
	return times
}

// unpackTimesOfDay returns the seconds since midnight if the numbers are hours, minutes and
// seconds, as in 95930.5, or else nil. A count may look the same, so they must jump by the
// missing 40 seconds at several minutes, and that must explain most of their uneven steps.
func unpackTimesOfDay(numbers []float64) []float64 {
	const fewestJumps = 3
	var times []float64
	for _, x := range numbers {
		hours := math.Floor(x / 1e4)
		minutes := math.Mod(math.Floor(x/100), 100)
		seconds := math.Mod(x, 100)
		if x < 0 || hours > 23 || minutes > 59 || seconds >= 60 {
			return nil
		}
		times = append(times, secondsPerHour*hours+60*minutes+seconds)
	}
	if len(times) <= fewestJumps {
		return nil
	}
	unwrapDays(times)
	unpacked := countUnusualSteps(times)
	if countUnusualSteps(numbers) < 2*unpacked+fewestJumps {
		return nil
	}
	return times
}

// countUnusualSteps counts the steps that are more than a quarter from the median step.
func countUnusualSteps(times []float64) int {
	steps := stepsBetween(times)
	median := quantile(0.5, steps)
	count := 0
	for _, step := range steps {
		if math.Abs(step-median) > math.Abs(median)/4 {
			count++
		}
	}
	return count
}

// unwrapCounter undoes the overflows of a 32-bit counter, such as Arduino's micros.
func unwrapCounter(counts []float64) {
	const (
		period = 1 << 32
		margin = period / 64
	)
	shift := 0.0
	for k := 1; k < len(counts); k++ {
		previous := counts[k-1] - shift
		wasFull := previous > period-margin && previous < period
		if wasFull && counts[k] >= 0 && counts[k] < margin {
			shift += period
		}
		counts[k] += shift
	}
}
