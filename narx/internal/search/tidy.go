package search

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/linalg"
	"github.com/hotune/hotune/narx/internal/lti"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/regress"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/watch"
)

// tidied returns the model without the nonlinear terms that others can stand for exactly on
// the data, as y[k−1]·u[k] and y[k−2]·u[k] can for (y[k−1] − y[k−2])·u[k]. A ridge and an
// average both leave such terms.
func (s *search) tidied(m *model.Model, integrates bool) *model.Model {
	if m == nil || lti.IsLinear(m) {
		return m
	}
	m = m.Clone()
	for output := range m.Equations {
		e := &m.Equations[output]
		rows, err := regress.NewRegression(e.Terms, output, s.validator.Whole.Subset)
		if err != nil {
			continue
		}
		t, err := rows.Compress(watch.Watcher{Context: s.ctx})
		if err != nil {
			continue
		}
		dropDependent(e, t)
		if integrates {
			tie, _ := regress.NewIntegrator(e.Terms, output) // the linear terms have stayed
			tie.Complete(e.Theta)
		}
	}
	return m
}

// dropDependent removes each nonlinear term whose column lies in the span of the linear ones,
// the constant and the earlier terms, and hands its weight to those.
func dropDependent(e *model.Equation, t linalg.Triangle) {
	var kept []int
	for i, candidate := range e.Terms {
		if _, isLinear := candidate.Linear(); isLinear || candidate.IsConstant() {
			kept = append(kept, i)
		}
	}
	span := linalg.NewSpan(series.Pick(t.Columns, kept)...)
	dropped := make([]float64, len(t.Target)) // the sum of the dropped terms
	for i, column := range t.Columns {
		if slices.Contains(kept, i) {
			continue
		}
		if unit, isNew := span.Direction(column); isNew {
			span = append(span, unit)
			kept = append(kept, i)
		} else {
			floats.AddScaled(dropped, e.Theta[i], column)
		}
	}
	if len(kept) == len(e.Terms) || len(kept) == 0 {
		return
	}
	slices.Sort(kept)
	t.Target = dropped
	inherited := t.Only(kept).Ridge(make([]float64, len(kept)))
	e.Terms = series.Pick(e.Terms, kept)
	e.Theta = series.Pick(e.Theta, kept)
	floats.Add(e.Theta, inherited)
}
