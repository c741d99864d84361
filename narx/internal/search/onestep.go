package search

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/crossval"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/linalg"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/regress"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/term"
	"github.com/hotune/hotune/narx/internal/watch"
)

// tryOneStep scores nonlinear models of rising order that are fitted one step ahead.
func (s *search) tryOneStep() {
	const shareOfBudget = 0.45
	s.climbOrders(shareOfBudget, func(order int) {
		shapes := []LagSet{s.lagsAt(order, order, 0), s.earlyLags(order)}
		if order <= 3 && !s.isLong() {
			shapes = append(shapes, s.lagsAt(order, order+1, -1))
		}
		if order == 2 {
			shapes = append(shapes, s.promptLags(order))
		}
		if order > 4 && s.isLong() { // of the two, it can afford the one that suits a linear model
			shapes = []LagSet{s.bestLinearOf(shapes)}
		}
		var trials []*trial
		for _, lags := range distinctLags(shapes...) {
			trials = append(trials, s.oneStepTrials(lags, false)...)
		}
		if order <= 4 && s.mayIntegrate() {
			for _, lags := range s.integratorShapes(order) {
				trials = append(trials, s.oneStepTrials(lags, true)...)
			}
		}
		s.try(fmt.Sprint("terms, order ", order), trials)
	})
}

func (s *search) oneStepTrials(lags LagSet, integrates bool) []*trial {
	const mostTerms = 250
	linear := s.newSharedRegression(lags, dictionary{name: "linear"}, integrates)
	trials := []*trial{linear.selectedTrial()}
	for _, d := range s.dictionaries(lags, integrates, mostTerms) {
		r := s.newSharedRegression(lags, d, integrates)
		trials = append(trials, r.selectedTrial())
		for _, strength := range []float64{1e-6, 1e-3, 3e-2} {
			trials = append(trials, r.ridgeTrial(strength))
		}
	}
	return trials
}

// refineOneStep refines the most promising of those models: the best, the best small ones,
// and those that would be the best but for folds on which they ran away.
func (s *search) refineOneStep() {
	const (
		shareOfBudget = 0.6
		each          = 5
		small         = 40 // terms
	)
	isOneStep := func(t *trial) bool { return t.nonlinear && t.parent == nil }
	all := s.matching(isOneStep)
	selected := s.matching(func(t *trial) bool { return isOneStep(t) && t.terms() <= small })
	unlucky := slices.SortedStableFunc(slices.Values(selected), s.compareAtBest())
	var starts []*trial
	for i := range each {
		for _, ranked := range [][]*trial{all, selected, unlucky} {
			if i < len(ranked) {
				starts = append(starts, ranked[i])
			}
		}
	}
	for _, t := range distinct(starts...) {
		how := s.descent(t.integrates)
		s.try("refining", []*trial{
			s.refining(t, "refined", how),
			s.refining(t, "refined briefly", how.EarlyStopped()),
		})
		if s.spent() > shareOfBudget*s.budget {
			return
		}
	}
}

// compareAtBest returns an order of trials by the two folds on which each comes nearest to
// the leader.
func (s *search) compareAtBest() func(a, b *trial) int {
	leader := s.trials[0].errors
	atBest := func(t *trial) float64 {
		ratios := floats.DivTo(make([]float64, crossval.Folds), t.errors[:], leader[:])
		slices.Sort(ratios)
		return ratios[0] * ratios[1]
	}
	return func(a, b *trial) int { return cmp.Compare(atBest(a), atBest(b)) }
}

// sharedRegression is the linear terms on some lags and those of a dictionary. Each quarter
// of the data is factorised once, for all the folds and all the estimates that need it.
type sharedRegression struct {
	search      *search
	lags        LagSet
	name        string
	terms       []term.Term           // the linear ones, the dictionary's, and the constant
	linear      int                   // the number of the first
	integrators []*regress.Integrator // for each output; nil for none

	quarters [crossval.Folds]func() []linalg.Triangle // for each output; nil on failure
	training [crossval.Folds]func() []linalg.Triangle
}

func (s *search) newSharedRegression(lags LagSet, d dictionary, integrates bool) *sharedRegression {
	terms := lags.linearTerms(s.outputs)
	linear := len(terms) - 1
	r := &sharedRegression{
		search:      s,
		lags:        lags,
		name:        d.name,
		terms:       slices.Insert(terms, linear, d.terms...),
		linear:      linear,
		integrators: make([]*regress.Integrator, s.outputs),
	}
	if integrates {
		r.name += " with an exact integrator"
		for output := range r.integrators {
			r.integrators[output], _ = regress.NewIntegrator(r.terms, output) // they have its past
		}
	}
	lag := (&model.Model{Equations: []model.Equation{{Terms: r.terms}}}).Lag()
	for i := range crossval.Folds {
		r.quarters[i] = sync.OnceValue(func() []linalg.Triangle {
			var data []dataset.Data
			for _, b := range s.validator.Sampled[i] {
				data = append(data, b.WithPast(lag))
			}
			return r.compress(data)
		})
		r.training[i] = sync.OnceValue(func() []linalg.Triangle { return r.without(i) })
	}
	return r
}

// compress returns each output's triangle, or nil if the terms fail on the data.
func (r *sharedRegression) compress(data []dataset.Data) []linalg.Triangle {
	var triangles []linalg.Triangle
	for output := range r.search.outputs {
		rows, err := regress.NewRegression(r.terms, output, data)
		if err != nil {
			return nil
		}
		rows.Integrator = r.integrators[output]
		t, err := rows.Compress(watch.Watcher{Context: r.search.ctx})
		if err != nil {
			return nil
		}
		r.search.work.Add(compressionWork(t.Rows, len(r.terms)))
		triangles = append(triangles, t)
	}
	return triangles
}

// without returns each output's triangle of all quarters but one, or nil on failure.
func (r *sharedRegression) without(heldOut int) []linalg.Triangle {
	parts := make([][]linalg.Triangle, r.search.outputs)
	for i := 1; i < crossval.Folds; i++ { // each fold begins elsewhere, so that they seldom wait
		quarter := r.quarters[(heldOut+i)%crossval.Folds]()
		if quarter == nil {
			return nil
		}
		for output, t := range quarter {
			parts[output] = append(parts[output], t)
		}
	}
	var merged []linalg.Triangle
	for _, own := range parts {
		r.search.work.Add(compressionWork(crossval.Folds*len(r.terms), len(r.terms)))
		merged = append(merged, linalg.Merge(own...))
	}
	return merged
}

// trial returns the one that makes each output's equation from its triangle.
func (r *sharedRegression) trial(
	method string, solve func(linalg.Triangle, *regress.Integrator) model.Equation,
) *trial {
	s := r.search
	step := func(_ *model.Model, f crossval.Fold) *model.Model {
		var triangles []linalg.Triangle
		if f.Index < 0 || f.HoldsNothingOut {
			triangles = r.compress(f.Fitted)
		} else {
			triangles = r.training[f.Index]()
		}
		if triangles == nil || triangles[0].Rows < len(r.terms) {
			return nil
		}
		m := &model.Model{}
		m.Inputs, m.Outputs = s.segments[0].Names()
		for output, t := range triangles {
			s.work.Add(compressionWork(2*len(r.terms), len(r.terms)))
			e := solve(t, r.integrators[output])
			if r.integrators[output] != nil {
				tie, _ := regress.NewIntegrator(e.Terms, output) // the anchor is among them
				tie.Complete(e.Theta)
			}
			e.Limits = s.rails[output].Clone()
			m.Equations = append(m.Equations, e)
		}
		return m
	}
	return &trial{
		method:     r.name + ", " + method,
		lags:       r.lags,
		nonlinear:  len(r.terms) > r.linear+1,
		integrates: r.integrators[0] != nil,
		step:       step,
	}
}

// selectedTrial fits the terms that BIC selects by least squares.
func (r *sharedRegression) selectedTrial() *trial {
	const mostTerms = 60
	const method = "selected by BIC, least squares"
	return r.trial(method, func(t linalg.Triangle, tie *regress.Integrator) model.Equation {
		options := regress.SelectOptions{
			Criterion: regress.BIC,
			MaxTerms:  min(mostTerms, max(t.Rows/4, 1)),
		}
		kept := []int{len(r.terms) - 1} // the constant, if nothing can be selected
		w := watch.Watcher{Context: r.search.ctx}
		selection, err := regress.SelectTerms(t, r.terms, options, w)
		if err == nil {
			kept = selection.Indices
		}
		kept = tie.WithAnchor(kept)
		theta := t.Only(kept).Ridge(make([]float64, len(kept)))
		return model.Equation{Terms: series.Pick(r.terms, kept), Theta: theta}
	})
}

// ridgeTrial fits all the terms, with a penalty on each nonlinear one: the strength, times
// the sum of squares of what that term adds beyond a linear model.
func (r *sharedRegression) ridgeTrial(strength float64) *trial {
	method := fmt.Sprintf("all terms, ridge of %g", strength)
	return r.trial(method, func(t linalg.Triangle, _ *regress.Integrator) model.Equation {
		constant := len(r.terms) - 1
		linear := append(slices.Clone(t.Columns[:r.linear]), t.Columns[constant])
		span := linalg.NewSpan(linear...)
		penalties := make([]float64, len(r.terms))
		for j := r.linear; j < constant; j++ {
			penalties[j] = math.Sqrt(strength) * floats.Norm(span.Remainder(t.Columns[j]), 2)
		}
		return model.Equation{Terms: slices.Clone(r.terms), Theta: t.Ridge(penalties)}
	})
}
