package search

import (
	"fmt"
	"slices"

	"github.com/hotune/hotune/narx/internal/crossval"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/freerun"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/term"
)

// line is a model that grows by the terms of one dictionary.
type line struct {
	dictionary
	root  *trial  // where it began
	head  *trial  // how far it has come
	added int     // the number of terms that it has added
	best  float64 // its lowest score
	stale int     // the rounds since that
}

// tryGrowing adds terms to the most promising models, each time the one that lowers the
// free-run error most. Unlike one-step selection this is not misled by measurement noise.
// The lines race: each round adds more terms to fewer of them.
func (s *search) tryGrowing() {
	const (
		shareOfBudget = 0.9
		patience      = 4
		leastGain     = 0.01
	)
	var lines []*line
	for _, root := range s.roots() {
		lines = append(lines, s.linesFrom(root)...)
	}
	for round, count := range []int{1, 1, 1, 1, 2, 2, 3, 4, 5, 8, 12, 16} {
		lines = s.affordable(lines, count, shareOfBudget*s.budget-s.spent())
		var heads []*trial
		for _, l := range lines {
			l.head = s.grown(l, count)
			heads = append(heads, l.head)
		}
		ranked := s.try(fmt.Sprint("free-run terms, round ", round+1), heads)
		if len(ranked) == 0 || ranked[0].isExact() {
			return
		}

		for _, l := range lines {
			l.stale++
			if score := l.head.errors.Mean(); score < (1-leastGain)*l.best {
				l.best = score
				l.stale = 0
			}
		}
		slices.SortStableFunc(lines, func(a, b *line) int { return compareTrials(a.head, b.head) })
		leader := lines[0]
		lines = slices.DeleteFunc(lines, func(l *line) bool { return l.stale >= patience })
		lines = lines[:min(len(lines), max(3, 24-3*round))]
		if round%3 == 2 && leader.stale == 0 { // the leader tries the other dictionaries too
			for _, l := range s.linesFrom(leader.head) {
				if l.name != leader.name {
					lines = append(lines, l)
				}
			}
		}
	}
}

// roots returns the models to grow: the preferred one, the best linear ones of any order and
// of low orders, and one with an integrator unless that is hopeless.
func (s *search) roots() []*trial {
	const largest = 60 // terms for each output
	upTo := func(order int, longRuns bool) *trial {
		ranked := s.matching(func(t *trial) bool {
			suits := t.lags.Na > 0 && max(t.lags.Na, t.lags.Nb-1) <= order
			return suits && t.isLinear() && !t.integrates && t.longRuns == longRuns
		})
		if len(ranked) == 0 {
			return nil
		}
		return ranked[0]
	}
	small := s.matching(func(t *trial) bool { return t.terms() <= largest*s.outputs })
	roots := []*trial{s.preferred(small)}
	if s.mayIntegrate() {
		roots = append(roots, s.preferred(s.matching(func(t *trial) bool { return t.integrates })))
	}
	roots = append(roots, s.preferred(s.matching((*trial).isLinear)))
	for _, order := range []int{term.MaxTerms, 6, 3, 2} {
		roots = append(roots, upTo(order, false), upTo(order, true))
	}
	return slices.DeleteFunc(distinct(roots...), func(t *trial) bool {
		return t.lags.Na == 0 || !series.Finite(t.errors.Mean())
	})
}

// linesFrom returns a line for each dictionary. If the root has too many lags for one, the
// dictionary is made on fewer.
func (s *search) linesFrom(root *trial) []*line {
	const mostTerms = 450
	var lines []*line
	for order := max(root.lags.Na, root.lags.Nb); order > 0; order-- {
		lags := root.lags
		lags.Na = min(lags.Na, order)
		lags.Nb = min(lags.Nb, order)
		for _, d := range s.dictionaries(lags, root.integrates, mostTerms/s.outputs) {
			if slices.ContainsFunc(lines, func(l *line) bool { return l.name == d.name }) {
				continue
			}
			l := &line{dictionary: d, root: root, head: root, best: root.errors.Mean()}
			lines = append(lines, l)
		}
	}
	return lines
}

// affordable returns the first of the lines whose next round takes a third of the work that
// is left. The very first may take all of it.
func (s *search) affordable(lines []*line, count int, left float64) []*line {
	const iterations = 10 // a descent's usual number
	rows := dataset.TotalLength(s.validator.Whole.Subset)
	samples := float64(rows * (crossval.Folds - 1) * s.outputs)
	var total float64
	for i, l := range lines {
		parameters := l.head.terms() + count
		width := parameters + s.outputs*len(l.terms)
		depth := l.head.lags.Na * s.outputs
		choosing := freerun.LineariseWork(parameters, width, depth)
		fitting := freerun.LineariseWork(parameters, parameters, depth)
		total += samples * float64(count*choosing+(iterations+2*count)*fitting)
		if total > left || (i > 0 && total > left/3) {
			return lines[:i]
		}
	}
	return lines
}

// grown returns the trial that adds so many terms to a line.
func (s *search) grown(l *line, count int) *trial {
	how := s.descent(l.head.integrates)
	if l.head.longRuns {
		how.RunLength = 0
	}
	between := how
	between.Iterations = 2
	t := l.head.child("", func(m *model.Model, f crossval.Fold) *model.Model {
		for i := range count {
			if i > 0 {
				m, _ = s.refined(m, f.Subset, between)
			}
			m = s.withBestTerm(m, l.terms, f.Subset, how)
		}
		m, _ = s.refined(m, f.Fitted, how)
		return m
	})
	t.nonlinear = true
	t.startsLine = l.head == l.root
	l.added += count
	t.method = fmt.Sprintf("%s, grown by %d on free-run error (%s)",
		l.root.method, l.added, l.name)
	return t
}

// withBestTerm returns the model with one more term, at weight zero: the candidate that
// would lower the error most, by the linearised problem. If none would, it returns m.
func (s *search) withBestTerm(
	m *model.Model, terms []term.Term, data []dataset.Data, how freerun.Method,
) *model.Model {
	candidates, err := term.Compile(terms, s.inputs, s.outputs)
	if err != nil {
		return m
	}
	how.FirstSample = candidates.Lag
	r, err := freerun.NewRefiner(m, data, how)
	if err != nil || s.ctx.Err() != nil {
		return nil
	}
	column, found := r.Linearise(candidates).BestCandidate()
	s.work.Add(r.Work)
	if !found {
		return m
	}
	column -= len(r.Weights)
	larger := m.Clone()
	e := &larger.Equations[column/len(terms)]
	place := len(e.Terms)
	if e.Terms[place-1].IsConstant() {
		place-- // the constant stays last
	}
	e.Terms = slices.Insert(e.Terms, place, terms[column%len(terms)])
	e.Theta = slices.Insert(e.Theta, place, 0)
	return larger
}
