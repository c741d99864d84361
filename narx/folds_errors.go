package narx

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// foldErrors holds a method's NRMSE on what each fold holds out.
type foldErrors [folds]float64

// mean is the geometric mean, in which a block that is hard for every method counts no more
// than an easy one.
func (e foldErrors) mean() float64 {
	logs := e.logs()
	return math.Exp(stat.Mean(logs[:], nil))
}

func (e foldErrors) logs() (logs [folds]float64) {
	const rounding = 1e-8 // exact fits differ by this much
	for i, x := range e {
		logs[i] = math.Log(max(x, rounding))
	}
	return logs
}

func (e foldErrors) compare(other foldErrors) int { return cmp.Compare(e.mean(), other.mean()) }

// aboutAsGood reports whether the evidence is too weak to prefer a rival. That is so if the
// rival's lead is below 2%, or below its own standard error over the folds. Four folds give
// a rough standard error, so it is believed only as far as so many rows make it plausible.
func (v *validator) aboutAsGood(e, rival foldErrors) bool {
	const margin = 0.02
	if !finite(e.mean()) || !finite(rival.mean()) {
		return !finite(rival.mean())
	}
	leads := e.logs()
	rivals := rival.logs()
	floats.Sub(leads[:], rivals[:])
	lead, spread := stat.MeanStdDev(leads[:], nil)
	plausible := 3 / math.Sqrt(float64(totalLength(v.whole.sample)))
	return lead <= max(margin, min(spread/math.Sqrt(folds), plausible)) || e.mean() < exactNRMSE
}

// scored returns the errors with that of an unscored fold replaced by the others' mean,
// unless it is that of a failure.
func (v *validator) scored(e foldErrors) foldErrors {
	for i, f := range v.folds {
		if f.unscored && finite(e[i]) {
			e[i] = 1
			e[i] = math.Pow(e.mean(), folds/(folds-1.0))
			break
		}
	}
	return e
}
