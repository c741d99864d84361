package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/freerun"
	"github.com/hotune/hotune/narx/internal/linalg"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/term"
)

// settleDelays sets each input's first lag, unless the task has them. It scans one input
// after another, holding the others at what was found for them, or else at 1.
func (s *search) settleDelays() {
	if s.options.Delays != nil {
		s.delays = nil
		for _, delay := range s.options.Delays {
			s.delays = append(s.delays, delay+1)
		}
	}
	if s.delays != nil {
		return
	}
	s.delays = slices.Repeat([]int{1}, s.inputs)
	for range min(s.inputs, 2) { // a weak input may show only once a strong one is placed
		for input := range s.inputs {
			s.options.Progress.Report("delay", input, s.inputs)
			s.delays[input] = s.bestDelay(input, s.likelyDelays(input))
		}
	}
}

// likelyDelays screens an input's lags one step ahead, which is cheap, and returns the few
// that are worth a free run. Noise makes that screen peak late, so they reach back from its
// peak. A late peak counts only if it stands well above the early lags and above chance.
func (s *search) likelyDelays(input int) []int {
	const (
		aboveEarly  = 1.5
		aboveChance = 30 // noise alone gives a gain of about 2 over the number of rows
	)
	last := s.options.MaxDelay
	early := min(last, 30, dataset.Longest(s.segments)/20)
	delays := []int{0, 1, 2, s.delays[input]}
	for delay := 4; delay <= early; delay += 3 {
		delays = append(delays, delay)
	}

	gains, _ := s.lagGains(input, early)
	delays = append(delays, term.Lags(floats.MaxIdx(gains)-3, 5)...)
	gains, rows := s.lagGains(input, last)
	peak := floats.MaxIdx(gains)
	needed := max(aboveEarly*floats.Max(gains[:early+1]), aboveChance/float64(rows))
	if gains[peak] > needed {
		delays = append(delays, term.Lags(peak-5, 7)...)
	}

	delays = slices.DeleteFunc(delays, func(delay int) bool {
		return delay < s.earliestLag() || delay > last
	})
	slices.Sort(delays)
	return slices.Compact(delays)
}

// lagGains returns, for each lag of an input up to last, the share that it and its square
// explain of what the past output and the other inputs leave. All lags share one
// factorisation of those, and the same rows, whose number it also returns.
func (s *search) lagGains(input, last int) (gains []float64, rows int) {
	const (
		outputLags = 3
		mostRows   = 6000
	)
	lead := max(last, slices.Max(s.delays)+1, outputLags)
	data := dataset.LongerThan(lead, s.validator.Whole.Subset)
	column := func(v term.Var) []float64 {
		var values []float64
		for _, d := range data {
			count := min(d.Len()-lead, mostRows/len(data)+1)
			values = append(values, d.Channel(v)[lead-v.Lag:][:count]...)
		}
		return values
	}
	gains = make([]float64, last+1)
	target := column(term.Y(0))
	if len(target) == 0 {
		return gains, 1
	}

	known := [][]float64{slices.Repeat([]float64{1}, len(target))}
	for _, v := range (LagSet{Na: outputLags, Nb: 2, Delays: s.delays}).vars(1) {
		if !v.Input || v.Channel != input {
			known = append(known, column(v))
		}
	}
	span := linalg.NewSpan(known...)
	left, isLeft := span.Direction(target)
	if !isLeft {
		return gains, len(target)
	}
	s.each(len(gains), func(lag int) {
		u := series.Centred(column(term.U(lag).Of(input)))
		extended := slices.Clip(span)
		for _, x := range [][]float64{u, series.Squared(u)} {
			if unit, isNew := extended.Direction(x); isNew {
				along := floats.Dot(unit, left)
				gains[lag] += along * along
				extended = append(extended, unit)
			}
		}
	})
	s.work.Add(int64(len(gains) * len(target) * (10 + len(span))))
	return gains, len(target)
}

// bestDelay returns the first lag of an input at which the probe fits best, among the given
// ones and the neighbours of the best. It stays at 1 unless another is clearly better.
func (s *search) bestDelay(input int, delays []int) int {
	leastGain := 20 / float64(dataset.TotalLength(s.validator.Whole.Subset)) // in the mean square
	how := s.descent(false)
	how.Iterations = 8
	how.FirstSample = max(slices.Max(delays), slices.Max(s.delays)) + 2
	costs := s.probeCosts(input, delays, how)

	best := delays[floats.MinIdx(costs)]
	var neighbours []int
	for _, delay := range []int{best - 1, best + 1} {
		if delay > 1 && delay < slices.Max(delays) && !slices.Contains(delays, delay) {
			neighbours = append(neighbours, delay)
		}
	}
	delays = append(delays, neighbours...)
	costs = append(costs, s.probeCosts(input, neighbours, how)...)

	least := floats.MinIdx(costs)
	usual := costs[slices.Index(delays, 1)]
	if costs[least] < (1-leastGain)*usual-series.ExactNRMSE*series.ExactNRMSE {
		return delays[least]
	}
	return 1
}

// probeCosts returns the mean square error of the probe at each first lag of an input. All
// have equally many parameters, so their own rows serve to compare them.
func (s *search) probeCosts(input int, delays []int, how freerun.Method) []float64 {
	costs := slices.Repeat([]float64{math.Inf(1)}, len(delays))
	s.each(len(delays), func(i int) {
		lags := s.probeLags()
		lags.Delays[input] = delays[i]
		data := s.validator.Whole.Subset
		start := s.leastSquares(s.probeTerms(lags), false, data)
		if m, cost := s.refined(start, data, how); m != nil {
			costs[i] = cost
		}
	})
	return costs
}

func (s *search) probeLags() LagSet {
	order := min(2, s.options.MaxOrder)
	return s.lagsAt(order, order, 0)
}

// probeTerms returns those of the small model that judges delays and rails. It has the
// inputs' squares, without which it would be blind to an even nonlinearity.
func (s *search) probeTerms(lags LagSet) []term.Term {
	terms := lags.linearTerms(s.outputs)
	for _, v := range lags.vars(0) {
		level := s.levelOf(v).value()
		terms = append(terms, level.Times(level))
	}
	return terms
}
