package timestamp

import (
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/hotune/hotune/narx/record/internal/timing"
)

// packedLayouts are the ways to write a date in digits alone.
var packedLayouts = []string{"20060102", "200601021504", "20060102150405"}

// UnpackDates returns the seconds since 1970 if every number spells a date from 1900 to
// 2099 in one layout, as 20240229 does, or else nil.
func UnpackDates(numbers []float64) []float64 {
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

// UnpackTimesOfDay returns the seconds since midnight if the numbers are hours, minutes and
// seconds, as in 95930.5, or else nil. A plain count may look the same, so the numbers must
// jump from 59 to 100 at several minutes, and that must explain most of their uneven steps.
func UnpackTimesOfDay(numbers []float64) []float64 {
	const minJumps = 3
	var times []float64
	for _, x := range numbers {
		hours := math.Floor(x / 1e4)
		minutes := math.Mod(math.Floor(x/100), 100)
		seconds := math.Mod(x, 100)
		if x < 0 || hours > 23 || minutes > 59 || seconds >= 60 {
			return nil
		}
		times = append(times, timing.SecondsPerHour*hours+60*minutes+seconds)
	}
	if len(times) <= minJumps {
		return nil
	}
	UnwrapDays(times)
	unpacked := countUnusualSteps(times)
	if countUnusualSteps(numbers) < 2*unpacked+minJumps {
		return nil
	}
	return times
}

// countUnusualSteps counts the steps that are more than a quarter from the median step.
func countUnusualSteps(times []float64) int {
	steps := timing.Steps(times)
	median := timing.Quantile(0.5, steps)
	count := 0
	for _, step := range steps {
		if math.Abs(step-median) > math.Abs(median)/4 {
			count++
		}
	}
	return count
}
