package narx

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// unfamiliarData returns half of the data with inputs that the plant has not had: each gets
// a staircase added, whose steps are a part of its own values in reverse order. The outputs
// serve only to start a run.
func (v *validator) unfamiliarData() []Data {
	const (
		share = 0.3
		steps = 30 // in a block
	)
	data := slices.Concat(v.heldOutData(1, v.reach), v.heldOutData(3, v.reach))
	for i, d := range data {
		data[i].U = cloneChannels(d.U)
		hold := max(d.Len()/steps, 1)
		for _, u := range data[i].U {
			backwards := centred(u)
			slices.Reverse(backwards)
			for k := v.reach; k < len(u); k++ {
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
	score := t.heldOut.mean()
	if !finite(score) || score < exactNRMSE {
		return 0
	}
	if s.horizon > 0 {
		return s.doubtOfShortRuns(t)
	}
	var variances []float64
	for _, d := range s.unfamiliar {
		var runs [folds][][]float64
		for fold, m := range t.models {
			if t.clipped {
				m = s.clipped(m)
			}
			s.countRun(m, d.Len())
			simulated, err := m.Simulate(d.Slice(s.validator.reach-m.Lag(), d.Len()))
			if err != nil {
				return most
			}
			for _, y := range simulated {
				runs[fold] = append(runs[fold], y[m.Lag():])
			}
		}
		for output, deviation := range s.validator.deviations {
			var values [folds]float64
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
		s.countRun(m, totalLength(s.validator.whole.sample))
		if !finite(s.validator.nrmse(m, s.validator.whole.sample, 0)) {
			return share * t.heldOut.mean()
		}
	}
	return 0
}

// needsLimits reports whether a free run of a trial's model leaves the plausible range, on
// the data as it is or with the inputs' swings a fifth larger. Limits are no excuse for a
// model that is linear or integrates.
func (s *search) needsLimits(t *trial, m *Model, data []Data) bool {
	const enlargement = 0.2
	if m == nil || s.horizon > 0 || t.isLinear() || t.integrates {
		return false
	}
	data = longerThan(m.Lag(), data)
	both := slices.Clone(data)
	for _, d := range data {
		d.U = cloneChannels(d.U)
		for _, u := range d.U {
			floats.AddScaled(u, enlargement, centred(u))
		}
		both = append(both, d)
	}
	s.countRun(m, totalLength(both))
	return !finite(s.validator.nrmse(m, both, 0))
}

// clipped returns a copy of the model that keeps near the measured range.
func (s *search) clipped(m *Model) *Model {
	const margin = 0.1 // in widths of the measured range
	m = m.clone()
	for output, e := range m.Equations {
		wide := s.validator.widenedRange(output, margin)
		size := wide.High - wide.Low
		limits := Limits{Low: roundedTo(wide.Low, size), High: roundedTo(wide.High, size)}
		if e.Limits != nil {
			limits.Low = max(limits.Low, e.Limits.Low)
			limits.High = min(limits.High, e.Limits.High)
		}
		m.Equations[output].Limits = &limits
	}
	return m
}

// countRun adds the work of simulating so many samples.
func (s *search) countRun(m *Model, samples int) {
	s.work.Add(int64(samples * (50 + 5*m.termCount())))
}
