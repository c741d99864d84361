package dataset

import (
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/order"
	"github.com/hotune/hotune/internal/sampling"
	"github.com/hotune/hotune/narx/internal/series"
)

// Check fails unless d has an output, its names match its channels, and these are
// equally long and finite, apart from any gaps that are allowed.
func (d Data) Check(allowGaps bool) error {
	if len(d.Y) == 0 {
		return fmt.Errorf("%w: the data has no output", ht.ErrLength)
	}
	inputsMatch := len(d.Inputs) == 0 || len(d.Inputs) == len(d.U)
	outputsMatch := len(d.Outputs) == 0 || len(d.Outputs) == len(d.Y)
	if !inputsMatch || !outputsMatch {
		return fmt.Errorf("%w: the names do not match the %d inputs and %d outputs",
			ht.ErrLength, len(d.U), len(d.Y))
	}
	inputs, outputs := d.Names()
	names := slices.Concat(inputs, outputs)
	for i, channel := range slices.Concat(d.U, d.Y) {
		if len(channel) != d.Len() {
			return fmt.Errorf("%w: %s has %d samples, want %d",
				ht.ErrLength, names[i], len(channel), d.Len())
		}
		for k, x := range channel {
			if series.Finite(x) || (allowGaps && math.IsNaN(x)) {
				continue
			}
			return fmt.Errorf("%s is %v at sample %d: %w", names[i], x, k, ht.ErrNotFinite)
		}
	}
	return nil
}

// CheckAll requires at least one experiment, and the same channels in all, in
// the same order.
func CheckAll(experiments []Data, allowGaps bool) error {
	if len(experiments) == 0 {
		return fmt.Errorf("%w: no data", ht.ErrLength)
	}
	first := experiments[0]
	for i, d := range experiments {
		if err := d.Check(allowGaps); err != nil {
			return InExperiment(i, len(experiments), err)
		}
		if len(d.U) != len(first.U) || len(d.Y) != len(first.Y) {
			err := fmt.Errorf("%w: its channels differ from the first experiment's", ht.ErrLength)
			return InExperiment(i, len(experiments), err)
		}
		names := slices.Concat(d.Inputs, d.Outputs)
		firstNames := slices.Concat(first.Inputs, first.Outputs)
		if order.Matching(firstNames, names) != nil {
			err := fmt.Errorf("its channels are %q and the first experiment's %q; "+
				"put them in the same order", names, firstNames)
			return InExperiment(i, len(experiments), err)
		}
	}
	return nil
}

// InExperiment names experiment i in an error, unless it is the only one.
func InExperiment(i, count int, err error) error {
	if count == 1 {
		return err
	}
	return fmt.Errorf("experiment %d: %w", i+1, err)
}

// CheckSampleTimes fails if an experiment's sample time differs from the first that is known
// by more than clocks drift.
func CheckSampleTimes(experiments []Data) error {
	first := slices.IndexFunc(experiments, Data.hasSampleTime)
	for i, d := range experiments {
		if d.hasSampleTime() && sampling.Differ(d.SampleTime, experiments[first].SampleTime) {
			return fmt.Errorf("experiment %d has a sample time of %v s and experiment %d of %v s, "+
				"but a model has only one; resample them to the same, or fit them apart",
				i+1, d.SampleTime, first+1, experiments[first].SampleTime)
		}
	}
	return nil
}
