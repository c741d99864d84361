package narx

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/internal/order"
)

// Forecast is a model's prediction for data that has gaps.
type Forecast struct {
	// Y holds one slice an output, as long as the data. It is NaN where an input is
	// missing, and in a stretch between such gaps that gives a run nothing to start from.
	Y [][]float64
	// Start is true at the samples that a run starts from. They are not predicted.
	Start []bool
	// Assumed is true if some run starts from outputs that were not measured.
	Assumed bool

	measured [][]float64
}

// Forecast is [Model.Predict] for data with gaps; a horizon of [math.MaxInt] runs free.
// Where an output is NaN, the prediction takes the place of the measurement, so a noise
// model sees no error there. Where an input is NaN the run ends, and a new one starts
// after the gap.
//
// A run starts from the first [Model.Lag] samples in a row at which every output is
// measured. Before those, or without them, it assumes that each output stood at its first
// measured value. An output that is never measured starts from zero.
//
// Forecast fails where Predict does, except on gaps.
func (m *Model) Forecast(d Data, horizon int) (*Forecast, error) {
	if horizon < 1 {
		return nil, fmt.Errorf("the horizon is %d, want at least 1", horizon)
	}
	d, back := m.inOwnOrder(d)
	s, err := m.checkedSimulator([]Data{d}, true)
	if err != nil {
		return nil, err
	}
	f := &Forecast{Start: make([]bool, d.Len())}
	for output, y := range d.Y {
		f.Y = append(f.Y, slices.Repeat([]float64{math.NaN()}, d.Len()))
		if 2*countGaps(y) > len(y) {
			// So few measurements do not show how large the output may rightly grow.
			const farBeyondAnyUnit = 1e12
			size := max(1, largestOutput([]Data{d}, output))
			s.outputs[output].runaway = min(hugeValue, farBeyondAnyUnit*size)
		}
	}
	from := 0
	isFirst := true
	for to := 0; to <= d.Len(); to++ {
		if to < d.Len() && !hasGap(d.U, to) {
			continue
		}
		if to-from > s.lag {
			if err := f.addStretch(s, d.Slice(from, to), from, horizon, isFirst); err != nil {
				return nil, err
			}
			isFirst = false
		}
		from = to + 1
	}
	if isFirst {
		return nil, fmt.Errorf("the model starts from %d samples, and no stretch between gaps "+
			"in the inputs is longer", s.lag)
	}
	f.Y = order.Apply(back, f.Y)
	f.measured = order.Apply(back, d.Y)
	return f, nil
}

func countGaps(x []float64) int {
	count := 0
	for _, value := range x {
		if math.IsNaN(value) {
			count++
		}
	}
	return count
}

// addStretch forecasts a stretch that has all its inputs and begins at the offset. Only
// the first may start from zero.
func (f *Forecast) addStretch(s *simulator, d Data, offset, horizon int, isFirst bool) error {
	levels := make([]float64, len(d.Y))
	for output, y := range d.Y {
		k := slices.IndexFunc(y, finite)
		if k >= 0 {
			levels[output] = y[k]
		} else if !isFirst {
			return nil
		}
	}
	start := firstMeasuredRun(d.Y, s.lag)
	if start > 0 {
		if err := f.addRun(s, d.Slice(0, start), offset, horizon, levels); err != nil {
			return err
		}
	}
	return f.addRun(s, d.Slice(start, d.Len()), offset+start, horizon, levels)
}

// firstMeasuredRun returns where so many samples in a row first have every output, or 0.
func firstMeasuredRun(y [][]float64, length int) int {
	start := 0
	for k := range y[0] {
		if k-start >= length {
			return start
		}
		if hasGap(y, k) {
			start = k + 1
		}
	}
	return 0
}

// addRun forecasts from the start of the data, with levels for the starting samples that
// it lacks.
func (f *Forecast) addRun(s *simulator, d Data, offset, horizon int, levels []float64) error {
	measured := d.Y
	d.Y = cloneChannels(measured)
	for k := range min(s.lag, d.Len()) {
		f.Start[offset+k] = true
		for output, y := range d.Y {
			if math.IsNaN(y[k]) {
				y[k] = levels[output]
				f.Assumed = true
			}
		}
	}
	var predicted [][]float64
	err := s.fillGaps(d, measured, horizon)
	if err == nil {
		predicted, err = s.predict(d, horizon)
	}
	if divergence, ok := errors.AsType[*DivergenceError](err); ok {
		divergence.Sample += offset
	}
	if err != nil {
		return err
	}
	for output, y := range predicted {
		copy(f.Y[output][offset:], y)
	}
	return nil
}

// fillGaps writes a one-step prediction into d wherever an output was not measured. A free
// run does not need that.
func (s *simulator) fillGaps(d Data, measured [][]float64, horizon int) error {
	if horizon >= d.Len() {
		return nil
	}
	s.bind(d.U, d.Y)
	p := s.noisePredictor(d.Len())
	for k := s.lag; k < d.Len(); k++ {
		if p.errors == nil && !hasGap(measured, k) {
			continue
		}
		if err := p.predictFrom(d.Y, k, k+1); err != nil {
			return err
		}
		for output, y := range measured {
			if !math.IsNaN(y[k]) {
				p.correct(d.Y, output, k, y[k])
			}
		}
	}
	return nil
}

// Score scores one output at the samples from skip on that are both measured and
// predicted, and returns their number. If there is none, the score is zero and means
// nothing. It panics if there is no such output.
func (f *Forecast) Score(output, skip int) (Score, int) {
	var measured, predicted []float64
	for k, y := range f.measured[output] {
		if k >= skip && !f.Start[k] && finite(y) && finite(f.Y[output][k]) {
			measured = append(measured, y)
			predicted = append(predicted, f.Y[output][k])
		}
	}
	score, _ := NewScore(measured, predicted, 0) // it can fail only for want of samples
	return score, len(measured)
}
