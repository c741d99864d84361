package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hotune/hotune/narx/internal/crossval"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/simulate"
)

// unfamiliarData returns half of the data with inputs that the plant has not had: each gets
// a staircase added, whose steps are a part of its own values in reverse order. The outputs
// serve only to start a run.
func unfamiliarData(v *crossval.Validator) []dataset.Data {
	const (
		share = 0.3
		steps = 30 // in a block
	)
	data := slices.Concat(v.HeldOutData(1, v.MaxLag), v.HeldOutData(3, v.MaxLag))
	for i, d := range data {
		data[i].U = series.Clone(d.U)
		hold := max(d.Len()/steps, 1)
		for _, u := range data[i].U {
			backwards := series.Centred(u)
			slices.Reverse(backwards)
			for k := v.MaxLag; k < len(u); k++ {
				u[k] += share * backwards[k-k%hold]
			}
		}
	}
	return data
}

// doubt returns the spread among the free runs of a trial's models on unfamiliar inputs, as
// an NRMSE of at most a half. Held-out blocks resemble the rest of a record, so they flatter
// terms that it has hardly determined. Models with such terms part when the input changes.
func (s *search) doubt(t *trial) float64 {
	const most = 0.5
	score := t.heldOut.Mean()
	if !series.Finite(score) || score < series.ExactNRMSE {
		return 0
	}
	if s.horizon > 0 {
		return s.doubtOfShortRuns(t)
	}
	var variances []float64
	for _, d := range s.unfamiliar {
		var runs [crossval.Folds][][]float64
		for fold, m := range t.models {
			if t.clipped {
				m = s.clipped(m)
			}
			s.countRun(m, d.Len())
			simulated, err := simulate.Free(m, d.Slice(s.validator.MaxLag-m.Lag(), d.Len()))
			if err != nil {
				return most
			}
			for _, y := range simulated {
				runs[fold] = append(runs[fold], y[m.Lag():])
			}
		}
		for output, deviation := range s.validator.Deviations {
			var values [crossval.Folds]float64
			for k := range runs[0][output] {
				for fold, run := range runs {
					values[fold] = run[output][k] / deviation
				}
				variances = append(variances, stat.Variance(values[:], nil))
			}
		}
	}
	return min(math.Sqrt(stat.Mean(variances, nil)), most)
}

// doubtOfShortRuns counts against models whose free run gets away. They are then chosen only
// if their short runs are a quarter better, as they are for a plant that is unstable.
func (s *search) doubtOfShortRuns(t *trial) float64 {
	const share = 0.75 // √(1 + 0.75²) is 1.25
	for _, m := range t.models {
		s.countRun(m, dataset.TotalLength(s.validator.Whole.Subset))
		if !series.Finite(s.validator.NRMSE(m, s.validator.Whole.Subset, 0)) {
			return share * t.heldOut.Mean()
		}
	}
	return 0
}

// needsLimits reports whether a free run of a trial's model leaves the plausible range, on
// the data as it is or with the inputs' swings a fifth larger. Limits are no excuse for a
// model that is linear or integrates.
func (s *search) needsLimits(t *trial, m *model.Model, data []dataset.Data) bool {
	const enlargement = 0.2
	if m == nil || s.horizon > 0 || t.isLinear() || t.integrates {
		return false
	}
	data = dataset.LongerThan(m.Lag(), data)
	both := slices.Clone(data)
	for _, d := range data {
		d.U = series.Clone(d.U)
		for _, u := range d.U {
			floats.AddScaled(u, enlargement, series.Centred(u))
		}
		both = append(both, d)
	}
	s.countRun(m, dataset.TotalLength(both))
	return !series.Finite(s.validator.NRMSE(m, both, 0))
}

// clipped returns a copy of the model that keeps near the measured range.
func (s *search) clipped(m *model.Model) *model.Model {
	const margin = 0.1 // in widths of the measured range
	m = m.Clone()
	for output, e := range m.Equations {
		wide := s.validator.WidenedRange(output, margin)
		size := wide.High - wide.Low
		limits := model.Limits{Low: roundedTo(wide.Low, size), High: roundedTo(wide.High, size)}
		if e.Limits != nil {
			limits.Low = max(limits.Low, e.Limits.Low)
			limits.High = min(limits.High, e.Limits.High)
		}
		m.Equations[output].Limits = &limits
	}
	return m
}

// countRun adds the work of simulating so many samples.
func (s *search) countRun(m *model.Model, samples int) {
	s.work.Add(int64(samples * (50 + 5*m.TermCount())))
}
