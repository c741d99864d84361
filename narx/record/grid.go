package record

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/hotune/hotune/narx/record/internal/timing"
)

const (
	// maxGapRows is the most rows that stand for one gap. A model's longest lag is no
	// longer, so none reaches across a gap that has been shortened.
	maxGapRows = 100_000
	// maxAddedValues is the most cells that gaps or resampling may add to a table.
	maxAddedValues = 1 << 25
)

// checkGrowth fails if a table may not gain so many rows.
func checkGrowth(rows float64, columns int) error {
	if rows*float64(columns+1) <= maxAddedValues {
		return nil
	}
	return fmt.Errorf("%w: an even grid needs %.3g more rows than were read; "+
		"choose fewer rows, or resample with a longer step", ErrLimit, rows)
}

// withGaps returns the series with a row of NaN for each missing sample.
func (s *series) withGaps() (*series, error) {
	if len(s.spacing.Gaps) == 0 {
		return s, nil
	}
	step := s.spacing.Step
	missing := make([]int, len(s.times)) // before each row
	added := 0
	for _, k := range s.spacing.Gaps {
		count := math.Round((s.times[k]-s.times[k-1])/step) - 1
		missing[k] = int(min(max(count, 1), maxGapRows))
		added += missing[k]
	}
	if err := checkGrowth(float64(added), len(s.columns)); err != nil {
		return nil, err
	}
	filled := &series{columns: make([][]float64, len(s.columns)), spacing: timing.Spacing{Step: step}}
	for k, t := range s.times {
		for j := range missing[k] {
			filled.times = append(filled.times, s.times[k-1]+float64(j+1)*step)
		}
		filled.times = append(filled.times, t)
	}
	for i, column := range s.columns {
		values := make([]float64, 0, len(filled.times))
		for k, x := range column {
			for range missing[k] {
				values = append(values, math.NaN())
			}
			values = append(values, x)
		}
		filled.columns[i] = values
	}
	return filled, nil
}

// commonSpan returns the first and last time that the parts share. A part whose columns
// are all optional does not narrow it.
func commonSpan(parts []*series) (from, to float64, err error) {
	needed := slices.DeleteFunc(slices.Clone(parts), (*series).isOptional)
	if len(needed) == 0 {
		needed = parts
	}
	from = math.Inf(-1)
	to = math.Inf(1)
	for _, part := range needed {
		from = max(from, part.times[0])
		to = min(to, part.times[len(part.times)-1])
	}
	if from >= to {
		return 0, 0, errors.New("their times do not overlap")
	}
	for _, part := range needed {
		before := sort.SearchFloat64s(part.times, from)
		after := len(part.times) - sort.SearchFloat64s(part.times, to) - 1
		if before > 1 || after > 1 {
			part.reader.warnf("rows outside the time that the files share are left out: %d",
				before+max(after, 0))
		}
	}
	return from, to, nil
}

// isOptional reports whether all the columns are optional.
func (s *series) isOptional() bool {
	for _, role := range s.reader.roles {
		if !role.optional {
			return false
		}
	}
	return true
}

// leadOf returns the first part that has a needed column, or else the first of all.
func leadOf(parts []*series) *series {
	for _, part := range parts {
		if !part.isOptional() {
			return part
		}
	}
	return parts[0]
}

// longestBridge returns the longest step between rows that is not a gap.
func (s *series) longestBridge(newStep float64) float64 {
	if s.spacing.Step > 0 && !s.hasManyGaps() {
		return 1.5 * s.spacing.Step
	}
	return max(10*timing.Quantile(0.9, timing.Steps(s.times)), 1.5*newStep)
}

// resample returns the columns of all the parts at times that lie one step apart.
func resample(parts []*series, step float64) (*series, error) {
	from, to, err := commonSpan(parts)
	if err != nil {
		return nil, err
	}
	if to-from < step {
		return nil, fmt.Errorf("the step of %v s is longer than the record, %.4g s", step, to-from)
	}
	width := 0
	for _, part := range parts {
		width += len(part.columns)
	}
	grid, err := leadOf(parts).grid(from, to, step, width)
	if err != nil {
		return nil, err
	}
	result := &series{times: grid, spacing: timing.Spacing{Step: step}}
	for _, part := range parts {
		bridge := part.longestBridge(step)
		shortest := slices.Min(timing.Steps(part.times))
		invents := false
		for i, column := range part.columns {
			signal := timing.Signal{
				Times:     part.times,
				Values:    column,
				Held:      part.reader.roles[i].held,
				MaxStep:   bridge,
				Tolerance: 1e-6*step + timing.Roundoff(part.times),
			}
			invents = invents || (!signal.Held && step < shortest/1.5)
			result.columns = append(result.columns, signal.Resample(grid, step))
		}
		if invents {
			part.reader.warnf("the step of %v s is shorter than any in the file (%.4g s), "+
				"so a model would learn the interpolation", step, shortest)
		}
	}
	return result, nil
}

// grid returns the times from … to, a step apart, with long gaps of the series shortened.
// The width is the number of columns that the grid is for.
func (s *series) grid(from, to, step float64, width int) ([]float64, error) {
	type stretch struct{ first, last float64 } // counted in steps
	slack := 1e-6 + timing.Roundoff(s.times)/step
	stretches := []stretch{{last: math.Floor((to-from)/step + slack)}}
	rows := stretches[0].last + 1
	bridge := s.longestBridge(step)
	for k := 1; k < len(s.times); k++ {
		current := &stretches[len(stretches)-1]
		cut := max(current.first, math.Ceil((s.times[k-1]-from)/step)) + maxGapRows
		resume := min(current.last, math.Floor((s.times[k]-from)/step))
		if s.times[k]-s.times[k-1] > bridge && resume > cut {
			rest := stretch{first: resume, last: current.last}
			current.last = cut
			stretches = append(stretches, rest)
			rows -= resume - cut - 1
		}
	}
	if err := checkGrowth(rows-float64(len(s.times)), width); err != nil {
		return nil, err
	}
	const exactCounts = 1 << 52
	if (to-from)/step > exactCounts {
		return nil, fmt.Errorf("%w: the step of %v s is too short for these times", ErrLimit, step)
	}
	times := make([]float64, 0, int(rows))
	for _, part := range stretches {
		for k := part.first; k <= part.last; k++ {
			times = append(times, from+k*step)
		}
	}
	return times, nil
}
