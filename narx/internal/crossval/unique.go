package crossval

import (
	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/term"
)

// keepUniqueQuarters lets a fold be fitted to its own quarter if nothing else can stand in
// for that. The last model will have seen it, so failing without it is no fault.
//
// If only that quarter shows an input's effect, as in a single step, it is still scored, or
// nothing would judge that effect. If the output goes far beyond its range elsewhere, it is
// not, because the others judge the same dynamics without having seen their rows.
func (v *Validator) keepUniqueQuarters() {
	excursion := false // only one fold may go unscored
	for i := range v.Folds {
		f := &v.Folds[i]
		missed := countStillInputs(f.Sample, v.Whole.Sample)
		unscored := missed == 0 && !excursion && missesAnExcursion(f.Sample, v.Whole.Sample)
		if missed == 0 && !unscored {
			continue
		}
		excursion = excursion || unscored
		v.SingleTransient = v.SingleTransient || (missed > 0 && missed == len(f.Sample[0].U))
		*f = v.Whole
		f.Index = i
		f.HoldsNothingOut = true
		f.unscored = unscored
	}
}

// countStillInputs counts the inputs that hardly vary in a part of the data, though they do in
// the whole.
func countStillInputs(part, whole []dataset.Data) int {
	const hardly = 0.1
	missed := 0
	for input := range whole[0].U {
		v := term.U(0).Of(input)
		if series.Deviation(dataset.SamplesOf(part, v)) < hardly*series.Deviation(dataset.SamplesOf(whole, v)) {
			missed++
		}
	}
	return missed
}

// missesAnExcursion reports whether an output's range in the whole of the data is half as
// wide again as in a part.
func missesAnExcursion(part, whole []dataset.Data) bool {
	const wider = 1.5
	width := func(data []dataset.Data, output int) float64 {
		samples := dataset.OutputSamples(data, output)
		return floats.Max(samples) - floats.Min(samples)
	}
	for output := range whole[0].Y {
		if width(whole, output) > wider*width(part, output) {
			return true
		}
	}
	return false
}
