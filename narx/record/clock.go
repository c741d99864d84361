package record

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hotune/hotune/narx/record/internal/timestamp"
	"github.com/hotune/hotune/narx/record/internal/timing"
)

// clock collects the times of the rows that a reader yields.
type clock struct {
	reader  *Reader
	column  int
	hasDate bool // the column holds times of day, and the one before it their dates
	numbers numberFormat
	parser  timestamp.Parser

	kind       timestamp.Kind
	dayFirst   []float64 // NaN where the cell is bad
	monthFirst []float64 // nil while it would be the same
	places     []int     // each row's line, or its index in an array
	bad        int       // the number of bad cells
	firstBad   error     // of those that are not gaps
	firstGap   error
}

// findTime returns a clock for [Options.Time], or else for a column that is evidently
// time, or nil.
func (r *Reader) findTime() (*clock, error) {
	column := r.evidentTime()
	if name := r.options.Time; name != "" {
		var err error
		column, err = r.column(name)
		if err != nil && r.isStamped() && strings.EqualFold(name, "time") {
			column = stampColumn
		} else if err != nil {
			return nil, err
		}
		if r.arrays != nil && r.arrays[column].Len != r.length {
			return nil, fmt.Errorf("the time %q has %d samples and the signals have %d",
				name, r.arrays[column].Len, r.length)
		}
	}
	if column == absentColumn {
		return nil, nil
	}
	numbers := r.formatOf([]int{column})
	if numbers.decimal == 0 {
		numbers = r.numbers
	}
	c := &clock{reader: r, column: column, numbers: numbers}
	typical := r.typicalRow()
	c.hasDate = column > 0 && c.parser.Parse(typical.cell(column)).Kind == timestamp.TimeOfDay &&
		timestamp.ParseDate(typical.cell(column-1)).Kind == timestamp.Local
	return c, nil
}

// typicalRow returns a row of the sample that is well below any title.
func (r *Reader) typicalRow() row {
	for _, candidate := range r.pending[len(r.pending)/2:] {
		if r.isData(candidate) {
			return candidate
		}
	}
	return row{}
}

func (r *Reader) isStamped() bool { return r.typicalRow().stamp != "" }

// evidentTime returns the column that is most plainly time and is no wanted signal, or
// absentColumn. Times of day come before a column named for time, and that before dates.
func (r *Reader) evidentTime() int {
	typical := r.typicalRow()
	var parser timestamp.Parser
	var clocks, named, dates []int
	for column := range r.width {
		cell := typical.cell(column)
		isStamp := !looksNumeric(cell) && parser.Parse(cell).Kind != timestamp.None
		heading := r.heading(column)
		if r.arrays != nil {
			heading = heading[strings.LastIndex(heading, ".")+1:]
		}
		switch {
		case slices.Contains(r.wanted, column):
		case r.arrays != nil && r.arrays[column].Len != r.length:
		case isStamp && strings.Contains(cell, ":"):
			clocks = append(clocks, column)
		case isStamp:
			dates = append(dates, column)
		case strings.EqualFold(heading, "date"):
			dates = append(dates, column)
		case timestamp.IsTimeName(heading) || slices.Contains(r.dates, column):
			named = append(named, column)
		}
	}
	if r.isStamped() {
		named = append(named, stampColumn)
	}
	return slices.Concat(clocks, named, dates, []int{absentColumn})[0]
}

// String names the column in a message.
func (c *clock) String() string {
	if c.column == stampColumn {
		return `the time column "time"`
	}
	if heading := c.reader.heading(c.column); heading != "" {
		return fmt.Sprintf("the time column %q", heading)
	}
	return fmt.Sprint("the time column ", c.column+1)
}

// place names the k-th row that was read.
func (c *clock) place(k int) string {
	if c.reader.arrays != nil {
		return fmt.Sprint("row ", c.places[k])
	}
	return fmt.Sprint("line ", c.places[k])
}

// read takes the time of the reader's current row.
func (c *clock) read() {
	r := c.reader
	place := r.current.line
	if r.arrays != nil {
		place = r.count - 1
	}
	now, err := c.current()
	if err == nil && c.kind != timestamp.None && now.Kind != c.kind {
		err = fmt.Errorf("%.40q is not written like the times before it", r.current.cell(c.column))
	}
	if err == nil {
		c.kind = now.Kind
	} else {
		now = timestamp.Unambiguous(timestamp.None, math.NaN())
		c.bad++
		c.noteFault(err)
	}
	if err == nil && c.monthFirst == nil && now.MonthFirst != now.DayFirst {
		c.monthFirst = append([]float64{}, c.dayFirst...)
	}
	if c.monthFirst != nil {
		c.monthFirst = appendDoubling(c.monthFirst, now.MonthFirst)
	}
	c.dayFirst = appendDoubling(c.dayFirst, now.DayFirst)
	c.places = appendDoubling(c.places, place)
}

func (c *clock) noteFault(err error) {
	first := &c.firstBad
	if errors.Is(err, ErrGap) {
		first = &c.firstGap
	}
	if *first == nil {
		*first = c.reader.cellFault(c.reader.current.line, c.column, err)
	}
}

// current returns the time in the reader's current row.
func (c *clock) current() (timestamp.Stamp, error) {
	r := c.reader
	if r.arrays != nil {
		x := r.arrays[c.column].At(r.count - 1)
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return timestamp.Stamp{}, fmt.Errorf("%w (row %d holds %v)", ErrGap, r.count-1, x)
		}
		return timestamp.Unambiguous(timestamp.Number, x), nil
	}
	cell := r.current.cell(c.column)
	if !strings.Contains(cell, ":") {
		x, err := c.numbers.parse(cell)
		if !errors.Is(err, ErrNotNumber) {
			return timestamp.Unambiguous(timestamp.Number, x), err
		}
	}
	if c.hasDate {
		cell = r.current.cell(c.column-1) + " " + cell
	}
	now := c.parser.Parse(cell)
	if now.Kind == timestamp.None {
		return timestamp.Stamp{}, fmt.Errorf("%.40q is no number, date or time of day", cell)
	}
	return now, nil
}

// seconds returns the times of the rows, all of whose cells must have been good. It fails
// if it matters whether the day or the month comes first, and nothing shows that.
func (c *clock) seconds() ([]float64, error) {
	times, err := c.settleDates()
	if err != nil {
		return nil, err
	}
	if c.kind == timestamp.Number && c.statedUnit() == 0 {
		times = c.unpack(times)
	}
	switch c.kind {
	case timestamp.Number:
		timestamp.UnwrapCounter(times)
		unit := c.unit(times[0])
		for k := range times {
			times[k] *= unit
		}
		if slices.Contains(c.reader.dates, c.column) && slices.Max(times) < timing.SecondsPerDay {
			timestamp.UnwrapDays(times)
		}
	case timestamp.TimeOfDay:
		timestamp.UnwrapDays(times)
	}
	if c.kind == timestamp.TimeOfDay || c.kind == timestamp.Local {
		if k := timestamp.UnwrapSummerTime(times); k > 0 {
			c.reader.warnf("the clock goes back an hour at %s, "+
				"which is taken for the end of summer time", c.place(k))
		}
	}
	if span := slices.Max(times) - slices.Min(times); math.IsInf(span, 0) || math.IsNaN(span) {
		return nil, fmt.Errorf("%w: %v spans more than a number can hold", ErrLimit, c)
	}
	return times, nil
}

// unpack returns the seconds of numbers that spell dates or times of day, and notes their
// kind. It returns other numbers as they are.
func (c *clock) unpack(numbers []float64) []float64 {
	if times := timestamp.UnpackDates(numbers); times != nil {
		c.kind = timestamp.Local
		return times
	}
	if times := timestamp.UnpackTimesOfDay(numbers); times != nil {
		c.kind = timestamp.TimeOfDay
		return times
	}
	return numbers
}

// settleDates returns the one reading of the dates that is possible, or in which the
// record runs on over midnight instead of leaping a month.
func (c *clock) settleDates() ([]float64, error) {
	if c.monthFirst == nil {
		return c.dayFirst, nil
	}
	dayFirstFails := slices.ContainsFunc(c.dayFirst, math.IsNaN)
	monthFirstFails := slices.ContainsFunc(c.monthFirst, math.IsNaN)
	switch {
	case dayFirstFails && monthFirstFails:
		return nil, fmt.Errorf("%v has the day first in some dates and the month in others", c)
	case dayFirstFails:
		return c.monthFirst, nil
	case monthFirstFails:
		return c.dayFirst, nil
	}
	offset := c.dayFirst[0] - c.monthFirst[0]
	for k := range c.dayFirst {
		if math.Abs(c.dayFirst[k]-c.monthFirst[k]-offset) <= 1 {
			continue
		}
		for _, times := range [][]float64{c.dayFirst, c.monthFirst} {
			if math.Abs(times[k]-times[k-1]) < timing.SecondsPerDay {
				return times, nil
			}
		}
		return nil, fmt.Errorf("%v does not show whether the day or the month comes first, "+
			"which matters from %s on; save the dates as 2024-01-31 (in a spreadsheet, the "+
			"format yyyy-mm-dd), or if the rows are in order and evenly spaced, do without the "+
			"time column", c, c.place(k))
	}
	return c.dayFirst, nil
}

// unitText returns what stands for the column's unit, in its heading or in the row below.
func (c *clock) unitText() string {
	r := c.reader
	if _, unit := timestamp.SplitUnit(r.heading(c.column)); unit != "" {
		return unit
	}
	return strings.Replace(r.units.cell(c.column), "\xb5", "µ", 1) // in a code page
}

// statedUnit returns the seconds in one count of a column of numbers, or 0 if the file does
// not say.
func (c *clock) statedUnit() float64 {
	r := c.reader
	if slices.Contains(r.dates, c.column) {
		return timing.SecondsPerDay
	}
	if r.arrays != nil && r.arrays[c.column].IsTime() {
		return 1
	}
	if unit := timing.SecondsIn(c.unitText()); unit > 0 {
		return unit
	}
	if heading := r.heading(c.column); len(heading) > 1 {
		return timing.SecondsIn(heading)
	}
	return 0
}

// unit returns the seconds in one count of a column of numbers, of which one is given.
func (c *clock) unit(example float64) float64 {
	r := c.reader
	if unit := c.statedUnit(); unit > 0 {
		return unit
	}
	// Unix time in this century has a size that shows its unit.
	for _, unit := range []float64{1e-3, 1e-6, 1e-9} {
		if example*unit > 1e9 && example*unit < 4e9 {
			return unit
		}
	}
	// From 1970 to 2100, as a spreadsheet and as MATLAB's datenum count days.
	mayBeDate := (example > 25569 && example < 73050) || (example > 719529 && example < 767011)
	switch {
	case r.options.Time == "":
	case c.unitText() != "":
		r.warnf("%q is no known unit of time, so seconds are assumed", c.unitText())
	case mayBeDate:
		r.warnf("times such as %v may count days, but seconds are assumed; "+
			"end the column's name with _days or _s", example)
	}
	return 1
}
