package record

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const (
	secondsPerHour = 3600
	secondsPerDay  = 24 * secondsPerHour
)

// stampKind is the way in which a cell tells the time.
type stampKind int

const (
	noStamp    stampKind = iota
	plainCount           // a number
	timeOfDay            // with no date
	localDate            // with no time zone
	fixedTime            // with a time zone, or a span of days
)

// stamp is a time in seconds. A date such as 01/02/2024 has two readings, of which an
// impossible one is NaN. Any other has the same reading twice.
type stamp struct {
	kind                 stampKind
	dayFirst, monthFirst float64
}

func certainStamp(kind stampKind, seconds float64) stamp {
	return stamp{kind: kind, dayFirst: seconds, monthFirst: seconds}
}

var (
	clockPattern = regexp.MustCompile(`(?i)(?:^|[ T_]+)(\d{1,4}):(\d\d)(?::(\d\d))?([.,]\d+)?` +
		` ?([AP]M)? ?(?:(Z|UTC|GMT)|(?:UTC|GMT)?([-+])(\d\d):?(\d\d)?|[A-Z]{1,3}T)?$`)
	daysPattern = regexp.MustCompile(`^(\d+) days?,?$`)

	dateSeparators = strings.NewReplacer("/", " ", "-", " ", ".", " ", ", ", " ", ",", "")
	certainDates   = []string{
		"2006 1 2", "2 Jan 2006", "2 Jan 06", "Jan 2 2006", "2 January 2006", "January 2 2006",
		"2006 Jan 2", "Mon Jan 2 2006", "Mon 2 Jan 2006",
	}
)

// stampParser reads dates and times. It remembers the last date, which seldom changes.
type stampParser struct {
	dateText string
	date     stamp
}

// parse returns a stamp of the kind noStamp if the cell is no date or time.
func (p *stampParser) parse(cell string) stamp {
	if quick, ok := parseISO(cell); ok {
		return quick
	}
	clock := clockPattern.FindStringSubmatch(cell)
	if clock == nil {
		return parseWhole(cell)
	}
	seconds, zoned := clockSeconds(clock)
	if math.IsNaN(seconds) {
		return stamp{}
	}
	dateText := strings.TrimSuffix(cell, clock[0])
	if dateText == "" {
		return certainStamp(timeOfDay, seconds)
	}
	if dateText != p.dateText {
		p.dateText = dateText
		p.date = parseDate(dateText)
	}
	result := p.date
	result.dayFirst += seconds
	result.monthFirst += seconds
	if zoned && result.kind == localDate {
		result.kind = fixedTime
	}
	return result
}

// parseWhole reads a cell that does not end in a time of day with colons.
func parseWhole(cell string) stamp {
	for _, layout := range []string{time.ANSIC, "20060102T150405", "20060102_150405"} {
		if moment, err := time.Parse(layout, cell); err == nil {
			return certainStamp(localDate, unixSeconds(moment))
		}
	}
	return parseDate(cell)
}

func unixSeconds(moment time.Time) float64 {
	return float64(moment.Unix()) + float64(moment.Nanosecond())/1e9
}

// parseISO takes the commonest forms quickly.
func parseISO(cell string) (stamp, bool) {
	if len(cell) < len(time.DateTime) || cell[4] != '-' {
		return stamp{}, false
	}
	layout := time.DateTime
	kind := localDate
	if cell[10] == 'T' {
		layout = "2006-01-02T15:04:05"
	}
	if strings.ContainsAny(cell[len(time.DateTime):], "Z+-") {
		layout += "Z07:00"
		kind = fixedTime
	}
	moment, err := time.Parse(layout, cell)
	return certainStamp(kind, unixSeconds(moment)), err == nil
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
	offset := secondsPerHour*numberOrZero(match[8]) + 60*numberOrZero(match[9])
	if match[7] == "-" {
		offset = -offset
	}
	zoned := match[6] != "" || match[7] != ""
	return secondsPerHour*hours + 60*minutes + seconds + fraction - offset, zoned
}

func numberOrZero(text string) float64 {
	if text == "" {
		return 0
	}
	x, _ := strconv.ParseFloat(text, 64) // the pattern has matched digits
	return x
}

// parseDate returns the midnight that starts a date. With points, the day comes first.
func parseDate(text string) stamp {
	if days := daysPattern.FindStringSubmatch(text); days != nil {
		return certainStamp(fixedTime, numberOrZero(days[1])*secondsPerDay)
	}
	words := dateSeparators.Replace(text)
	seconds := midnight(words, certainDates...)
	if !math.IsNaN(seconds) {
		return certainStamp(localDate, seconds)
	}
	result := stamp{
		kind:       localDate,
		dayFirst:   midnight(words, "2 1 2006", "2 1 06"),
		monthFirst: midnight(words, "1 2 2006", "1 2 06"),
	}
	if strings.Contains(text, ".") {
		result.monthFirst = result.dayFirst
	}
	if math.IsNaN(result.dayFirst) && math.IsNaN(result.monthFirst) {
		return stamp{}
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

// unwrapDays adds a day to times of day at each midnight, or takes one off if they fall.
func unwrapDays(times []float64) {
	shift := 0.0
	falling := false
	for k := 1; k < len(times); k++ {
		step := times[k] + shift - times[k-1]
		switch {
		case step < -secondsPerDay/2:
			shift += secondsPerDay
		case step > secondsPerDay/2 && (falling || step > secondsPerDay-secondsPerHour):
			shift -= secondsPerDay
		}
		times[k] += shift
		if times[k] != times[k-1] {
			falling = times[k] < times[k-1]
		}
	}
}

// unwrapSummerTime undoes each hour by which a local clock was put back at night, as the
// step before it shows. It returns the index of the first such row, or 0.
func unwrapSummerTime(times []float64) int {
	first := 0
	shift := 0.0
	for k := 2; k < len(times); k++ {
		hour := math.Mod(times[k], secondsPerDay) / secondsPerHour
		atNight := hour <= 4 || hour >= 23
		times[k] += shift
		usual := times[k-1] - times[k-2]
		lost := math.Copysign(secondsPerHour, usual)
		step := times[k] - times[k-1]
		isPutBack := math.Abs(step+lost-usual) < min(math.Abs(usual), secondsPerHour)/4
		if atNight && isPutBack && step*usual <= 0 && continuesAfter(times, k, shift, usual) {
			shift += lost
			times[k] += lost
			if first == 0 {
				first = k
			}
		}
	}
	return first
}

// continuesAfter reports whether the usual step follows row k, which has been shifted.
// That tells a clock that was put back from one row out of place.
func continuesAfter(times []float64, k int, shift, usual float64) bool {
	if k+1 == len(times) {
		return false
	}
	step := times[k+1] + shift - times[k]
	return math.Abs(step-usual) < math.Abs(usual)/4
}
