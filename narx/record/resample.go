package record

import (
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/narx/record/internal/timing"
)

// gapThreshold returns the longest step between rows that is not a gap.
func (s *series) gapThreshold(newStep float64) float64 {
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
	grid, err := referenceOf(parts).grid(from, to, step, width)
	if err != nil {
		return nil, err
	}
	result := &series{times: grid, spacing: timing.Spacing{Step: step}}
	for _, part := range parts {
		maxStep := part.gapThreshold(step)
		shortest := slices.Min(timing.Steps(part.times))
		oversampled := false
		for i, column := range part.columns {
			signal := timing.Signal{
				Times:     part.times,
				Values:    column,
				Held:      part.reader.roles[i].held,
				MaxStep:   maxStep,
				Tolerance: 1e-6*step + timing.Roundoff(part.times),
			}
			oversampled = oversampled || (!signal.Held && step < shortest/1.5)
			result.columns = append(result.columns, signal.Resample(grid, step))
		}
		if oversampled {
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
	tolerance := 1e-6 + timing.Roundoff(s.times)/step
	stretches := []stretch{{last: math.Floor((to-from)/step + tolerance)}}
	rows := stretches[0].last + 1
	maxStep := s.gapThreshold(step)
	for k := 1; k < len(s.times); k++ {
		current := &stretches[len(stretches)-1]
		cut := max(current.first, math.Ceil((s.times[k-1]-from)/step)) + maxGapRows
		resume := min(current.last, math.Floor((s.times[k]-from)/step))
		if s.times[k]-s.times[k-1] > maxStep && resume > cut {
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
