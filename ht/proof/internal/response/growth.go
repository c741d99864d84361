// Package response estimates how a tuner's error responds to its start, to noise and to
// drift, on a record of regressors. It knows no update law, and learns what it needs by
// running real tuners. Its results are in plain floating point, and are not bounds.
//
// In both of its methods the tuner must be linear: on given regressors, its estimates must be
// a linear function of its start and of the outputs y. [FirstOrder] is fast, and serves laws
// without momentum. [Prober] serves any.
package response

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/internal/rounding"
)

// rowsBetweenChecks is how often a pass over a record looks for cancellation.
const rowsBetweenChecks = 256

// Decay describes the squared error from the worst initial error.
type Decay struct {
	Rows int     // how many were followed
	Rate float64 // the fall of its logarithm over those, per row
	Peak float64 // its largest value, as a multiple of its start
}

// growth follows the norm of the n×n matrix that takes an initial error to the present one.
type growth struct {
	unit     []float64 // that matrix over its Frobenius norm
	logSize  float64   // the logarithm of that norm
	logPeak  float64   // of the largest spectral norm so far
	rows     int
	ended    bool // whether logSize is that of the limit which the matrix has passed
	spectrum *rounding.Spectrum
}

// newGrowth starts from the identity, which it leaves unscaled.
func newGrowth(n int) *growth {
	g := &growth{unit: make([]float64, n*n), spectrum: rounding.NewSpectrum(n)}
	for i := range n {
		g.unit[i*n+i] = 1
	}
	return g
}

// add takes the matrix after one more row, which is exp(logScale) times the elements. It ends
// the growth if they overflow, or if their norm is too small to be resolved.
func (g *growth) add(elements []float64, logScale, resolution float64) {
	const tolerance = 1 + 1e-9 // so that rounding alone does not raise the peak
	g.rows++
	size := floats.Norm(elements, 2)
	switch {
	case size <= resolution:
		g.logSize = logScale + math.Log(resolution)
		g.ended = true
	case !(size <= math.MaxFloat64):
		g.overflow(logScale)
	default:
		floats.ScaleTo(g.unit, 1/size, elements)
		g.logSize = logScale + math.Log(size)
		limit := tolerance * math.Exp(g.logPeak-g.logSize)
		if limit < 1 && !g.spectrum.NormAtMost(g.unit, limit) {
			g.logPeak = max(g.logPeak, g.logNorm())
		}
	}
}

// overflow ends the growth at exp(logScale) times the largest number.
func (g *growth) overflow(logScale float64) {
	g.logSize = logScale + math.Log(math.MaxFloat64)
	g.logPeak = math.Inf(1)
	g.ended = true
}

// logNorm returns the logarithm of the spectral norm.
func (g *growth) logNorm() float64 {
	if g.ended {
		return g.logSize
	}
	return g.logSize + math.Log(g.spectrum.Norm(g.unit))
}

func (g *growth) decay() Decay {
	const roundingPerRow = 1e-14 // a smaller rate cannot be told from 0
	rate := -2 * g.logNorm() / float64(g.rows)
	if math.Abs(rate) < roundingPerRow {
		rate = 0
	}
	return Decay{Rows: g.rows, Rate: rate, Peak: math.Exp(2 * g.logPeak)}
}
