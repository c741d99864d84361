package timestamp

import (
	"regexp"
	"strings"

	"github.com/hotune/hotune/narx/record/internal/timing"
)

var (
	timeName = regexp.MustCompile(`^(?:t|(?i:(?:elapsed|relative|rel|sample|unix|epoch|date)?` +
		`[ _]?time(?:[ _]?stamp)?|date|elapsed|epoch|x-axis|x_value|tout|` +
		`seconds?|secs?|millis|micros|ms|zeit|tiempo|temps|tempo|tijd|tid))$`)
	// A unit stands in brackets, or after a blank, a slash or an underscore.
	nameAndUnit = regexp.MustCompile(`^(.*?) *(?:[(\[] *(.*?) *[)\]]|(?: in |[ /_]+)(\pL+)|())$`)
	// After a name for time it may also start with a capital, as in timeMs.
	capitalisedUnit = regexp.MustCompile(`^(.+\p{Ll})(\p{Lu}\pL+)$`)
	// In time_of_day and hour_of_day, the day is no unit.
	ofDay = regexp.MustCompile(`(?i)^(.+?)[ _]of[ _]day$`)
)

// SplitUnit splits a heading such as "Time (ms)" or "t_ms". The unit is "" if it has none.
func SplitUnit(heading string) (name, unit string) {
	if parts := ofDay.FindStringSubmatch(heading); parts != nil {
		if timing.SecondsIn(parts[1]) > 0 {
			return heading, parts[1]
		}
		return heading, ""
	}
	parts := capitalisedUnit.FindStringSubmatch(heading)
	if parts != nil && timeName.MatchString(parts[1]) && timing.SecondsIn(parts[2]) > 0 {
		return parts[1], parts[2]
	}
	parts = nameAndUnit.FindStringSubmatch(heading)
	switch {
	case parts == nil:
		return heading, ""
	case parts[2] != "":
		return parts[1], parts[2]
	case timing.SecondsIn(parts[3]) > 0:
		return parts[1], parts[3]
	}
	return heading, ""
}

// IsTimeName reports whether a heading names a time column. A capital T is read as a
// temperature unless it has a unit of time.
func IsTimeName(heading string) bool {
	name, unit := SplitUnit(heading)
	if strings.EqualFold(name, "t") && unit != "" {
		return timing.SecondsIn(unit) > 0
	}
	return timeName.MatchString(name)
}
