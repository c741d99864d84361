package narx

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/ht"
)

const (
	folds         = 4
	searchSamples = 12000 // a longer record is searched on evenly spaced stretches
	shortestFit   = 40
)

// validator cross-validates recipes. Fold i holds out the i-th quarter of every
// stretch of the sample.
type validator struct {
	sample     []Data
	maxDelay   int
	reach      int // no candidate has a longer lag, so all are scored on the same samples
	deviations []float64
	rails      []*Limits
	low, high  []float64 // an output beyond these has run away
}

func newValidator(segments []Data, maxOrder, maxDelay int) (*validator, error) {
	longest, total := 0, 0
	for _, d := range segments {
		longest, total = max(longest, d.Len()), total+d.Len()
	}
	v := &validator{maxDelay: min(maxDelay, longest/20)}
	v.reach = v.maxDelay + maxOrder
	shortest := max(shortestFit, folds*(v.reach+1))
	if longest < shortest {
		return nil, fmt.Errorf("%w: cross-validation needs %d samples in a row, and the data has %d", ht.ErrLength, shortest, longest)
	}
	for _, d := range segments {
		share := max(d.Len()*searchSamples/total, shortest)
		if d.Len() >= shortest && share >= d.Len() {
			v.sample = append(v.sample, d)
		} else if d.Len() >= shortest {
			stretches := max(1, share/max(3000, shortest))
			for i := range stretches {
				from := (2*i+1)*d.Len()/(2*stretches) - share/stretches/2
				v.sample = append(v.sample, d.Slice(from, from+share/stretches))
			}
		}
	}
	v.deviations = outputDeviations(segments)
	for output, spread := range v.deviations {
		low, high := math.Inf(1), math.Inf(-1)
		for _, d := range segments {
			low, high = min(low, floats.Min(d.Y[output])), max(high, floats.Max(d.Y[output]))
		}
		v.rails = append(v.rails, findRails(segments, output, low, high))
		margin := 5 * max(high-low, spread)
		v.low, v.high = append(v.low, low-margin), append(v.high, high+margin)
	}
	return v, nil
}

// findRails returns the limits on which an output rests, or nil. An extreme value
// is a rail if it is met exactly in 1% of the samples, and far more often than the
// values just inside it, which rules out coarse quantisation.
func findRails(segments []Data, output int, low, high float64) *Limits {
	counts, total := map[float64]int{}, 0
	for _, d := range segments {
		for _, y := range d.Y[output] {
			counts[y]++
			total++
		}
	}
	levels := slices.Sorted(maps.Keys(counts))
	if len(levels) < 20 {
		return nil
	}
	isRail := func(extreme, next float64) bool { return counts[extreme] >= max(5, total/100, 5*counts[next]) }
	free := Limits{-math.MaxFloat64, math.MaxFloat64}
	rails := free
	if isRail(low, levels[1]) {
		rails.Low = low
	}
	if isRail(high, levels[len(levels)-2]) {
		rails.High = high
	}
	if rails == free {
		return nil
	}
	return &rails
}

// outcome is one model's held-out error on one fold.
type outcome struct {
	squares        float64
	samples, terms int
}

// score returns an outcome for each of the recipe's methods.
func (v *validator) score(r *recipe, fold int) []outcome {
	var training []Data
	for _, d := range v.sample {
		training = append(training, d.Slice(0, fold*d.Len()/folds), d.Slice((fold+1)*d.Len()/folds, d.Len()))
	}
	outcomes := slices.Repeat([]outcome{{squares: math.Inf(1), samples: 1}}, len(r.methods))
	for i, m := range r.fit(training, len(r.methods)) {
		if m != nil {
			outcomes[i] = v.heldOutError(m, fold)
		}
	}
	return outcomes
}

func (v *validator) heldOutError(m *Model, fold int) outcome {
	o := outcome{terms: m.size()}
	for _, d := range v.sample {
		from, to := max(v.reach, fold*d.Len()/folds), (fold+1)*d.Len()/folds
		block := d.Slice(from-m.Lag(), to)
		o.samples += (to - from) * len(d.Y)
		simulated := v.stableRun(m, block)
		if simulated == nil {
			o.squares = math.Inf(1)
		}
		for output, y := range simulated {
			o.squares += math.Pow(floats.Distance(y, block.Y[output], 2)/v.deviations[output], 2)
		}
	}
	return o
}

// stableRun returns the free run on d, or nil if it runs away there or when the
// inputs' swings are a fifth larger.
func (v *validator) stableRun(m *Model, d Data) (simulated [][]float64) {
	enlarged := d
	enlarged.U = cloneChannels(d.U)
	for _, u := range enlarged.U {
		floats.AddScaled(u, 0.2, centred(u))
	}
	for _, trial := range []Data{enlarged, d} {
		var err error
		if simulated, err = m.Simulate(trial); err != nil {
			return nil
		}
		for output, y := range simulated {
			if floats.Min(y) < v.low[output] || floats.Max(y) > v.high[output] {
				return nil
			}
		}
	}
	return simulated
}
