package search

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hotune/hotune/narx/internal/term"
)

// LagSet is the lags that a candidate of [Auto] uses. With na = 0 it has none at all.
type LagSet struct {
	Na     int   // each output enters at lags 1 … na
	Nb     int   // each input enters at nb consecutive lags
	Delays []int // the first of those, for each input
}

// String describes the lags in words.
func (l LagSet) String() string {
	if l.Na == 0 {
		return "no lags"
	}
	parts := []string{"output " + lagRange(1, l.Na)}
	for _, delay := range l.Delays {
		parts = append(parts, "input "+lagRange(delay, l.Nb))
	}
	return strings.Join(parts, ", ")
}

func lagRange(first, count int) string {
	if count == 1 {
		return fmt.Sprint("lag ", first)
	}
	return fmt.Sprintf("lags %d to %d", first, first+count-1)
}

// equal reports whether two sets hold the same lags. Without inputs, nb does not count.
func (l LagSet) equal(other LagSet) bool {
	if l.Na != other.Na || !slices.Equal(l.Delays, other.Delays) {
		return false
	}
	return l.Nb == other.Nb || len(l.Delays) == 0
}

// vars returns the lagged signals of a plant with so many outputs: outputs, then inputs.
func (l LagSet) vars(outputs int) []term.Var {
	var vars []term.Var
	for output := range outputs {
		for _, lag := range term.Lags(1, l.Na) {
			vars = append(vars, term.Y(lag).Of(output))
		}
	}
	for input, delay := range l.Delays {
		for _, lag := range term.Lags(delay, l.Nb) {
			vars = append(vars, term.U(lag).Of(input))
		}
	}
	return vars
}

// linearTerms returns the terms of the linear model on the lags, the constant last.
func (l LagSet) linearTerms(outputs int) []term.Term {
	var terms []term.Term
	for _, v := range l.vars(outputs) {
		terms = append(terms, term.Linear(v))
	}
	return append(terms, term.Constant())
}

// lagsAt returns the lags of these orders, with the delays moved by some samples, as far as
// the options allow each.
func (s *search) lagsAt(na, nb, shift int) LagSet {
	lags := LagSet{Na: na, Nb: min(max(nb, 1), s.options.MaxOrder), Delays: slices.Clone(s.delays)}
	if s.options.Delays != nil {
		return lags
	}
	for input, delay := range lags.Delays {
		lags.Delays[input] = min(max(delay+shift, s.earliestLag()), s.options.MaxDelay)
	}
	return lags
}

// earliestLag is 0 unless the plant cannot run free. It was then probably measured under
// feedback, where u[k] is an effect of y[k] and would be taken for its cause.
func (s *search) earliestLag() int { return min(s.horizon, 1) }

// earlyLags returns lags of an order that end near the delays, instead of starting there. A
// small probe takes the slow start of a plant of high order for a delay.
func (s *search) earlyLags(order int) LagSet {
	lags := s.lagsAt(order, order, -order)
	for input, delay := range s.delays {
		lags.Delays[input] = max(lags.Delays[input], min(delay, 1))
	}
	return lags
}

// promptLags returns lags of an order without any delay, in case the probe was misled.
func (s *search) promptLags(order int) LagSet {
	lags := s.lagsAt(order, order, 0)
	if s.options.Delays == nil {
		lags.Delays = slices.Repeat([]int{1}, s.inputs)
	}
	return lags
}

func distinctLags(sets ...LagSet) []LagSet {
	var kept []LagSet
	for _, lags := range sets {
		if !slices.ContainsFunc(kept, lags.equal) {
			kept = append(kept, lags)
		}
	}
	return kept
}

// climbOrders has try score the candidates of ever higher orders. It goes on past orders
// that gain nothing, since a resonance shows only once it has all its lags. It stops at an
// exact fit, and before the work goes beyond a share of the budget.
func (s *search) climbOrders(share float64, try func(order int)) {
	for order := 1; ; order = min(nextOrder(order), s.options.MaxOrder) {
		before := s.spent()
		try(order)
		if order == s.options.MaxOrder || s.trials[0].isExact() || s.ctx.Err() != nil {
			return
		}
		next := 1.5 * (s.spent() - before)
		if s.spent()+next > share*s.budget {
			return
		}
	}
}

// nextOrder counts 1, 2, 3, 4, 6, 8, 10, 12, 16, 20, and then in steps of a quarter.
func nextOrder(order int) int {
	switch {
	case order < 4:
		return order + 1
	case order < 12:
		return order + 2
	}
	return order + max(4, order/4)
}
