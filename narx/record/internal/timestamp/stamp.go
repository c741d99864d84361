// Package timestamp converts the contents of a time column to seconds. It parses dates and
// times of day, finds the unit in a heading, and undoes the jumps of a clock at midnight,
// at the end of summer time and at the overflow of a counter.
package timestamp

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/hotune/hotune/narx/record/internal/timing"
)

// Kind is the form in which a cell gives the time.
type Kind int

// The kinds of stamp.
const (
	None      Kind = iota
	Number         // a number
	TimeOfDay      // a time with no date
	Local          // a date, and perhaps a time, with no time zone
	Absolute       // a time with a time zone, or a duration in days
)

// Stamp is a time in seconds. A date such as 01/02/2024 has two readings, of which an
// impossible one is NaN. Any other has the same reading twice.
type Stamp struct {
	Kind                 Kind
	DayFirst, MonthFirst float64
}

// Unambiguous returns a stamp that has only one reading.
func Unambiguous(kind Kind, seconds float64) Stamp {
	return Stamp{Kind: kind, DayFirst: seconds, MonthFirst: seconds}
}

var (
	clockPattern = regexp.MustCompile(`(?i)(?:^|[ T_]+)(\d{1,4}):(\d\d)(?::(\d\d))?([.,]\d+)?` +
		` ?([AP]M)? ?(?:(Z|UTC|GMT)|(?:UTC|GMT)?([-+])(\d\d):?(\d\d)?|[A-Z]{1,3}T)?$`)
	daysPattern = regexp.MustCompile(`^(\d+) days?,?$`)

	dateSeparators     = strings.NewReplacer("/", " ", "-", " ", ".", " ", ", ", " ", ",", "")
	unambiguousLayouts = []string{
		"2006 1 2", "2 Jan 2006", "2 Jan 06", "Jan 2 2006", "2 January 2006", "January 2 2006",
		"2006 Jan 2", "Mon Jan 2 2006", "Mon 2 Jan 2006",
	}
)

// Parser reads dates and times. It caches the last date, which seldom changes.
type Parser struct {
	dateText string
	date     Stamp
}

// Parse returns a stamp of the kind None if the cell is no date or time.
func (p *Parser) Parse(cell string) Stamp {
	if quick, ok := parseISO(cell); ok {
		return quick
	}
	clock := clockPattern.FindStringSubmatch(cell)
	if clock == nil {
		return parseWithoutClock(cell)
	}
	seconds, zoned := clockSeconds(clock)
	if math.IsNaN(seconds) {
		return Stamp{}
	}
	dateText := strings.TrimSuffix(cell, clock[0])
	if dateText == "" {
		return Unambiguous(TimeOfDay, seconds)
	}
	if dateText != p.dateText {
		p.dateText = dateText
		p.date = ParseDate(dateText)
	}
	result := p.date
	result.DayFirst += seconds
	result.MonthFirst += seconds
	if zoned && result.Kind == Local {
		result.Kind = Absolute
	}
	return result
}

// parseWithoutClock reads a cell that does not end in a time of day with colons.
func parseWithoutClock(cell string) Stamp {
	for _, layout := range []string{time.ANSIC, "20060102T150405", "20060102_150405"} {
		if moment, err := time.Parse(layout, cell); err == nil {
			return Unambiguous(Local, unixSeconds(moment))
		}
	}
	return ParseDate(cell)
}

func unixSeconds(moment time.Time) float64 {
	return float64(moment.Unix()) + float64(moment.Nanosecond())/1e9
}

// parseISO is the fast path for ISO 8601, the commonest form.
func parseISO(cell string) (Stamp, bool) {
	if len(cell) < len(time.DateTime) || cell[4] != '-' {
		return Stamp{}, false
	}
	layout := time.DateTime
	kind := Local
	if cell[10] == 'T' {
		layout = "2006-01-02T15:04:05"
	}
	if strings.ContainsAny(cell[len(time.DateTime):], "Z+-") {
		layout += "Z07:00"
		kind = Absolute
	}
	moment, err := time.Parse(layout, cell)
	return Unambiguous(kind, unixSeconds(moment)), err == nil
}

// clockSeconds returns the seconds since midnight in a match of clockPattern, or NaN,
// and whether it has a time zone.
func clockSeconds(match []string) (float64, bool) {
	hours := numberOrZero(match[1])
	minutes := numberOrZero(match[2])
	seconds := numberOrZero(match[3])
	fraction := numberOrZero(strings.Replace(match[4], ",", ".", 1))
	if minutes > 59 || seconds > 60 {
		return math.NaN(), false
	}
	if match[3] == "" && match[4] != "" { // 12:30.5 is minutes and seconds
		return 60*hours + minutes + fraction, false
	}
	switch strings.ToUpper(match[5]) {
	case "AM":
		hours = math.Mod(hours, 12)
	case "PM":
		hours = math.Mod(hours, 12) + 12
	}
	offset := timing.SecondsPerHour*numberOrZero(match[8]) + 60*numberOrZero(match[9])
	if match[7] == "-" {
		offset = -offset
	}
	zoned := match[6] != "" || match[7] != ""
	return timing.SecondsPerHour*hours + 60*minutes + seconds + fraction - offset, zoned
}

func numberOrZero(text string) float64 {
	if text == "" {
		return 0
	}
	x, _ := strconv.ParseFloat(text, 64) // the pattern has matched digits
	return x
}

// ParseDate returns the midnight that starts a date. With points, the day comes first.
func ParseDate(text string) Stamp {
	if days := daysPattern.FindStringSubmatch(text); days != nil {
		return Unambiguous(Absolute, numberOrZero(days[1])*timing.SecondsPerDay)
	}
	words := dateSeparators.Replace(text)
	seconds := midnight(words, unambiguousLayouts...)
	if !math.IsNaN(seconds) {
		return Unambiguous(Local, seconds)
	}
	result := Stamp{
		Kind:       Local,
		DayFirst:   midnight(words, "2 1 2006", "2 1 06"),
		MonthFirst: midnight(words, "1 2 2006", "1 2 06"),
	}
	if strings.Contains(text, ".") {
		result.MonthFirst = result.DayFirst
	}
	if math.IsNaN(result.DayFirst) && math.IsNaN(result.MonthFirst) {
		return Stamp{}
	}
	return result
}

// midnight reads a date by the first layout that fits, or returns NaN.
func midnight(text string, layouts ...string) float64 {
	for _, layout := range layouts {
		date, err := time.Parse(layout, text)
		if err == nil {
			return float64(date.Unix())
		}
	}
	return math.NaN()
}
