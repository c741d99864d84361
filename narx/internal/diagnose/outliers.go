package diagnose

import (
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/regress"
	"github.com/hotune/hotune/narx/internal/series"
)

// checkOutliers warns of each channel with a few samples that are far from its others and
// raise the fit's errors, such as a sensor's dropout or a logger's code for a fault. It
// reports whether it found any. An impulse and its response are far from the others too,
// but leaving them out does not lower the errors, so they draw no warning.
func (c *checker) checkOutliers(p *regress.Prediction, oneStepFit *linearisation) bool {
	if oneStepFit == nil || !p.HasEnoughRows() || p.IsExact() {
		return false
	}
	names := slices.Concat(c.model.Inputs, c.model.Outputs)
	suspects := make([][]regress.Place, len(names))
	for channel := range names {
		for i, d := range c.experiments {
			for _, k := range outliers(dataset.Channels(d)[channel]) {
				place := regress.Place{Experiment: i, Sample: k}
				suspects[channel] = append(suspects[channel], place)
			}
		}
	}
	if len(slices.Concat(suspects...)) == 0 {
		return false
	}
	cleanNoise := c.noiseWithout(suspects, p)
	if cleanNoise > series.ClearlyBetter*oneStepFit.noiseDeviation() {
		return false
	}
	found := false
	for channel, places := range suspects {
		if len(places) == 0 {
			continue
		}
		suspects[channel] = nil // it stays nil if these samples do not raise the errors
		if series.ClearlyBetter*c.noiseWithout(suspects, p) >= cleanNoise {
			suspects[channel] = places
			c.warnOfOutliers(names[channel], channel, places)
			found = true
		}
	}
	return found
}

// noiseWithout returns the noise that the best fit leaves if each channel's places are gaps,
// or +Inf if too few rows are left to tell.
func (c *checker) noiseWithout(places [][]regress.Place, p *regress.Prediction) float64 {
	rest, err := regress.OneStep(c.model, p.Output, withGapsAt(places, c.experiments))
	if err != nil || !rest.HasEnoughRows() {
		return math.Inf(1)
	}
	fit := lineariseOneStep(rest)
	if fit == nil {
		return math.Inf(1)
	}
	return fit.noiseDeviation()
}

func (c *checker) warnOfOutliers(name string, channel int, places []regress.Place) {
	first := places[0]
	value := dataset.Channels(c.experiments[first.Experiment])[channel][first.Sample]
	where := fmt.Sprint("sample ", first.Sample)
	if len(c.experiments) > 1 {
		where += fmt.Sprint(" of experiment ", first.Experiment+1)
	}
	c.warn("%s is %.6g at %s, far from its other values (such samples in all: %d), and that "+
		"spoils the fit; if it is a fault of the sensor or the logger, empty those cells and "+
		"leave out their rows (--drop-gaps)", name, value, where, len(places))
}

// withGapsAt returns copies of the experiments with a gap at each channel's places.
func withGapsAt(places [][]regress.Place, experiments []dataset.Data) []dataset.Data {
	copies := slices.Clone(experiments)
	for i, d := range copies {
		copies[i].U = series.Clone(d.U)
		copies[i].Y = series.Clone(d.Y)
	}
	for channel, list := range places {
		for _, at := range list {
			dataset.Channels(copies[at.Experiment])[channel][at.Sample] = math.NaN()
		}
	}
	return copies
}

// outliers returns the indices of a signal's spikes and fault codes, in order.
func outliers(signal []float64) []int {
	const window = 7 // its median is unaffected by three outliers in a row
	var indices []int
	var values []float64
	for k, x := range signal {
		if !math.IsNaN(x) {
			indices = append(indices, k)
			values = append(values, x)
		}
	}
	if len(values) < 3*window {
		return nil
	}
	code := faultCode(values)
	medians := runningMedian(values, window)
	// A spike is much higher than any lasting step of the signal.
	largestStep := 0.0
	for i := 1; i < len(medians); i++ {
		largestStep = max(largestStep, math.Abs(medians[i]-medians[i-1]))
	}
	var found []int
	for i, x := range values {
		isSpike := largestStep > 0 && math.Abs(x-medians[i]) > 4*largestStep
		if isSpike || x == code {
			found = append(found, indices[i])
		}
	}
	return found
}

// faultCode returns the lowest or the highest value, if at most a fifth of the samples have
// it, and it is further from the others than twice their range. Otherwise it returns NaN.
func faultCode(values []float64) float64 {
	for _, code := range []float64{slices.Min(values), slices.Max(values)} {
		others := slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return x == code })
		if 5*len(others) < 4*len(values) {
			continue
		}
		low := slices.Min(others)
		high := slices.Max(others)
		if high > low && max(low-code, code-high) > 2*(high-low) {
			return code
		}
	}
	return math.NaN()
}

// runningMedian returns the median of the window around each value. Near an end, the window
// stops moving. There must be a window's worth of values.
func runningMedian(values []float64, window int) []float64 {
	medians := make([]float64, len(values))
	sorted := make([]float64, window)
	for i := range values {
		start := min(max(i-window/2, 0), len(values)-window)
		copy(sorted, values[start:])
		slices.Sort(sorted)
		medians[i] = sorted[window/2]
	}
	return medians
}
