package narx

import (
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/ht"
)

// Data is one experiment: equally long, evenly sampled signals. NaN marks a gap.
type Data struct {
	U, Y            [][]float64 // one slice a channel; U may be empty
	Inputs, Outputs []string    // names; default u and y, or u1, u2, … and y1, y2, …
}

// SISO returns the experiment with one input and one output.
func SISO(u, y []float64) Data { return Data{U: [][]float64{u}, Y: [][]float64{y}} }

// Len returns the number of samples.
func (d Data) Len() int {
	if len(d.Y) == 0 {
		return 0
	}
	return len(d.Y[0])
}

// Slice returns samples from … to−1, sharing their memory. Like slicing, it
// panics if they are out of range.
func (d Data) Slice(from, to int) Data {
	cut := func(channels [][]float64) (parts [][]float64) {
		for _, c := range channels {
			parts = append(parts, c[from:to:to])
		}
		return parts
	}
	return Data{cut(d.U), cut(d.Y), d.Inputs, d.Outputs}
}

func (d Data) segments() []Data {
	if d.check(true) != nil {
		return []Data{d} // whatever uses it will name the fault
	}
	var segments []Data
	channels, start := slices.Concat(d.U, d.Y), 0
	for k := 0; k <= d.Len(); k++ {
		if k == d.Len() || slices.ContainsFunc(channels, func(c []float64) bool { return math.IsNaN(c[k]) }) {
			if k > start {
				segments = append(segments, d.Slice(start, k))
			}
			start = k + 1
		}
	}
	return segments
}

// Segments returns the stretches between gaps, experiment after experiment.
func Segments(experiments ...Data) (segments []Data) {
	for _, d := range experiments {
		segments = append(segments, d.segments()...)
	}
	return segments
}

func (d Data) names() (inputs, outputs []string) {
	return channelNames(d.Inputs, "u", len(d.U)), channelNames(d.Outputs, "y", len(d.Y))
}

func channelNames(given []string, letter string, count int) []string {
	if len(given) == count {
		return slices.Clone(given)
	}
	if count == 1 {
		return []string{letter}
	}
	names := make([]string, count)
	for i := range names {
		names[i] = fmt.Sprint(letter, i+1)
	}
	return names
}

func finite(x float64) bool { return x-x == 0 }

func (d Data) check(allowGaps bool) error {
	if len(d.Y) == 0 {
		return fmt.Errorf("%w: the data has no output", ht.ErrLength)
	}
	if len(d.Inputs) != 0 && len(d.Inputs) != len(d.U) || len(d.Outputs) != 0 && len(d.Outputs) != len(d.Y) {
		return fmt.Errorf("%w: the names do not match the %d inputs and %d outputs", ht.ErrLength, len(d.U), len(d.Y))
	}
	names := slices.Concat(d.names())
	for i, channel := range slices.Concat(d.U, d.Y) {
		if len(channel) != d.Len() {
			return fmt.Errorf("%w: %s has %d samples, want %d", ht.ErrLength, names[i], len(channel), d.Len())
		}
		for k, x := range channel {
			if !finite(x) && (!allowGaps || !math.IsNaN(x)) {
				return fmt.Errorf("%s is %v at sample %d: %w", names[i], x, k, ht.ErrNotFinite)
			}
		}
	}
	return nil
}

// checkExperiments requires at least one experiment, and the same channels in all.
func checkExperiments(experiments []Data, allowGaps bool) error {
	if len(experiments) == 0 {
		return fmt.Errorf("%w: no data", ht.ErrLength)
	}
	for i, d := range experiments {
		err := d.check(allowGaps)
		if first := experiments[0]; err == nil && (len(d.U) != len(first.U) || len(d.Y) != len(first.Y)) {
			err = fmt.Errorf("%w: its channels differ from the first experiment's", ht.ErrLength)
		}
		if err != nil {
			return inExperiment(i, len(experiments), err)
		}
	}
	return nil
}

func inExperiment(i, count int, err error) error {
	if count == 1 {
		return err
	}
	return fmt.Errorf("experiment %d: %w", i+1, err)
}

func cloneChannels(channels [][]float64) [][]float64 {
	clone := make([][]float64, len(channels))
	for i, c := range channels {
		clone[i] = slices.Clone(c)
	}
	return clone
}
