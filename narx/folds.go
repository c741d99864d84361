package narx

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
)

// folds is the number of blocks into which cross-validation cuts each stretch of data.
const folds = 4

// Of a longer record, cross-validation fits and scores about so many rows.
const (
	sampledRows = 12000
	scoredRows  = 32000
)

// shortestStretch returns the fewest samples in a row that cross-validation takes, for lags
// up to a reach.
func shortestStretch(reach int) int { return max(40, folds*(reach+1)) }

// block is the samples from … to−1 of a stretch of data.
type block struct {
	stretch  Data
	from, to int
}

// withLead returns the block, after as many as lag of the samples before it.
func (b block) withLead(lag int) Data { return b.stretch.Slice(max(0, b.from-lag), b.to) }

// part returns the i-th quarter's samples up to a length. Each quarter gives them from
// another place, in case the record repeats itself.
func (b block) part(i, length int) block {
	spare := max(0, b.to-b.from-length)
	b.from += spare * i / (folds - 1)
	b.to = min(b.to, b.from+length)
	return b
}

// fold is the data for one fit of a cross-validation.
type fold struct {
	index  int    // of the quarter that is held out, or −1 if none is
	all    []Data // what is not held out
	sample []Data // that, or parts of it if it is long
	fitted []Data // what θ is finally fitted to: the sample, but for the very last fit

	seesAll  bool // whether it is fitted to its own quarter too
	unscored bool // whether its error is replaced by the mean of the others
}

// validator scores models on data that they were not fitted to. Fold i holds out the i-th
// quarter of every stretch.
type validator struct {
	folds   [folds]fold
	whole   fold           // for the last fit, with nothing held out
	sampled [folds][]block // the part of each quarter that is in the samples
	heldOut [folds][]block // the part of each quarter that is scored

	oneMove    bool      // whether the inputs move in one quarter only
	reach      int       // the longest lag that a model may have
	deviations []float64 // what each output's errors are divided by
	ranges     []Limits  // of each output's measured values
}

// newValidator takes data without gaps. No model may have a lag beyond the reach, so that
// all are scored on the same samples. It fails unless some segment is long enough for each
// of its quarters to be longer than that.
func newValidator(segments []Data, reach int) (*validator, error) {
	shortest := shortestStretch(reach)
	if longest(segments) < shortest {
		return nil, fmt.Errorf("%w: cross-validation needs %d samples in a row, and the data "+
			"has %d; fit terms of your own choice instead", ht.ErrLength, shortest, longest(segments))
	}
	v := &validator{
		whole:      fold{index: -1, all: segments},
		reach:      reach,
		deviations: outputDeviations(segments),
	}
	for output := range v.deviations {
		samples := outputSamples(segments, output)
		v.ranges = append(v.ranges, Limits{Low: floats.Min(samples), High: floats.Max(samples)})
	}

	stretches := longerThan(shortest-1, segments)
	total := totalLength(stretches)
	for _, d := range stretches {
		share := func(rows int) int { return max(rows*d.Len()/total, shortest) / folds }
		var sampled [folds]block
		for i := range folds {
			quarter := block{stretch: d, from: i * d.Len() / folds, to: (i + 1) * d.Len() / folds}
			sampled[i] = quarter.part(i, share(sampledRows)+1)
			v.sampled[i] = append(v.sampled[i], sampled[i])

			f := &v.folds[i]
			f.index = i
			f.all = append(f.all, d.Slice(0, quarter.from), d.Slice(quarter.to, d.Len()))

			quarter.from = max(quarter.from, reach)
			v.heldOut[i] = append(v.heldOut[i], quarter.part(i, share(scoredRows)+1))
		}
		for i := range folds {
			v.folds[i].sample = appendJoined(v.folds[i].sample, sampled[:i])
			v.folds[i].sample = appendJoined(v.folds[i].sample, sampled[i+1:])
		}
		v.whole.sample = appendJoined(v.whole.sample, sampled[:])
	}
	v.whole.fitted = v.whole.sample
	for i := range v.folds {
		v.folds[i].fitted = v.folds[i].sample
	}
	v.spareUniqueQuarters()
	return v, nil
}

// appendJoined appends the blocks of one stretch, and makes one of those that touch.
func appendJoined(data []Data, blocks []block) []Data {
	for len(blocks) > 0 {
		joined := blocks[0]
		blocks = blocks[1:]
		for len(blocks) > 0 && blocks[0].from == joined.to {
			joined.to = blocks[0].to
			blocks = blocks[1:]
		}
		data = append(data, joined.withLead(0))
	}
	return data
}

func totalLength(experiments []Data) int {
	total := 0
	for _, d := range experiments {
		total += d.Len()
	}
	return total
}

// shortRun returns the length of run that gives a fit about ten starts.
func (v *validator) shortRun() int {
	const (
		runs     = 12
		shortest = 30
	)
	return max(totalLength(v.whole.sample)/runs, shortest)
}

// heldOutData returns what a fold holds out, after the samples that a model starts from.
func (v *validator) heldOutData(fold, lag int) []Data {
	var data []Data
	for _, b := range v.heldOut[fold] {
		data = append(data, b.withLead(lag))
	}
	return data
}

// heldOutNRMSE returns a model's error on what a fold holds out, in runs of at most a horizon,
// or in free runs if that is 0. It is +Inf for a nil model, and for one that runs away.
func (v *validator) heldOutNRMSE(m *Model, fold, horizon int) float64 {
	return v.nrmse(m, v.heldOutData(fold, m.Lag()), horizon)
}

// nrmse is heldOutNRMSE for any data.
func (v *validator) nrmse(m *Model, data []Data, horizon int) float64 {
	const implausible = 5 // in widths of the measured range
	r, err := newRunner(m, data, shooting{length: horizon})
	if err != nil {
		return math.Inf(1)
	}
	r.deviations = v.deviations
	cost := r.cost()
	for _, simulated := range r.simulated {
		for output, y := range simulated {
			bounds := v.widenedRange(output, implausible)
			if len(y) > 0 && (floats.Min(y) < bounds.Low || floats.Max(y) > bounds.High) {
				return math.Inf(1)
			}
		}
	}
	return math.Sqrt(cost / float64(r.samples()*len(r.outputs)))
}

// widenedRange returns an output's measured range, with a margin of so many widths.
func (v *validator) widenedRange(output int, widths float64) Limits {
	measured := v.ranges[output]
	margin := widths * max(measured.High-measured.Low, v.deviations[output])
	return Limits{Low: measured.Low - margin, High: measured.High + margin}
}
