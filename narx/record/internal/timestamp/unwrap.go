package timestamp

import (
	"math"

	"github.com/hotune/hotune/narx/record/internal/timing"
)

// UnwrapDays adds a day to times of day at each midnight, or takes one off if they fall.
func UnwrapDays(times []float64) {
	const day = timing.SecondsPerDay
	shift := 0.0
	falling := false
	for k := 1; k < len(times); k++ {
		step := times[k] + shift - times[k-1]
		switch {
		case step < -day/2:
			shift += day
		case step > day/2 && (falling || step > day-timing.SecondsPerHour):
			shift -= day
		}
		times[k] += shift
		if times[k] != times[k-1] {
			falling = times[k] < times[k-1]
		}
	}
}

// UnwrapSummerTime undoes each hour by which a local clock was put back at night. That
// shows as a step that is an hour less than the one before it. It returns the index of the
// first such row, or 0.
func UnwrapSummerTime(times []float64) int {
	first := 0
	shift := 0.0
	for k := 2; k < len(times); k++ {
		hour := math.Mod(times[k], timing.SecondsPerDay) / timing.SecondsPerHour
		atNight := hour <= 4 || hour >= 23
		times[k] += shift
		usual := times[k-1] - times[k-2]
		correction := math.Copysign(timing.SecondsPerHour, usual)
		step := times[k] - times[k-1]
		isPutBack := math.Abs(step+correction-usual) < min(math.Abs(usual), timing.SecondsPerHour)/4
		if atNight && isPutBack && step*usual <= 0 && continuesAfter(times, k, shift, usual) {
			shift += correction
			times[k] += correction
			if first == 0 {
				first = k
			}
		}
	}
	return first
}

// continuesAfter reports whether the usual step follows row k, which has been shifted.
// That distinguishes a clock that was put back from one row out of place.
func continuesAfter(times []float64, k int, shift, usual float64) bool {
	if k+1 == len(times) {
		return false
	}
	step := times[k+1] + shift - times[k]
	return math.Abs(step-usual) < math.Abs(usual)/4
}

// UnwrapCounter undoes the overflows of a 32-bit counter, such as Arduino's micros.
func UnwrapCounter(counts []float64) {
	const (
		period = 1 << 32
		margin = period / 64
	)
	shift := 0.0
	for k := 1; k < len(counts); k++ {
		previous := counts[k-1] - shift
		wasNearMax := previous > period-margin && previous < period
		if wasNearMax && counts[k] >= 0 && counts[k] < margin {
			shift += period
		}
		counts[k] += shift
	}
}
