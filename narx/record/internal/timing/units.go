package timing

import "strings"

// The lengths of an hour and a day.
const (
	SecondsPerHour = 3600
	SecondsPerDay  = 24 * SecondsPerHour
)

// SecondsIn returns the length of a unit of time, or 0 for any other word.
func SecondsIn(unit string) float64 {
	switch strings.ToLower(strings.Trim(unit, "()[] .")) {
	case "ps":
		return 1e-12
	case "ns", "nsec", "nanosecond", "nanoseconds":
		return 1e-9
	case "us", "µs", "μs", "\ufffds", "usec", "µsec", "micros", "microsecond", "microseconds":
		return 1e-6
	case "ms", "msec", "msecs", "millis", "millisecond", "milliseconds":
		return 1e-3
	case "s", "sec", "secs", "second", "seconds":
		return 1
	case "m", "min", "mins", "minute", "minutes":
		return 60
	case "h", "hr", "hrs", "hour", "hours":
		return SecondsPerHour
	case "d", "day", "days":
		return SecondsPerDay
	}
	return 0
}
