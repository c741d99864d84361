package narx

import (
	"fmt"
	"slices"
	"strings"
)

// lagSet is the lags that a candidate of [Auto] uses. With na = 0 it has none at all.
type lagSet struct {
	na     int   // each output enters at lags 1 … na
	nb     int   // each input enters at nb consecutive lags
	delays []int // the first of those, for each input
}

func (l lagSet) String() string {
	if l.na == 0 {
		return "no lags"
	}
	parts := []string{"output " + lagRange(1, l.na)}
	for _, delay := range l.delays {
		parts = append(parts, "input "+lagRange(delay, l.nb))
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
func (l lagSet) equal(other lagSet) bool {
	if l.na != other.na || !slices.Equal(l.delays, other.delays) {
		return false
	}
	return l.nb == other.nb || len(l.delays) == 0
}

// vars returns the lagged signals of a plant with so many outputs: outputs, then inputs.
func (l lagSet) vars(outputs int) []Var {
	var vars []Var
	for output := range outputs {
		for _, lag := range Lags(1, l.na) {
			vars = append(vars, Y(lag).Of(output))
		}
	}
	for input, delay := range l.delays {
		for _, lag := range Lags(delay, l.nb) {
			vars = append(vars, U(lag).Of(input))
		}
	}
	return vars
}

// linearTerms returns the terms of the linear model on the lags, the constant last.
func (l lagSet) linearTerms(outputs int) []Term {
	var terms []Term
	for _, v := range l.vars(outputs) {
		terms = append(terms, Linear(v))
	}
	return append(terms, Constant())
}

// lagsAt returns the lags of these orders, with the delays moved by some samples, as far as
// the options allow each.
func (s *search) lagsAt(na, nb, shift int) lagSet {
	lags := lagSet{na: na, nb: min(max(nb, 1), s.options.MaxOrder), delays: slices.Clone(s.delays)}
	if s.options.Delays != nil {
		return lags
	}
	for input, delay := range lags.delays {
		lags.delays[input] = min(max(delay+shift, s.earliestLag()), s.options.MaxDelay)
	}
	return lags
}

// earliestLag is 0 unless the plant cannot run free. It was then probably measured under
// feedback, where u[k] is an effect of y[k] and would be taken for its cause.
func (s *search) earliestLag() int { return min(s.horizon, 1) }

// earlyLags returns lags of an order that end near the delays, instead of starting there. A
// small probe takes the slow start of a plant of high order for a delay.
func (s *search) earlyLags(order int) lagSet {
	lags := s.lagsAt(order, order, -order)
	for input, delay := range s.delays {
		lags.delays[input] = max(lags.delays[input], min(delay, 1))
	}
	return lags
}

// promptLags returns lags of an order without any delay, in case the probe was misled.
func (s *search) promptLags(order int) lagSet {
	lags := s.lagsAt(order, order, 0)
	if s.options.Delays == nil {
		lags.delays = slices.Repeat([]int{1}, s.inputs)
	}
	return lags
}

func distinctLags(sets ...lagSet) []lagSet {
	var kept []lagSet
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
