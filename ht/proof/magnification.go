package proof

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
)

// magnification estimates the most that a stretch of rows multiplies an error by.
//
// A [Decay] does not show it, because that bounds only the initial error, which in exact
// arithmetic may be negligible by the time of such a stretch. In a real tuner, rounding and
// noise add new errors at every step, and the stretch magnifies those.
type magnification float64

// magnificationOf gives 1 for gains in the exact region, where no step raises V.
func magnificationOf(ctx context.Context, spec ht.Spec, phi *mat.Dense) (magnification, error) {
	if inExactRegion(spec) {
		return 1, nil
	}
	law, err := transitionLawOf(spec)
	if err != nil {
		return 0, err
	}
	factor, err := law.Magnification(ctx, phi)
	return magnification(factor), err
}

// fragile reports whether the tuner's own rounding, about 10⁻¹⁶ of θ, can break the bounds.
func (m magnification) fragile() bool {
	const tolerated = 1e10 // leaves about six digits of θ
	return m > tolerated
}

// sensitive reports whether errors are magnified far more than the decay's peak suggests.
func (m magnification) sensitive(decay Decay) bool {
	const tolerated = 1e4 // errors that only accumulate reach about √rows
	return float64(m) > tolerated*math.Sqrt(decay.Peak)
}

// sensitiveCaution is the line that is printed for sensitive gains.
const sensitiveCaution = "Caution:     At these gains part of this record magnifies errors " +
	"over 10,000 times more than the peak shows, so even slight noise in y can ruin θ."
