package search

import (
	"slices"

	"github.com/hotune/hotune/narx/internal/crossval"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/lti"
	"github.com/hotune/hotune/narx/internal/series"
)

// suitableHorizon returns 0 if the free runs that gave a solution can judge the plant.
// Otherwise it returns the length of the runs that can.
//
// They cannot if the model that predicts best one step ahead is unstable, or if it has no free
// run to speak of and neither has the solution: the plant is then chaotic or drifts. Nor can
// they judge a time series, whose right model fades without the noise that drives it.
func (s *search) suitableHorizon(free *solution) int {
	const (
		uselessNRMSE = 0.7 // of the best free run
		lostNRMSE    = 1.2 // of a free run that is clearly worse than the mean
	)
	score := max(free.Chosen.NRMSE, s.validator.NRMSE(free.Model, s.segments, 0))
	if score < series.MediocreNRMSE {
		return 0
	}
	predictor := s.preferred(s.rankedOneStepAhead())
	oneStep := predictor.errors.Mean()
	if oneStep > series.PoorNRMSE {
		return 0 // nothing predicts this record
	}
	if s.inputs > 0 {
		if s.isUnstable(predictor) &&
			oneStep < series.ClearlyBetter*s.errorsAt(free.trial, 1).Mean() {
			return 1 // later inputs come from a controller, and give away the noise between
		}
		if score < uselessNRMSE {
			return 0
		}
		if s.validator.NRMSE(s.replay(predictor), s.segments, 0) < lostNRMSE {
			return 0
		}
	}

	// The longest horizon over which that model still predicts well.
	tolerated := min(0.3, 10*oneStep)
	horizon := 1
	for _, longer := range []int{2, 5, 10, 20} {
		if s.errorsAt(predictor, longer).Mean() > tolerated {
			break
		}
		horizon = longer
	}
	return horizon
}

// rankedOneStepAhead returns copies of the trials that were fitted one step ahead, scored so,
// best first.
func (s *search) rankedOneStepAhead() []*trial {
	var ranked []*trial
	for _, t := range s.trials {
		if t.parent == nil {
			rescored := *t
			rescored.errors = s.errorsAt(t, 1)
			ranked = append(ranked, &rescored)
		}
	}
	slices.SortStableFunc(ranked, compareTrials)
	return ranked
}

// errorsAt scores a trial's models, without any limits that excuse them, at a horizon.
func (s *search) errorsAt(t *trial, horizon int) crossval.Errors {
	var errs crossval.Errors
	for fold, m := range t.models {
		errs[fold] = s.validator.HeldOutNRMSE(m, fold, horizon)
	}
	return s.validator.Imputed(errs)
}

// isUnstable reports whether the trial's model of every fold has a clearly unstable pole.
func (s *search) isUnstable(t *trial) bool {
	for _, m := range t.models {
		if _, unstable := lti.UnstablePole(m, dataset.Longest(s.segments)); !unstable {
			return false
		}
	}
	return true
}
