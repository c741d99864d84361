package adapt

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/internal/givens"
)

// ridge is the least diagonal of U, as a share of its term's size. It is about the square
// root of the rounding error, so that rounding cannot move θ further than the data do.
const ridge = 1e-8

// speed is how many times shorter than M the memory is while the gain forgets.
const speed = 4

// memory returns M, the number of rows that describe n regressors well.
func memory(n int) int { return max(100, 20*n) }

// gain is the matrix gain R⁻¹, where R = UᵀU is a weighted sum of φφᵀ.
//
// The first M rows have the weight 1. A later row with the leverage ℓ = φᵀR⁻¹φ has the
// weight 1 − n/(Mℓ), or 0 if that is negative. This is directional forgetting: R forgets
// only along the row, and no more than the row adds. So R keeps what quiet data no longer show,
// until the [monitor] finds θ to be wrong.
type gain struct {
	Factor givens.Triangle `json:"factor"` // U
	Sizes  []float64       `json:"sizes"`  // the largest magnitude of each term
	Rows   float64         `json:"rows"`   // m: R stands for so many rows, up to about M

	units []int // see [Config]
	// From this term on, R starts from the square of a size, and not from a ridge.
	firstCautious int
	// These concern the row whose leverage was last taken.
	largest   []float64 // the largest size in each of the units
	floors    []float64 // of U's diagonal
	direction []float64 // U⁻ᵀφ
}

// leverage returns φᵀR⁻¹φ, and leaves R as it is. A new term counts as being as large as any with
// its units, y among them. Otherwise one whose first value happens to be small would take a
// huge weight.
func (g *gain) leverage(phi []float64, y float64) float64 {
	clear(g.largest)
	for j, unit := range g.units {
		g.largest[unit] = max(g.largest[unit], g.Sizes[j], math.Abs(phi[j]))
	}
	g.largest[0] = max(g.largest[0], math.Abs(y))
	for j, unit := range g.units {
		g.floors[j] = ridge * max(g.Sizes[j], math.Abs(phi[j]))
		if g.Sizes[j] == 0 {
			g.floors[j] = ridge * g.largest[unit]
		}
		if g.Sizes[j] == 0 && j >= g.firstCautious && phi[j] != 0 {
			g.floors[j] = g.largest[unit]
		}
	}
	g.whiten(g.direction, phi)
	return floats.Dot(g.direction, g.direction)
}

// whiten sets v to U⁻ᵀφ.
func (g *gain) whiten(v, phi []float64) {
	copy(v, phi)
	solveTransposed(g.Factor, v, g.floors)
}

// raise applies the floors of the row whose leverage was last taken.
func (g *gain) raise(phi []float64) {
	for j, x := range phi {
		g.Sizes[j] = max(g.Sizes[j], math.Abs(x))
		g.Factor[j][0] = max(g.Factor[j][0], g.floors[j])
	}
}

// add adds a row to R.
func (g *gain) add(phi []float64, leverage float64) {
	weight := 1.0
	if g.Rows < float64(memory(len(phi))) {
		g.Rows++
	} else {
		weight -= float64(len(phi)) / (g.Rows * leverage)
	}
	if weight > 0 {
		floats.ScaleTo(g.direction, math.Sqrt(weight), phi)
		g.Factor.Add(g.direction)
	}
}

// forget shrinks R in every direction, by exponential forgetting.
func (g *gain) forget() {
	kept := 1 - speed/float64(memory(len(g.Sizes)))
	g.Rows *= kept
	g.Factor.Scale(math.Sqrt(kept))
	floats.Scale(math.Sqrt(kept), g.Sizes)
}

// reset makes R that of a block's rows alone.
func (g *gain) reset(b *block) {
	for j, row := range g.Factor {
		copy(row, b.Factor[j])
		g.Sizes[j] = math.Abs(b.Means[j]) + b.size(b.Squares[j])
	}
	g.Rows = float64(b.Rows)
}
