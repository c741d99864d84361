package narx

import (
	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/movavg"
)

// noiseFilter extends the rows of a regression by the past errors of an equation with a
// noise model. Errors before a stretch of rows are unknown, and count as zero.
//
// The extended row is x = (φ, e[k−1], …, e[k−n]), and its product with the parameters is
// the prediction. But the past errors depend on the parameters too, so the prediction's
// true slope in them is x divided by C: ψ[k] = x[k] − c₁·ψ[k−1] − … − cₙ·ψ[k−n].
type noiseFilter struct {
	parameters []float64 // θ, and then c
	limits     *Limits   // nil for none
	exact      bool      // whether the rows are ψ, and not x
	held       int       // so many parameters, from the first, get no column
	settling   int       // so many rows at the start of each stretch are passed over
	aim        []float64 // a row's target is its product with this, plus its error
	// predictor, if not nil, allows for the unknown errors. The rows are then of no use.
	predictor movavg.Predictor

	age    int         // the rows so far in this stretch
	x      []float64   // its tail holds the past errors
	slopes [][]float64 // ψ[k], ψ[k−1], …
	latest float64     // the error of the last row
}

// newNoiseFilter returns the filter whose rows are ψ, and whose targets are the errors.
func newNoiseFilter(e Equation) *noiseFilter {
	parameters := e.parameters()
	return &noiseFilter{
		parameters: parameters,
		limits:     e.Limits,
		exact:      true,
		aim:        make([]float64, len(parameters)),
		x:          make([]float64, len(parameters)),
		slopes:     zeros(len(e.Noise)+1, len(parameters)),
	}
}

// order returns the number of past errors.
func (f *noiseFilter) order() int { return len(f.slopes) - 1 }

// noiseOf returns the part of a list, laid out as the parameters are, that concerns the
// past errors.
func (f *noiseFilter) noiseOf(list []float64) []float64 { return list[len(list)-f.order():] }

// restart begins a new stretch. A nil filter has nothing to do.
func (f *noiseFilter) restart() {
	if f == nil {
		return
	}
	f.age = 0
	f.latest = 0
	clear(f.x)
	for _, slope := range f.slopes {
		clear(slope)
	}
}

// extend takes the next row of a stretch. It returns the extended row, which the next call
// may overwrite, and its target, or nil for a row that is passed over. A nil filter returns
// what it is given.
func (f *noiseFilter) extend(phi []float64, y float64) (row []float64, target float64) {
	if f == nil {
		return phi, y
	}
	copy(f.x, phi)
	movavg.Remember(f.noiseOf(f.x), f.latest)
	sum := floats.Dot(f.x, f.parameters)
	if f.predictor != nil {
		sum = floats.Dot(phi, f.parameters[:len(phi)]) +
			floats.Dot(f.noiseOf(f.x), f.predictor.Weights(f.age))
	}
	predicted := sum
	if f.limits != nil {
		predicted = f.limits.clip(sum)
	}
	f.latest = y - predicted

	row = f.x[f.held:]
	if f.exact {
		row = f.nextSlope()
		if predicted != sum {
			clear(row)
		}
	}
	f.age++
	if f.age <= f.settling {
		return nil, 0
	}
	return row, f.latest + floats.Dot(row, f.aim[f.held:])
}

// nextSlope returns ψ[k], in the memory of the oldest slope.
func (f *noiseFilter) nextSlope() []float64 {
	oldest := f.slopes[f.order()]
	copy(f.slopes[1:], f.slopes)
	f.slopes[0] = oldest
	slope := oldest[f.held:]
	copy(slope, f.x[f.held:])
	for i, c := range f.noiseOf(f.parameters) {
		floats.AddScaled(slope, -c, f.slopes[i+1][f.held:])
	}
	return slope
}
