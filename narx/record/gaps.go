package record

import (
	"fmt"
	"math"

	"github.com/hotune/hotune/narx/record/internal/timing"
)

const (
	// maxGapRows is the most rows that stand for one gap. A model's longest lag is no
	// longer, so no regressor spans a gap that has been shortened.
	maxGapRows = 100_000
	// maxAddedValues is the most cells that gaps or resampling may add to a table.
	maxAddedValues = 1 << 25
)

// checkGrowth fails if adding so many rows to a table would exceed maxAddedValues.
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
	filled := &series{
		columns: make([][]float64, len(s.columns)),
		spacing: timing.Spacing{Step: step},
	}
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
