package narx

import (
	"math"

	"github.com/hotune/hotune/narx/internal/linalg"
)

// spoils reports whether refinement has traded a model that is right one step ahead for a
// wrong one that merely runs free. That is the fate of an unstable or chaotic plant's
// model, whose free run cannot follow the data however right it is.
func spoils(start, refined *Model, segments []Data) bool {
	const (
		clearlyWorse = 1.02
		failedNRMSE  = 0.5
	)
	worse := false
	exact := true
	white := true
	for output := range start.Outputs {
		before, err := start.oneStep(output, segments)
		if err != nil {
			return false
		}
		after, err := refined.oneStep(output, segments)
		if err != nil {
			return false
		}
		worse = worse || after.score().RMSE > clearlyWorse*before.score().RMSE+before.negligible()
		exact = exact && before.isExact()
		white = white && linalg.IsWhite(before.residuals)
	}
	if !worse {
		return false
	}

	refinedScores, _ := refined.freeRunScores(segments) // +Inf if it diverges
	refinedFails := false
	for _, score := range refinedScores {
		refinedFails = refinedFails || score.NRMSE > failedNRMSE
	}
	if _, unstable := start.unstablePole(longest(segments)); unstable {
		return exact || white || refinedFails
	}
	_, divergence := start.freeRunScores(segments)
	return refinedFails && (exact || (white && divergence != nil))
}

// grows reports whether a linear model has a pole that doubles within so many samples.
func (m *Model) grows(samples int) bool {
	const mostPoles = 200 // finding more takes too long
	if m.outputLag()*len(m.Outputs) > mostPoles {
		return false
	}
	radius, _ := m.unstablePole(samples)
	return radius > math.Pow(2, 1/float64(samples))
}
