package crossval

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/series"
)

// Errors holds a method's NRMSE on what each fold holds out.
type Errors [Folds]float64

// Mean is the geometric mean, in which a block that is hard for every method counts no more
// than an easy one.
func (e Errors) Mean() float64 {
	logs := e.logs()
	return math.Exp(stat.Mean(logs[:], nil))
}

func (e Errors) logs() (logs [Folds]float64) {
	const rounding = 1e-8 // exact fits differ by this much
	for i, x := range e {
		logs[i] = math.Log(max(x, rounding))
	}
	return logs
}

// Compare orders errors by their means.
func (e Errors) Compare(other Errors) int { return cmp.Compare(e.Mean(), other.Mean()) }

// AboutAsGood reports whether the evidence is too weak to prefer a rival. That is so if the
// rival's lead is below 2%, or below its own standard error over the folds. Four folds give
// a rough standard error, so it is believed only as far as so many rows make it plausible.
func (v *Validator) AboutAsGood(e, rival Errors) bool {
	const margin = 0.02
	if !series.Finite(e.Mean()) || !series.Finite(rival.Mean()) {
		return !series.Finite(rival.Mean())
	}
	leads := e.logs()
	rivals := rival.logs()
	floats.Sub(leads[:], rivals[:])
	lead, spread := stat.MeanStdDev(leads[:], nil)
	plausible := 3 / math.Sqrt(float64(dataset.TotalLength(v.Whole.Sample)))
	return lead <= max(margin, min(spread/math.Sqrt(Folds), plausible)) || e.Mean() < series.ExactNRMSE
}

// Imputed returns the errors with that of an unscored fold replaced by the others' mean,
// unless it is that of a failure.
func (v *Validator) Imputed(e Errors) Errors {
	for i, f := range v.Folds {
		if f.unscored && series.Finite(e[i]) {
			e[i] = 1
			e[i] = math.Pow(e.Mean(), Folds/(Folds-1.0))
			break
		}
	}
	return e
}
