// Package crossval scores models by blocked cross-validation: on free runs over contiguous
// quarters of the data that they were not fitted to.
package crossval

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/freerun"
	"github.com/hotune/hotune/narx/internal/model"
)

// Folds is the number of blocks into which cross-validation cuts each segment.
const Folds = 4

// Of a longer record, cross-validation fits and scores about this many rows.
const (
	SampledRows = 12000
	scoredRows  = 32000
)

// ShortestSegment returns the fewest samples in a row that cross-validation takes, for lags
// up to maxLag.
func ShortestSegment(maxLag int) int { return max(40, Folds*(maxLag+1)) }

// Block is the samples from … to−1 of a segment.
type Block struct {
	segment  dataset.Data
	from, to int
}

// WithPast returns the block, after as many as lag of the samples before it.
func (b Block) WithPast(lag int) dataset.Data { return b.segment.Slice(max(0, b.from-lag), b.to) }

// part returns the i-th quarter's samples up to a length. Each quarter gives them from
// another place, in case the record repeats itself.
func (b Block) part(i, length int) Block {
	surplus := max(0, b.to-b.from-length)
	b.from += surplus * i / (Folds - 1)
	b.to = min(b.to, b.from+length)
	return b
}

// Fold is the data for one fit of a cross-validation.
type Fold struct {
	Index    int            // of the quarter that is held out, or −1 if none is
	Training []dataset.Data // what is not held out
	Subset   []dataset.Data // the training data, cut down to about SampledRows if it is longer
	Fitted   []dataset.Data // what θ is fitted to: Subset, or Training for the final model

	HoldsNothingOut bool // whether it is fitted to its own quarter too
	unscored        bool // whether its error is replaced by the mean of the others
}

// Validator scores models on data that they were not fitted to. Fold i holds out the i-th
// quarter of every segment.
type Validator struct {
	Folds   [Folds]Fold
	Whole   Fold           // for the last fit, with nothing held out
	Sampled [Folds][]Block // the part of each quarter that is in the subsets
	heldOut [Folds][]Block // the part of each quarter that is scored

	SingleTransient bool           // whether the inputs move in one quarter only
	MaxLag          int            // the longest lag that a model may have
	Deviations      []float64      // what each output's errors are divided by
	ranges          []model.Limits // of each output's measured values
}

// New takes data without gaps. No model may have a lag beyond maxLag, so that
// all are scored on the same samples. It fails unless some segment is long enough for each
// of its quarters to be longer than that.
func New(segments []dataset.Data, maxLag int) (*Validator, error) {
	shortest := ShortestSegment(maxLag)
	if dataset.Longest(segments) < shortest {
		return nil, fmt.Errorf("%w: cross-validation needs %d samples in a row, and the data "+
			"has %d; fit terms of your own choice instead",
			ht.ErrLength, shortest, dataset.Longest(segments))
	}
	v := &Validator{
		Whole:      Fold{Index: -1, Training: segments},
		MaxLag:     maxLag,
		Deviations: freerun.OutputDeviations(segments),
	}
	for output := range v.Deviations {
		samples := dataset.OutputSamples(segments, output)
		measured := model.Limits{Low: floats.Min(samples), High: floats.Max(samples)}
		v.ranges = append(v.ranges, measured)
	}

	longSegments := dataset.LongerThan(shortest-1, segments)
	total := dataset.TotalLength(longSegments)
	for _, d := range longSegments {
		share := func(rows int) int { return max(rows*d.Len()/total, shortest) / Folds }
		var sampled [Folds]Block
		for i := range Folds {
			quarter := Block{segment: d, from: i * d.Len() / Folds, to: (i + 1) * d.Len() / Folds}
			sampled[i] = quarter.part(i, share(SampledRows)+1)
			v.Sampled[i] = append(v.Sampled[i], sampled[i])

			f := &v.Folds[i]
			f.Index = i
			f.Training = append(f.Training, d.Slice(0, quarter.from), d.Slice(quarter.to, d.Len()))

			quarter.from = max(quarter.from, maxLag)
			v.heldOut[i] = append(v.heldOut[i], quarter.part(i, share(scoredRows)+1))
		}
		for i := range Folds {
			v.Folds[i].Subset = appendJoined(v.Folds[i].Subset, sampled[:i])
			v.Folds[i].Subset = appendJoined(v.Folds[i].Subset, sampled[i+1:])
		}
		v.Whole.Subset = appendJoined(v.Whole.Subset, sampled[:])
	}
	v.Whole.Fitted = v.Whole.Subset
	for i := range v.Folds {
		v.Folds[i].Fitted = v.Folds[i].Subset
	}
	v.trainOnUniqueQuarters()
	return v, nil
}

// appendJoined appends the blocks of one segment, and makes one of those that touch.
func appendJoined(data []dataset.Data, blocks []Block) []dataset.Data {
	for len(blocks) > 0 {
		joined := blocks[0]
		blocks = blocks[1:]
		for len(blocks) > 0 && blocks[0].from == joined.to {
			joined.to = blocks[0].to
			blocks = blocks[1:]
		}
		data = append(data, joined.WithPast(0))
	}
	return data
}

// ShortRun returns the length of run that cuts the data of a fold into about nine runs.
func (v *Validator) ShortRun() int {
	const (
		runs     = 12
		shortest = 30
	)
	return max(dataset.TotalLength(v.Whole.Subset)/runs, shortest)
}

// HeldOutData returns what a fold holds out, after the samples that a model starts from.
func (v *Validator) HeldOutData(fold, lag int) []dataset.Data {
	var data []dataset.Data
	for _, b := range v.heldOut[fold] {
		data = append(data, b.WithPast(lag))
	}
	return data
}

// HeldOutNRMSE returns a model's error on what a fold holds out, in runs of at most a
// horizon, or in free runs if that is 0. It is +Inf for a nil model, and for one that
// diverges or goes far beyond the measured range.
func (v *Validator) HeldOutNRMSE(m *model.Model, fold, horizon int) float64 {
	return v.NRMSE(m, v.HeldOutData(fold, m.Lag()), horizon)
}

// NRMSE is [Validator.HeldOutNRMSE] for any data.
func (v *Validator) NRMSE(m *model.Model, data []dataset.Data, horizon int) float64 {
	const margin = 5 // in widths of the measured range
	r, err := freerun.NewRunner(m, data, freerun.Shooting{RunLength: horizon})
	if err != nil {
		return math.Inf(1)
	}
	r.Deviations = v.Deviations
	cost := r.Cost()
	for _, simulated := range r.Simulated {
		for output, y := range simulated {
			bounds := v.WidenedRange(output, margin)
			if len(y) > 0 && (floats.Min(y) < bounds.Low || floats.Max(y) > bounds.High) {
				return math.Inf(1)
			}
		}
	}
	return math.Sqrt(cost / float64(r.Samples()*len(r.Outputs)))
}

// WidenedRange returns an output's measured range, with a margin of so many widths.
func (v *Validator) WidenedRange(output int, widths float64) model.Limits {
	measured := v.ranges[output]
	margin := widths * max(measured.High-measured.Low, v.Deviations[output])
	return model.Limits{Low: measured.Low - margin, High: measured.High + margin}
}
