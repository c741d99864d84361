package record

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/narx/record/internal/timestamp"
	"github.com/hotune/hotune/narx/record/internal/timing"
)

// series is the columns of one file with their times.
type series struct {
	reader  *Reader
	clock   *clock // nil if the file has no time
	columns [][]float64
	times   []float64
	spacing timing.Spacing
}

// checkTime warns if a column that is evidently time shows that the rows are not evenly
// spaced. It changes no row.
func (s *series) checkTime() {
	c := s.clock
	r := s.reader
	if c == nil || len(c.places) < 2 {
		return
	}
	if c.bad > 0 {
		if c.firstBad != nil && 10*c.bad <= len(c.places) {
			r.warnings = append(r.warnings, c.firstBad.Error()+", yet the row is used as a sample")
		}
		return
	}
	times, err := c.seconds()
	if err != nil {
		times = c.smootherDates()
	}
	if times == nil {
		return
	}
	rises, falls := timing.CountDirections(times)
	mayBeTemperature := r.heading(c.column) == "t" && c.kind == timestamp.Number
	if rises+falls == 0 || (mayBeTemperature && 10*min(rises, falls) > rises+falls) {
		return
	}
	s.times = times
	if falls > 0 {
		r.warnf("%v falls at %s, yet the rows are used in the file's order",
			c, c.place(timing.FirstFall(times)))
		return
	}
	s.spacing = timing.Measure(times)
	const consequence = "yet the rows are taken to be evenly spaced"
	if gaps := s.spacing.Gaps; len(gaps) > 0 {
		r.warnf("%v is uneven: samples are missing before %s (gaps in all: %d), %s",
			c, c.place(gaps[0]), len(gaps), consequence)
	} else if s.spacing.Step == 0 {
		r.warnf("%v is uneven: %s, %s", c, s.describeSteps(), consequence)
	}
}

// smootherDates returns that reading of ambiguous dates which spans less time, or nil if
// they are not ambiguous but wrong. It serves only to decide on a warning.
func (c *clock) smootherDates() []float64 {
	if c.monthFirst == nil || slices.ContainsFunc(c.dayFirst, math.IsNaN) {
		return nil
	}
	dayFirstSpan := slices.Max(c.dayFirst) - slices.Min(c.dayFirst)
	monthFirstSpan := slices.Max(c.monthFirst) - slices.Min(c.monthFirst)
	if dayFirstSpan < monthFirstSpan {
		return c.dayFirst
	}
	return c.monthFirst
}

// describeSteps says how uneven times vary.
func (s *series) describeSteps() string {
	steps := timing.Steps(s.times)
	k := s.spacing.Worst
	return fmt.Sprintf("its steps run from %.4g s to %.4g s, with %.4g s before %s",
		slices.Min(steps), slices.Max(steps), steps[k-1], s.clock.place(k))
}

// order sorts the rows by time, drops those that repeat another, and measures the steps.
func (s *series) order() error {
	if err := s.takeTimes(); err != nil {
		return err
	}
	r := s.reader
	rises, falls := timing.CountDirections(s.times)
	if rises+falls == 0 {
		return fmt.Errorf("%v does not advance", s.clock)
	}
	if falls > 0 {
		if rises > 10*falls {
			r.warnf("time goes back at %s, and the rows are sorted; if a new run starts there, "+
				"give each run a file of its own", s.clock.place(timing.FirstFall(s.times)))
		}
		rows := s.rowsWhere(func(int) bool { return true })
		if falls > rises {
			slices.Reverse(rows) // so that rows of one time are reversed too
		}
		slices.SortStableFunc(rows, func(a, b int) int {
			return cmp.Compare(s.times[a], s.times[b])
		})
		s.keep(rows)
	}
	s.spacing = timing.Measure(s.times)
	if err := s.settleRepeats(); err != nil {
		return err
	}
	if r.options.Resample > 0 {
		return nil
	}
	if s.spacing.Step == 0 {
		return fmt.Errorf("%w in %v: %s", ErrUneven, s.clock, s.describeSteps())
	}
	if s.hasManyGaps() {
		r.warnf("%d of the %d steps in time skip samples; if the step varies by design, resample",
			len(s.spacing.Gaps), len(s.times)-1)
	}
	return nil
}

func (s *series) hasManyGaps() bool { return 4*len(s.spacing.Gaps) > len(s.times) }

// takeTimes sets the times. A row without one is dropped if gaps are accepted.
func (s *series) takeTimes() error {
	c := s.clock
	if c.firstBad != nil {
		return c.firstBad
	}
	if c.firstGap != nil && !s.reader.options.Gaps {
		return c.firstGap
	}
	if c.bad > 0 {
		rows := s.rowsWhere(func(k int) bool {
			hasMonthFirst := c.monthFirst != nil && !math.IsNaN(c.monthFirst[k])
			return hasMonthFirst || !math.IsNaN(c.dayFirst[k])
		})
		c.dayFirst = pick(c.dayFirst, rows)
		c.monthFirst = pick(c.monthFirst, rows)
		s.keep(rows)
	}
	if len(c.places) < 2 {
		return errors.New("fewer than two rows have a time")
	}
	var err error
	s.times, err = c.seconds()
	return err
}

// settleRepeats deals with rows of one time. Copies are dropped. Rows that differ are
// spread out if the times are merely rounded. Otherwise only resampling accepts them, and
// only as neighbours, which is how a simulator writes a jump.
func (s *series) settleRepeats() error {
	copies := 0
	for k := 1; k < len(s.times); k++ {
		if s.times[k] != s.times[k-1] {
			continue
		}
		distance := s.clock.places[k] - s.clock.places[k-1]
		neighbours := distance == 1 || distance == -1
		switch {
		case s.isCopy(k):
			copies++
		case s.spacing.Rounded && neighbours:
			s.straighten()
			return nil
		case !neighbours:
			return fmt.Errorf("%s and %s have the same time but other values; "+
				"give each run a file of its own", s.clock.place(k-1), s.clock.place(k))
		case s.reader.options.Resample == 0:
			return fmt.Errorf("%w: %s and %s have the same time but other values",
				ErrUneven, s.clock.place(k-1), s.clock.place(k))
		}
	}
	if copies > 0 {
		s.reader.warnf("rows that repeat the time and values of another are left out: %d", copies)
		s.keep(s.rowsWhere(func(k int) bool { return !s.isCopy(k) }))
		s.spacing = timing.Measure(s.times)
	}
	if s.spacing.Rounded {
		s.straighten()
	}
	return nil
}

// straighten replaces rounded times by even ones.
func (s *series) straighten() {
	for k := range s.times {
		s.times[k] = s.times[0] + float64(k)*s.spacing.Step
	}
}

// isCopy reports whether row k has the time and values of the row before.
func (s *series) isCopy(k int) bool {
	if k == 0 || s.times[k] != s.times[k-1] {
		return false
	}
	for _, column := range s.columns {
		if cmp.Compare(column[k], column[k-1]) != 0 { // this takes NaN to equal NaN
			return false
		}
	}
	return true
}

func (s *series) rowsWhere(test func(k int) bool) []int {
	var rows []int
	for k := range s.clock.places {
		if test(k) {
			rows = append(rows, k)
		}
	}
	return rows
}

// keep leaves the given rows, in that order.
func (s *series) keep(rows []int) {
	s.times = pick(s.times, rows)
	s.clock.places = pick(s.clock.places, rows)
	for i, column := range s.columns {
		s.columns[i] = pick(column, rows)
	}
}

// pick returns the values at the indices, or nil if there are no values.
func pick[T any](values []T, indices []int) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(indices))
	for i, k := range indices {
		picked[i] = values[k]
	}
	return picked
}
