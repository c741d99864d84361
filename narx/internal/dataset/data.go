// Package dataset holds the signals of experiments, checks them, and cuts them into
// segments, which are the runs of samples between gaps.
package dataset

import (
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/term"
)

// LongerThan returns the segments that have more samples than the lag.
func LongerThan(lag int, segments []Data) []Data {
	var long []Data
	for _, d := range segments {
		if d.Len() > lag {
			long = append(long, d)
		}
	}
	return long
}

// Channels returns the inputs and then the outputs.
func Channels(d Data) [][]float64 { return slices.Concat(d.U, d.Y) }

// Data is one experiment. narx.Data documents the fields.
type Data struct {
	U, Y            [][]float64
	Inputs, Outputs []string
	SampleTime      float64
}

// Len returns the number of samples in the first output, or 0 if there is none.
func (d Data) Len() int {
	if len(d.Y) == 0 {
		return 0
	}
	return len(d.Y[0])
}

// Slice returns samples from … to−1, in d's memory. It panics on a range outside them.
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

// Segments returns the runs of samples between gaps, experiment after experiment. An
// experiment with any other fault is returned whole.
func Segments(experiments ...Data) []Data {
	var segments []Data
	for _, d := range experiments {
		segments = append(segments, d.segments()...)
	}
	return segments
}

func (d Data) segments() []Data {
	if d.Check(true) != nil {
		return []Data{d}
	}
	var segments []Data
	start := 0
	for k := 0; k <= d.Len(); k++ {
		if k < d.Len() && !series.HasGap(d.U, k) && !series.HasGap(d.Y, k) {
			continue
		}
		if k > start {
			segments = append(segments, d.Slice(start, k))
		}
		start = k + 1
	}
	return segments
}

// Names returns a copy of the channels' names, with defaults where none are given.
func (d Data) Names() (inputs, outputs []string) {
	inputs = ChannelNames(d.Inputs, "u", len(d.U))
	outputs = ChannelNames(d.Outputs, "y", len(d.Y))
	return inputs, outputs
}

// ChannelNames returns a copy of the given names if there are count of them, and
// otherwise names made from the letter.
func ChannelNames(given []string, letter string, count int) []string {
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

// Longest returns the length of the longest experiment.
func Longest(experiments []Data) int {
	length := 0
	for _, d := range experiments {
		length = max(length, d.Len())
	}
	return length
}

// OutputSamples returns a copy of one output's samples, experiment after experiment.
func OutputSamples(experiments []Data, output int) []float64 {
	return SamplesOf(experiments, term.Y(0).Of(output))
}

// SamplesOf returns a copy of the samples of v's signal, experiment after experiment.
func SamplesOf(experiments []Data, v term.Var) []float64 {
	var samples []float64
	for _, d := range experiments {
		samples = append(samples, d.Channel(v)...)
	}
	return samples
}

// Channel returns the samples of v's signal, whatever its lag.
func (d Data) Channel(v term.Var) []float64 {
	if v.Input {
		return d.U[v.Channel]
	}
	return d.Y[v.Channel]
}

// SampleTime returns the first sample time that the experiments give, or 0 if none does.
func SampleTime(experiments []Data) float64 {
	for _, d := range experiments {
		if d.hasSampleTime() {
			return d.SampleTime
		}
	}
	return 0
}

// TotalLength returns the number of samples in all the experiments.
func TotalLength(experiments []Data) int {
	total := 0
	for _, d := range experiments {
		total += d.Len()
	}
	return total
}

// LargestOutput returns the largest absolute value of one output.
func LargestOutput(experiments []Data, output int) float64 {
	var largest float64
	for _, d := range experiments {
		for _, y := range d.Y[output] {
			size := math.Abs(y)
			if size > largest {
				largest = size
			}
		}
	}
	return largest
}

func (d Data) hasSampleTime() bool { return d.SampleTime > 0 && series.Finite(d.SampleTime) }
