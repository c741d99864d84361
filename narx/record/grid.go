package record

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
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
	if len(s.spacing.gaps) == 0 {
		return s, nil
	}
	step := s.spacing.step
	missing := make([]int, len(s.times)) // before each row
	added := 0
	for _, k := range s.spacing.gaps {
		count := math.Round((s.times[k]-s.times[k-1])/step) - 1
		missing[k] = int(min(max(count, 1), maxGapRows))
		added += missing[k]
	}
	if err := checkGrowth(float64(added), len(s.columns)); err != nil {
		return nil, err
	}
	filled := &series{columns: make([][]float64, len(s.columns)), spacing: spacing{step: step}}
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
	if s.spacing.step > 0 && !s.hasManyGaps() {
		return 1.5 * s.spacing.step
	}
	return max(10*quantile(0.9, stepsBetween(s.times)), 1.5*newStep)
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
	result := &series{times: grid, spacing: spacing{step: step}}
	for _, part := range parts {
		bridge := part.longestBridge(step)
		shortest := slices.Min(stepsBetween(part.times))
		invents := false
		for i, column := range part.columns {
			signal := sampled{times: part.times, values: column, bridge: bridge}
			signal.slack = 1e-6*step + roundoff(part.times)
			held := part.reader.roles[i].held
			invents = invents || (!held && step < shortest/1.5)
			result.columns = append(result.columns, signal.on(grid, step, held))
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
	slack := 1e-6 + roundoff(s.times)/step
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

// sampled is a signal that is known at some times.
type sampled struct {
	times, values []float64
	bridge        float64 // a longer step is a gap
	slack         float64 // times this close are the same
}

// on returns the signal at each time of the grid, or NaN where it is unknown.
func (s sampled) on(grid []float64, step float64, held bool) []float64 {
	values := make([]float64, len(grid))
	k := -1 // the last row at or before t
	for i, t := range grid {
		for k+1 < len(s.times) && s.times[k+1] <= t+s.slack {
			k++
		}
		switch {
		case k < 0 || (t > s.times[k]+s.slack && s.breaksAfter(k)):
			values[i] = math.NaN()
		case held:
			values[i] = s.meanFrom(k, t, step)
		case t <= s.times[k]+s.slack:
			values[i] = s.values[k]
		default:
			share := (t - s.times[k]) / (s.times[k+1] - s.times[k])
			values[i] = (1-share)*s.values[k] + share*s.values[k+1]
		}
	}
	return values
}

// breaksAfter reports whether a gap or the end follows row k.
func (s sampled) breaksAfter(k int) bool {
	return k+1 == len(s.times) || s.times[k+1]-s.times[k] > s.bridge
}

// meanFrom returns the mean of the held signal over the step from t, at which row k
// holds. It is NaN if a sample is missing within the step.
func (s sampled) meanFrom(k int, t, step float64) float64 {
	end := t + step
	mean := s.values[k]
	for ; k+1 < len(s.times) && s.times[k+1] < end-s.slack; k++ {
		if s.breaksAfter(k) {
			return math.NaN()
		}
		mean += (s.values[k+1] - s.values[k]) * (end - s.times[k+1]) / step
	}
	if k+1 < len(s.times) && s.times[k]+s.bridge < end {
		return math.NaN()
	}
	return mean
}
