package narx

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
)

// folds is the number of blocks into which cross-validation cuts the data.
const folds = 4

// validator cross-validates recipes. Fold i holds out the i-th quarter of every
// stretch: it fits on the rest, and scores a free run on that quarter.
type validator struct {
	stretches  []Data    // the part of the data on which the search runs
	reach      int       // no candidate has a longer lag, so all are scored on the same samples
	deviations []float64 // what each output's errors are divided by
	plausible  []Limits  // for each output, the range beyond which it has run away
}

// newValidator takes data without gaps. It fails unless some segment is long enough for
// each of its blocks to be longer than the reach.
func newValidator(segments []Data, reach int) (*validator, error) {
	const (
		fewestSamples = 40
		marginRanges  = 5 // how far a run may stray, in widths of the measured range
	)
	shortest := max(fewestSamples, folds*(reach+1))
	if longest(segments) < shortest {
		return nil, fmt.Errorf("%w: cross-validation needs %d samples in a row, and the data "+
			"has %d", ht.ErrLength, shortest, longest(segments))
	}
	v := &validator{
		stretches:  searchStretches(segments, shortest),
		reach:      reach,
		deviations: outputDeviations(segments),
	}
	for output, spread := range v.deviations {
		samples := outputSamples(segments, output)
		low := floats.Min(samples)
		high := floats.Max(samples)
		margin := marginRanges * max(high-low, spread)
		v.plausible = append(v.plausible, Limits{Low: low - margin, High: high + margin})
	}
	return v, nil
}

// searchStretches returns about 12,000 samples of the data, or all of a shorter record,
// in stretches that are at least shortest long. Each segment gives its share.
func searchStretches(segments []Data, shortest int) []Data {
	const (
		searchSamples = 12000
		usualStretch  = 3000
	)
	total := 0
	for _, d := range segments {
		total += d.Len()
	}
	var stretches []Data
	for _, d := range segments {
		if d.Len() < shortest {
			continue
		}
		share := max(d.Len()*searchSamples/total, shortest)
		if share >= d.Len() {
			stretches = append(stretches, d)
			continue
		}
		// Cut the segment into equal parts, and take a stretch from the middle of each.
		parts := max(1, share/max(usualStretch, shortest))
		length := share / parts
		for part := range parts {
			middle := (2*part + 1) * d.Len() / (2 * parts)
			from := middle - length/2
			stretches = append(stretches, d.Slice(from, from+length))
		}
	}
	return stretches
}

// heldOut returns the samples from … to−1 of a stretch that a fold holds out.
func heldOut(stretch Data, fold int) (from, to int) {
	from = fold * stretch.Len() / folds
	to = (fold + 1) * stretch.Len() / folds
	return from, to
}

// outcome is one model's held-out error on one fold, or the sum of several such.
type outcome struct {
	squares float64 // of the errors, each over its output's deviation; +Inf for a failure
	samples int
	terms   int
}

// failure is the outcome of a model that was not made.
var failure = outcome{squares: math.Inf(1), samples: 1}

func (o *outcome) add(other outcome) {
	o.squares += other.squares
	o.samples += other.samples
	o.terms += other.terms
}

// score returns an outcome for each of the recipe's methods.
func (v *validator) score(r *recipe, fold int) []outcome {
	var training []Data
	for _, d := range v.stretches {
		from, to := heldOut(d, fold)
		training = append(training, d.Slice(0, from), d.Slice(to, d.Len()))
	}
	models := r.fit(training, len(r.methods))
	outcomes := make([]outcome, len(r.methods))
	for variant := range outcomes {
		m := variantOf(models, variant)
		if m == nil {
			outcomes[variant] = failure
		} else {
			outcomes[variant] = v.heldOutError(m, fold)
		}
	}
	return outcomes
}

func (v *validator) heldOutError(m *Model, fold int) outcome {
	o := outcome{terms: m.termCount()}
	for _, d := range v.stretches {
		from, to := heldOut(d, fold)
		from = max(from, v.reach)
		o.samples += (to - from) * len(d.Y)

		block := d.Slice(from-m.Lag(), to) // with the samples that the run starts from
		simulated, stable := v.stableRun(m, block)
		if !stable {
			o.squares = math.Inf(1)
			continue
		}
		for output, y := range simulated {
			distance := floats.Distance(y, block.Y[output], 2) / v.deviations[output]
			o.squares += distance * distance
		}
	}
	return o
}

// stableOnAll reports whether the model is stable on every segment that is long enough
// to run it on.
func (v *validator) stableOnAll(m *Model, segments []Data) bool {
	for _, d := range segments {
		if d.Len() <= m.Lag() {
			continue
		}
		if _, stable := v.stableRun(m, d); !stable {
			return false
		}
	}
	return true
}

// stableRun returns the free run on d. It reports false if the model runs away there,
// or does when the inputs' swings are a fifth larger.
func (v *validator) stableRun(m *Model, d Data) (simulated [][]float64, stable bool) {
	const enlargement = 0.2
	enlarged := d
	enlarged.U = cloneChannels(d.U)
	for _, u := range enlarged.U {
		floats.AddScaled(u, enlargement, centred(u))
	}
	if _, ok := v.plausibleRun(m, enlarged); !ok {
		return nil, false
	}
	return v.plausibleRun(m, d)
}

// plausibleRun returns the free run on d. It reports false if the run fails or leaves
// the plausible range.
func (v *validator) plausibleRun(m *Model, d Data) (simulated [][]float64, ok bool) {
	simulated, err := m.Simulate(d)
	if err != nil {
		return nil, false
	}
	for output, y := range simulated {
		bounds := v.plausible[output]
		if floats.Min(y) < bounds.Low || floats.Max(y) > bounds.High {
			return nil, false
		}
	}
	return simulated, true
}
