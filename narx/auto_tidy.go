package narx

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/linalg"
)

// tidied returns the model without the nonlinear terms that others can stand for exactly on
// the data, as y[k−1]·u[k] and y[k−2]·u[k] can for (y[k−1] − y[k−2])·u[k]. A ridge and an
// average both leave such terms.
func (s *search) tidied(m *Model, integrates bool) *Model {
	if m == nil || m.isLinear() {
		return m
	}
	m = m.clone()
	for output := range m.Equations {
		e := &m.Equations[output]
		rows, err := newRegression(e.Terms, output, s.validator.whole.sample)
		if err != nil {
			continue
		}
		t, err := rows.compress(watcher{ctx: s.ctx})
		if err != nil {
			continue
		}
		e.dropDependent(t)
		if integrates {
			tie, _ := newIntegrator(e.Terms, output) // the linear terms have stayed
			tie.complete(e.Theta)
		}
	}
	return m
}

// dropDependent removes each nonlinear term whose column lies in the span of the linear ones,
// the constant and the earlier terms, and hands its weight to those.
func (e *Equation) dropDependent(t linalg.Triangle) {
	var kept []int
	for i, term := range e.Terms {
		if _, isLinear := term.linear(); isLinear || term.isConstant() {
			kept = append(kept, i)
		}
	}
	span := linalg.NewSpan(pick(t.Columns, kept)...)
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
	e.Terms = pick(e.Terms, kept)
	e.Theta = pick(e.Theta, kept)
	floats.Add(e.Theta, inherited)
}
