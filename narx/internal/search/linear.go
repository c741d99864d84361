package search

import (
	"fmt"
	"slices"

	"github.com/hotune/hotune/narx/internal/crossval"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/regress"
	"github.com/hotune/hotune/narx/internal/term"
)

// tryLinear scores linear models of rising order, by least squares and refined.
func (s *search) tryLinear() {
	const shareOfBudget = 0.15
	mean := s.linearTrial(LagSet{Delays: s.delays}, false) // it cannot diverge
	s.try("linear", []*trial{mean})
	s.climbOrders(shareOfBudget, func(order int) {
		var starts []*trial
		for _, lags := range s.linearShapes(order) {
			starts = append(starts, s.linearTrial(lags, false))
		}
		if order <= 4 {
			for _, lags := range s.integratorShapes(order) {
				starts = append(starts, s.linearTrial(lags, true))
			}
		}
		stage := fmt.Sprint("linear, order ", order)
		if best := s.try(stage, starts)[0]; best.isExact() { // but it may have needless terms
			linear := s.newSharedRegression(best.lags, dictionary{name: "linear"}, best.integrates)
			s.try(stage, []*trial{linear.selectedTrial()})
			return
		}
		var refined []*trial
		for _, t := range starts {
			how := s.descent(t.integrates)
			refined = append(refined, s.refining(t, "refined", how))
			if order <= 4 && s.horizon == 0 {
				how.RunLength = 0
				long := s.refining(t, "refined in long runs", how)
				long.longRuns = true
				refined = append(refined, long)
			}
		}
		s.try(stage, refined)
	})
}

// mayIntegrate reports whether the best linear model with an exact integrator is not far
// behind the best without.
func (s *search) mayIntegrate() bool {
	const farBehind = 2
	linear := s.matching((*trial).isLinear)
	i := slices.IndexFunc(linear, func(t *trial) bool { return t.integrates })
	return i >= 0 && linear[i].errors.Mean() < farBehind*linear[0].errors.Mean()
}

// linearShapes returns the lags worth trying at an order.
func (s *search) linearShapes(order int) []LagSet {
	shapes := []LagSet{
		s.lagsAt(order, order, 0),
		s.lagsAt(order, order+1, -1),
		s.earlyLags(order),
		s.promptLags(order),
	}
	if order <= 4 {
		shapes = append(shapes, s.lagsAt(order, order-1, 0), s.lagsAt(order, order+1, 0))
	}
	if order <= 2 {
		shapes = append(shapes, s.lagsAt(order, 1, 1), s.lagsAt(order, 1, -1))
	}
	if order >= 3 { // a simple lag, after a response that is spread over many samples
		shapes = append(shapes, s.lagsAt(1+order/8, order, -order/4))
	}
	return distinctLags(shapes...)
}

func (s *search) integratorShapes(order int) []LagSet {
	return distinctLags(s.lagsAt(order, order, 0), s.promptLags(order))
}

func (s *search) linearTrial(lags LagSet, integrates bool) *trial {
	method := "linear, least squares"
	if integrates {
		method = "linear with an exact integrator, least squares"
	}
	return &trial{
		method:     method,
		lags:       lags,
		integrates: integrates,
		step: func(_ *model.Model, f crossval.Fold) *model.Model {
			return s.leastSquares(lags.linearTerms(s.outputs), integrates, f.Fitted)
		},
	}
}

// leastSquares returns the model in the terms, or nil if there is none, or if there are so
// few rows that it would mostly fit noise.
func (s *search) leastSquares(
	terms []term.Term, integrates bool, data []dataset.Data,
) *model.Model {
	const rowsPerTerm = 3
	s.work.Add(int64(s.outputs) * compressionWork(dataset.TotalLength(data), len(terms)))
	options := regress.Options{LeastSquares: true, Integrator: integrates}
	m, estimates, err := regress.Fit(s.ctx, terms, options, data...)
	if err != nil || estimates[0].Rows < rowsPerTerm*len(terms) {
		return nil
	}
	for output, rails := range s.rails {
		m.Equations[output].Limits = rails.Clone()
	}
	return m
}

// compressionWork estimates the nanoseconds that factorising so many rows takes.
func compressionWork(rows, terms int) int64 {
	return int64(rows) * int64(50+12*terms+terms*terms/2)
}

// bestLinearOf returns the one of the lag sets whose linear model scored best, or the last if
// none has been scored.
func (s *search) bestLinearOf(sets []LagSet) LagSet {
	for _, t := range s.matching((*trial).isLinear) {
		if slices.ContainsFunc(sets, t.lags.equal) {
			return t.lags
		}
	}
	return sets[len(sets)-1]
}
