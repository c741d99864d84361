package search

import (
	"maps"
	"math"
	"slices"

	"github.com/hotune/hotune/narx/internal/crossval"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/series"
)

// findRails returns the limits on which an output rests, as a tank's level does on its
// brim, or nil if there are none.
func findRails(samples []float64) *model.Limits {
	const fewestLevels = 20 // an output with fewer values is too coarse to judge
	counts := map[float64]int{}
	for _, y := range samples {
		counts[y]++
	}
	levels := slices.Sorted(maps.Keys(counts))
	if len(levels) < fewestLevels {
		return nil
	}
	last := len(levels) - 1
	restsLow := isRail(counts[levels[0]], counts[levels[1]], len(samples))
	restsHigh := isRail(counts[levels[last]], counts[levels[last-1]], len(samples))
	if !restsLow && !restsHigh {
		return nil
	}
	rails := &model.Limits{Low: -math.MaxFloat64, High: math.MaxFloat64}
	if restsLow {
		rails.Low = slices.Min(samples)
	}
	if restsHigh {
		rails.High = slices.Max(samples)
	}
	return rails
}

// isRail judges an extreme value by how many samples meet it exactly. They must be at
// least five, 1% of all, and five times as many as meet the value just inside it, which
// rules out coarse quantisation.
func isRail(atExtreme, justInside, total int) bool {
	return atExtreme >= 5 && atExtreme >= total/100 && atExtreme >= 5*justInside
}

// dropUselessRails gives up the rails unless they help the probe: an output may rest on its
// lowest value only because the input did.
func (s *search) dropUselessRails() {
	const leastGain = 0.02
	rails := s.rails
	none := make([]*model.Limits, s.outputs)
	if slices.Equal(rails, none) {
		return
	}
	clipped := s.probeErrors().Mean()
	s.rails = none
	if clipped+series.ExactNRMSE < (1-leastGain)*s.probeErrors().Mean() {
		s.rails = rails
	}
}

func (s *search) probeErrors() crossval.Errors {
	terms := s.probeTerms(s.probeLags())
	probe := &trial{step: func(_ *model.Model, f crossval.Fold) *model.Model {
		m, _ := s.refined(s.leastSquares(terms, false, f.Subset), f.Subset, s.descent(false))
		return m
	}}
	s.score("limits", []*trial{probe})
	return probe.errors
}
