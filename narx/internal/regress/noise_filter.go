package regress

import (
	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/movavg"
	"github.com/hotune/hotune/narx/internal/series"
)

// NoiseFilter extends the rows of a regression by the past errors of an equation with a
// noise model. Errors before a segment of rows are unknown, and count as zero.
//
// The extended row is x = (φ, e[k−1], …, e[k−n]), and its product with the parameters is
// the prediction. But the past errors depend on the parameters too, so the prediction's
// gradient in them is x divided by C: ψ[k] = x[k] − c₁·ψ[k−1] − … − cₙ·ψ[k−n].
type NoiseFilter struct {
	parameters []float64     // θ, and then c
	limits     *model.Limits // nil for none
	filtered   bool          // whether the rows are ψ, and not x
	held       int           // so many parameters, from the first, get no column
	Settling   int           // so many rows at the start of each segment are left out
	reference  []float64     // a row's target is its product with this, plus its error
	// predictor, if not nil, allows for the unknown errors. The rows are then of no use.
	predictor movavg.Predictor

	rowsSeen    int         // the rows so far in this segment
	x           []float64   // its tail holds the past errors
	gradients   [][]float64 // ψ[k], ψ[k−1], …
	latestError float64     // the error of the last row
}

// newNoiseFilter returns the filter whose rows are ψ, and whose targets are the errors.
func newNoiseFilter(e model.Equation) *NoiseFilter {
	parameters := e.Parameters()
	return &NoiseFilter{
		parameters: parameters,
		limits:     e.Limits,
		filtered:   true,
		reference:  make([]float64, len(parameters)),
		x:          make([]float64, len(parameters)),
		gradients:  series.Zeros(len(e.Noise)+1, len(parameters)),
	}
}

// order returns the number of past errors.
func (f *NoiseFilter) order() int { return len(f.gradients) - 1 }

// noiseOf returns the part of a list, laid out as the parameters are, that concerns the
// past errors.
func (f *NoiseFilter) noiseOf(list []float64) []float64 { return list[len(list)-f.order():] }

// restart begins a new segment. A nil filter has nothing to do.
func (f *NoiseFilter) restart() {
	if f == nil {
		return
	}
	f.rowsSeen = 0
	f.latestError = 0
	clear(f.x)
	for _, gradient := range f.gradients {
		clear(gradient)
	}
}

// extend takes the next row of a segment. It returns the extended row, which the next call
// may overwrite, and its target, or nil for a row that is left out. A nil filter returns
// what it is given.
func (f *NoiseFilter) extend(phi []float64, y float64) (row []float64, target float64) {
	if f == nil {
		return phi, y
	}
	copy(f.x, phi)
	movavg.Remember(f.noiseOf(f.x), f.latestError)
	sum := floats.Dot(f.x, f.parameters)
	if f.predictor != nil {
		sum = floats.Dot(phi, f.parameters[:len(phi)]) +
			floats.Dot(f.noiseOf(f.x), f.predictor.Weights(f.rowsSeen))
	}
	predicted := sum
	if f.limits != nil {
		predicted = f.limits.Clip(sum)
	}
	f.latestError = y - predicted

	row = f.x[f.held:]
	if f.filtered {
		row = f.nextGradient()
		if predicted != sum {
			clear(row)
		}
	}
	f.rowsSeen++
	if f.rowsSeen <= f.Settling {
		return nil, 0
	}
	return row, f.latestError + floats.Dot(row, f.reference[f.held:])
}

// nextGradient returns ψ[k], in the memory of the oldest gradient.
func (f *NoiseFilter) nextGradient() []float64 {
	oldest := f.gradients[f.order()]
	copy(f.gradients[1:], f.gradients)
	f.gradients[0] = oldest
	gradient := oldest[f.held:]
	copy(gradient, f.x[f.held:])
	for i, c := range f.noiseOf(f.parameters) {
		floats.AddScaled(gradient, -c, f.gradients[i+1][f.held:])
	}
	return gradient
}
