package search

import (
	"fmt"
	"slices"

	"github.com/hotune/hotune/narx/internal/crossval"
	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/term"
)

// tryBlends scores the averages of the best few candidates. On a short or noisy record each
// of them is partly luck, and their average keeps what they agree on.
func (s *search) tryBlends() {
	leaders := s.leaders()
	var trials []*trial
	for _, count := range []int{3, 6, 12} {
		if count <= len(leaders) {
			trials = append(trials, s.blendOf(leaders[:count]))
		}
	}
	s.try("averaging", trials)
}

// choice returns the preferred one of the ranked trials. If that is nonlinear, it takes an
// average that scores better instead: that has more terms, but is no more flexible.
func (s *search) choice(ranked []*trial) *trial {
	const leastGain = 0.02
	t := s.preferred(ranked)
	first := ranked[0]
	if t.nonlinear && first.isBlend && first.errors.Mean() < (1-leastGain)*t.errors.Mean() {
		return first
	}
	return t
}

// leaders returns the candidates that are not far behind the first, best first. It takes
// one of each family, since a model and its refinement make the same mistakes.
func (s *search) leaders() []*trial {
	const farBehind = 2
	first := s.trials[0]
	var leaders []*trial
	for _, t := range s.trials {
		isClose := t.errors.Mean() < farBehind*first.errors.Mean()
		isNew := !slices.ContainsFunc(leaders, func(l *trial) bool { return l.kin() == t.kin() })
		isSmall := t.terms() <= max(2*first.terms(), 50*s.outputs)
		if s.ownOrder && !slices.Equal(t.lags.Delays, first.lags.Delays) {
			continue // together they could have more lags of an input than are allowed
		}
		if isClose && isNew && isSmall && t.integrates == first.integrates {
			leaders = append(leaders, t)
		}
	}
	return leaders
}

// kin returns the trial that chose t's terms, or that began to add them.
func (t *trial) kin() *trial {
	for t.parent != nil && !t.startsLine {
		t = t.parent
	}
	return t
}

// blendOf returns the trial that averages the members' equations. The last fit leaves out
// any member that is not sound on all the data.
func (s *search) blendOf(members []*trial) *trial {
	step := func(_ *model.Model, f crossval.Fold) *model.Model {
		var models []*model.Model
		for _, t := range members {
			if f.Index >= 0 {
				models = append(models, t.models[f.Index])
			} else if m := s.memberModel(t); m != nil {
				models = append(models, m)
			}
		}
		return average(models)
	}
	method := fmt.Sprintf("the average of %d models, led by: %s", len(members), members[0].method)
	return &trial{
		method:     method,
		lags:       members[0].lags,
		integrates: members[0].integrates,
		nonlinear:  slices.ContainsFunc(members, func(t *trial) bool { return t.nonlinear }),
		isBlend:    true,
		step:       step,
	}
}

// memberModel returns a trial's model with nothing held out, or nil if that is not sound. A
// very long record is fitted only on its sample, since an average has many members.
func (s *search) memberModel(t *trial) *model.Model {
	const mostRows = 30000
	if dataset.TotalLength(s.segments) <= mostRows {
		return s.finalModel(t)
	}
	return s.sound(t, s.replay(t))
}

// isUnsteady reports whether a trial is nonlinear and its folds' models disagree. Its last fit
// is then one more throw of the same dice, and is averaged with their mean. That is not done
// for a long record, of which the folds have seen only a sample.
func (s *search) isUnsteady(t *trial) bool {
	const doubtful = 1.05 // the factor by which the doubt raises the score
	if t.isLinear() || t.isBlend || dataset.TotalLength(s.segments) > crossval.SampledRows {
		return false
	}
	return t.errors.Mean() > doubtful*t.heldOut.Mean()
}

// average returns the model whose equations are the means of the models' equations, with the
// first one's limits. It returns nil if there are none.
func average(models []*model.Model) *model.Model {
	if len(models) == 0 {
		return nil
	}
	mean := models[0].Clone()
	for output := range mean.Equations {
		var terms []term.Term
		sums := map[string]float64{}
		for _, m := range models {
			e := m.Equations[output]
			for i, t := range e.Terms {
				key := termKey(t)
				if _, known := sums[key]; !known {
					terms = append(terms, t)
				}
				sums[key] += e.Theta[i]
			}
		}
		slices.SortStableFunc(terms, compareTerms)
		e := &mean.Equations[output]
		e.Terms = terms
		e.Theta = nil
		for _, t := range terms {
			e.Theta = append(e.Theta, sums[termKey(t)]/float64(len(models)))
		}
	}
	return mean
}

// termKey is the same for two terms of built-in functions exactly if they have the same
// factors.
func termKey(t term.Term) string {
	var factors []string
	for _, f := range t.Factors {
		factors = append(factors, f.Key())
	}
	slices.Sort(factors)
	return fmt.Sprint(factors)
}

// compareTerms puts the linear terms first, outputs before inputs and by rising lag, and the
// constant last.
func compareTerms(a, b term.Term) int { return slices.Compare(termPlace(a), termPlace(b)) }

func termPlace(t term.Term) []int {
	v, isLinear := t.Linear()
	switch {
	case t.IsConstant():
		return []int{3}
	case !isLinear:
		return []int{2}
	case v.Input:
		return []int{1, v.Channel, v.Lag}
	}
	return []int{0, v.Channel, v.Lag}
}
