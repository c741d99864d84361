package narx

import (
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/order"
)

// Data is one experiment: equally long, evenly sampled signals. NaN marks a gap.
// No function of this package changes the data that it is given.
type Data struct {
	U, Y            [][]float64 // one slice a channel; U may be empty
	Inputs, Outputs []string    // names; default u and y, or u1, u2, … and y1, y2, …
	SampleTime      float64     // in seconds; 0 if unknown
}

// SISO returns the experiment with one input and one output. It does not copy them.
func SISO(u, y []float64) Data {
	return Data{U: [][]float64{u}, Y: [][]float64{y}}
}

// Len returns the number of samples in the first output, or 0 if there is none.
func (d Data) Len() int {
	if len(d.Y) == 0 {
		return 0
	}
	return len(d.Y[0])
}

// Slice returns samples from … to−1. The samples share d's memory, but the names do
// not, and appending to a channel leaves d as it is.
//
// Slice panics unless 0 ≤ from ≤ to ≤ the length of every channel. Unlike Go's own
// slicing, it never reaches into spare capacity.
func (d Data) Slice(from, to int) Data {
	return Data{
		U:          sliceChannels(d.U, from, to),
		Y:          sliceChannels(d.Y, from, to),
		Inputs:     slices.Clone(d.Inputs),
		Outputs:    slices.Clone(d.Outputs),
		SampleTime: d.SampleTime,
	}
}

func sliceChannels(channels [][]float64, from, to int) [][]float64 {
	var parts [][]float64
	for _, channel := range channels {
		if from < 0 || from > to || to > len(channel) {
			panic(fmt.Errorf("narx: %w: Slice(%d, %d) of data with %d samples",
				ht.ErrLength, from, to, len(channel)))
		}
		parts = append(parts, channel[from:to:to])
	}
	return parts
}

// Segments returns the stretches between gaps, experiment after experiment. They
// share memory as those of [Data.Slice] do. An experiment with any other fault, such
// as channels of unequal length, is returned whole, so that whatever uses it can name
// the fault.
func Segments(experiments ...Data) []Data {
	var segments []Data
	for _, d := range experiments {
		segments = append(segments, d.segments()...)
	}
	return segments
}

func (d Data) segments() []Data {
	if d.check(true) != nil {
		return []Data{d}
	}
	var segments []Data
	start := 0
	for k := 0; k <= d.Len(); k++ {
		if k < d.Len() && !hasGap(d.U, k) && !hasGap(d.Y, k) {
			continue
		}
		if k > start {
			segments = append(segments, d.Slice(start, k))
		}
		start = k + 1
	}
	return segments
}

// hasGap reports whether sample k is missing from any of the channels.
func hasGap(channels [][]float64, k int) bool {
	for _, channel := range channels {
		if math.IsNaN(channel[k]) {
			return true
		}
	}
	return false
}

// names returns a copy of the channels' names, with defaults where none are given.
func (d Data) names() (inputs, outputs []string) {
	inputs = channelNames(d.Inputs, "u", len(d.U))
	outputs = channelNames(d.Outputs, "y", len(d.Y))
	return inputs, outputs
}

// channelNames returns a copy of the given names if there are count of them, and
// otherwise names made from the letter.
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

// check fails unless d has an output, its names match its channels, and these are
// equally long and finite, apart from any gaps that are allowed.
func (d Data) check(allowGaps bool) error {
	if len(d.Y) == 0 {
		return fmt.Errorf("%w: the data has no output", ht.ErrLength)
	}
	inputsMatch := len(d.Inputs) == 0 || len(d.Inputs) == len(d.U)
	outputsMatch := len(d.Outputs) == 0 || len(d.Outputs) == len(d.Y)
	if !inputsMatch || !outputsMatch {
		return fmt.Errorf("%w: the names do not match the %d inputs and %d outputs",
			ht.ErrLength, len(d.U), len(d.Y))
	}
	inputs, outputs := d.names()
	names := slices.Concat(inputs, outputs)
	for i, channel := range slices.Concat(d.U, d.Y) {
		if len(channel) != d.Len() {
			return fmt.Errorf("%w: %s has %d samples, want %d",
				ht.ErrLength, names[i], len(channel), d.Len())
		}
		for k, x := range channel {
			if finite(x) || (allowGaps && math.IsNaN(x)) {
				continue
			}
			return fmt.Errorf("%s is %v at sample %d: %w", names[i], x, k, ht.ErrNotFinite)
		}
	}
	return nil
}

// checkExperiments requires at least one experiment, and the same channels in all, in
// the same order.
func checkExperiments(experiments []Data, allowGaps bool) error {
	if len(experiments) == 0 {
		return fmt.Errorf("%w: no data", ht.ErrLength)
	}
	first := experiments[0]
	for i, d := range experiments {
		if err := d.check(allowGaps); err != nil {
			return inExperiment(i, len(experiments), err)
		}
		if len(d.U) != len(first.U) || len(d.Y) != len(first.Y) {
			err := fmt.Errorf("%w: its channels differ from the first experiment's", ht.ErrLength)
			return inExperiment(i, len(experiments), err)
		}
		names := slices.Concat(d.Inputs, d.Outputs)
		firstNames := slices.Concat(first.Inputs, first.Outputs)
		if order.Matching(firstNames, names) != nil {
			err := fmt.Errorf("its channels are %q and the first experiment's %q; "+
				"put them in the same order", names, firstNames)
			return inExperiment(i, len(experiments), err)
		}
	}
	return nil
}

// inExperiment names experiment i in an error, unless it is the only one.
func inExperiment(i, count int, err error) error {
	if count == 1 {
		return err
	}
	return fmt.Errorf("experiment %d: %w", i+1, err)
}

// longest returns the length of the longest experiment.
func longest(experiments []Data) int {
	length := 0
	for _, d := range experiments {
		length = max(length, d.Len())
	}
	return length
}

// outputSamples returns a copy of one output's samples, experiment after experiment.
func outputSamples(experiments []Data, output int) []float64 {
	return samplesOf(experiments, Y(0).Of(output))
}

// samplesOf returns a copy of the samples of v's signal, experiment after experiment.
func samplesOf(experiments []Data, v Var) []float64 {
	var samples []float64
	for _, d := range experiments {
		samples = append(samples, d.channel(v)...)
	}
	return samples
}

// channel returns the samples of v's signal, whatever its lag.
func (d Data) channel(v Var) []float64 {
	if v.Input {
		return d.U[v.Channel]
	}
	return d.Y[v.Channel]
}

// finite reports whether x is neither NaN nor ±Inf, for which x − x is NaN.
func finite(x float64) bool { return x-x == 0 }

// firstNotFinite returns the index of the first NaN or ±Inf in x, or −1.
func firstNotFinite(x []float64) int {
	for i, v := range x {
		if !finite(v) {
			return i
		}
	}
	return -1
}

func zeros(channels, length int) [][]float64 {
	signals := make([][]float64, channels)
	for i := range signals {
		signals[i] = make([]float64, length)
	}
	return signals
}

func cloneChannels(channels [][]float64) [][]float64 {
	clone := make([][]float64, len(channels))
	for i, channel := range channels {
		clone[i] = slices.Clone(channel)
	}
	return clone
}
