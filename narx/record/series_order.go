package record

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/narx/record/internal/timing"
)

// order sorts the rows by time, drops those that repeat another, and measures the steps.
func (s *series) order() error {
	if err := s.setTimes(); err != nil {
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
	if err := s.resolveRepeats(); err != nil {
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

// setTimes sets the times. A row without one is dropped if gaps are accepted.
func (s *series) setTimes() error {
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

// resolveRepeats handles rows with equal times. Copies are dropped. Rows that differ get
// even times if the times are merely rounded. Otherwise they are an error, except that
// adjacent rows are accepted for resampling, since a simulator writes a jump that way.
func (s *series) resolveRepeats() error {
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
			s.makeEven()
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
		s.makeEven()
	}
	return nil
}

// makeEven replaces rounded times by even ones.
func (s *series) makeEven() {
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
