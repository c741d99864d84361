package narx

import "gonum.org/v1/gonum/floats"

// spareUniqueQuarters lets a fold be fitted to its own quarter if nothing else can stand in
// for that. The last model will have seen it, so failing without it is no fault.
//
// If only that quarter shows an input's effect, as in a single step, it is still scored, or
// nothing would judge that effect. If the output goes far beyond its range elsewhere, it is
// not, because the others judge the same dynamics without having seen their rows.
func (v *validator) spareUniqueQuarters() {
	excursion := false // only one fold may go unscored
	for i := range v.folds {
		f := &v.folds[i]
		missed := missedInputs(f.sample, v.whole.sample)
		unscored := missed == 0 && !excursion && missesAnExcursion(f.sample, v.whole.sample)
		if missed == 0 && !unscored {
			continue
		}
		excursion = excursion || unscored
		v.oneMove = v.oneMove || (missed > 0 && missed == len(f.sample[0].U))
		*f = v.whole
		f.index = i
		f.seesAll = true
		f.unscored = unscored
	}
}

// missedInputs counts the inputs that hardly vary in a part of the data, though they do in
// the whole.
func missedInputs(part, whole []Data) int {
	const hardly = 0.1
	missed := 0
	for input := range whole[0].U {
		v := U(0).Of(input)
		if deviation(samplesOf(part, v)) < hardly*deviation(samplesOf(whole, v)) {
			missed++
		}
	}
	return missed
}

// missesAnExcursion reports whether an output's range in the whole of the data is half as
// wide again as in a part.
func missesAnExcursion(part, whole []Data) bool {
	const wider = 1.5
	width := func(data []Data, output int) float64 {
		samples := outputSamples(data, output)
		return floats.Max(samples) - floats.Min(samples)
	}
	for output := range whole[0].Y {
		if width(whole, output) > wider*width(part, output) {
			return true
		}
	}
	return false
}
