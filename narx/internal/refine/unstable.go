package refine

import (
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/lti"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/regress"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/simulate"
)

// losesOneStepFit reports whether refinement has turned a model that is right one step
// ahead into a wrong one that merely does not diverge. That happens with an unstable or
// chaotic plant: even its exact model cannot follow the data in a free run.
func losesOneStepFit(start, refined *model.Model, segments []dataset.Data) bool {
	const (
		clearlyWorse = 1.02
		failedNRMSE  = 0.5
	)
	worse := false
	exact := true
	white := true
	for output := range start.Outputs {
		before, err := regress.OneStep(start, output, segments)
		if err != nil {
			return false
		}
		after, err := regress.OneStep(refined, output, segments)
		if err != nil {
			return false
		}
		worse = worse || after.Score().RMSE > clearlyWorse*before.Score().RMSE+before.Negligible()
		exact = exact && before.IsExact()
		white = white && series.IsWhite(before.Residuals)
	}
	if !worse {
		return false
	}

	refinedScores, _ := simulate.FreeRunScores(refined, segments) // +Inf if it diverges
	refinedFails := false
	for _, score := range refinedScores {
		refinedFails = refinedFails || score.NRMSE > failedNRMSE
	}
	if _, unstable := lti.UnstablePole(start, dataset.Longest(segments)); unstable {
		return exact || white || refinedFails
	}
	_, divergence := simulate.FreeRunScores(start, segments)
	return refinedFails && (exact || (white && divergence != nil))
}
