package viz

import (
	"slices"

	"github.com/hotune/hotune/ht"
)

// LearningCurves adds the errors that [ht.Compare] measured: for each tuner a line of its
// RMS error against k, in a band of two standard errors on each side.
//
//	viz.NewPlot("Tracking", "k", "RMS ‖θ − θ*‖").LogY().LearningCurves(result.ParamError...)
//
// A tuner that diverged has "(diverged)" after its name, and the y axis is fitted to the
// other tuners. It is a mistake if a curve's RMS and StdErr differ in length.
func (p *Plot) LearningCurves(curves ...ht.LearningCurve) *Plot {
	someAreFinite := slices.ContainsFunc(curves, func(c ht.LearningCurve) bool {
		return c.Diverged == 0
	})
	for _, c := range curves {
		if len(c.RMS) != len(c.StdErr) {
			const format = "the learning curve %q has %d errors but %d standard errors"
			return p.fail(format, c.Name, len(c.RMS), len(c.StdErr))
		}
		line := series{kind: kindLine, name: c.Name, y: c.RMS}
		band := standardErrorBand(c)
		if c.Diverged > 0 {
			line.name += " (diverged)"
			band.name = line.name
		}
		if c.Diverged > 0 && someAreFinite {
			line.fitTo = []float64{}
			band.fitTo = []float64{}
		}
		p.add(line).add(band)
	}
	return p
}

// standardErrorBand returns the band of two standard errors about a curve. Where one run
// holds nearly all the error, its lower edge is nearly zero and would stretch a logarithmic
// axis over many decades, so the axis follows that edge only to a tenth of the curve.
func standardErrorBand(c ht.LearningCurve) series {
	band := series{kind: kindBand, name: c.Name}
	for i, rms := range c.RMS {
		low := max(rms-2*c.StdErr[i], 0)
		high := rms + 2*c.StdErr[i]
		band.y = append(band.y, low)
		band.high = append(band.high, high)
		band.fitTo = append(band.fitTo, max(low, rms/10), high)
	}
	return band
}
