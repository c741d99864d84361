package excite

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/fault"
	"github.com/hotune/hotune/internal/regressors"
	"github.com/hotune/hotune/internal/rounding"
	"github.com/hotune/hotune/internal/sliding"
)

const (
	defaultBudget = 2e9
	// extraIntegerWork is the exact arithmetic, some milliseconds of it, that one window
	// may do beyond the budget.
	extraIntegerWork = 1e7
)

// search holds a record, and the budget that is left for finding its level.
type search struct {
	phi      *mat.Dense
	window   int
	n        int
	maxN     float64
	budget   float64
	spectrum *rounding.Spectrum
}

func newSearch(phi mat.Matrix, window int, options []Option) (*search, error) {
	dense, maxN, err := regressors.Check(phi, window)
	if err != nil {
		return nil, err
	}
	rows, n := dense.Dims()
	if err := regressors.CheckMemory(2*sliding.Held(rows, window), n); err != nil {
		return nil, err
	}
	s := &search{
		phi:      dense,
		window:   window,
		n:        n,
		maxN:     maxN,
		budget:   defaultBudget,
		spectrum: rounding.NewSpectrum(n),
	}
	for _, apply := range options {
		if apply != nil {
			apply(s)
		}
	}
	if math.IsNaN(s.budget) {
		return nil, fmt.Errorf("the budget is NaN: %w", fault.ErrNotFinite)
	}
	s.budget = min(s.budget, math.MaxFloat64) // work is subtracted, and ∞ − ∞ is NaN
	return s, nil
}

func (s *search) rows(start int) *mat.Dense {
	return s.phi.Slice(start, start+s.window, 0, s.n).(*mat.Dense)
}

// allowance returns the work in integers that the next window may do.
func (s *search) allowance() float64 {
	return max(s.budget, 0) + extraIntegerWork
}

// checkRank examines a window if its lower bound is 0. It returns the directions that
// the window misses, or else the best available lower bound.
func (s *search) checkRank(start int, lower float64) (bound float64, missed [][]float64) {
	if lower > 0 {
		return lower, nil
	}
	rows := s.rows(start)
	missed = missedDirections(rows)
	if missed != nil {
		return 0, missed
	}
	return s.singularBound(rows), nil
}

// missedLevel returns the level of a window that misses a direction up to rounding.
// It is exactly 0 only if the rows are proved to be dependent.
func (s *search) missedLevel(start int, direction []float64) Level {
	rows := s.rows(start)
	if s.window < s.n || s.exactNullity(rows) > 0 {
		return Level{Exact: true, Direction: direction}
	}
	return Level{Upper: upperBound(rows, direction), Direction: direction}
}

// exactNullity returns the number of independent directions that are exactly
// orthogonal to all the rows, or −1 if finding out would cost too much.
func (s *search) exactNullity(rows *mat.Dense) int {
	integers := newIntegerRows(rows)
	cost := integers.cost(s.window)
	if cost > s.allowance() {
		return -1
	}
	s.budget -= cost
	all := make([]int, s.window)
	for i := range all {
		all[i] = i
	}
	return len(integers.nullSpace(all))
}

// level examines a window that misses no direction, exactly if the budget allows.
// If its ε turns out to be at least ceiling, the result says only that: Lower is
// ceiling and Upper is +Inf.
func (s *search) level(start int, lower, ceiling float64) Level {
	rows := s.rows(start)
	cost := enumerationCost(s.window, s.n)
	// Enumeration gives ε only if the rows have full rank, which a positive bound proves.
	if cost <= s.budget && (lower > 0 || s.exactNullity(rows) == 0) {
		s.budget -= cost
		allowance := s.allowance()
		e := newEnumeration(rows, ceiling, allowance)
		e.choose(0, 0, 0)
		s.budget -= allowance - e.allowance
		finished := e.allowance >= 0
		if finished && e.direction == nil {
			return Level{Lower: ceiling, Upper: math.Inf(1)}
		}
		if finished {
			return Level{Lower: e.least, Upper: e.least, Exact: true, Direction: e.direction}
		}
	}
	w := weakestDirection(rows)
	return Level{Lower: max(lower, s.singularBound(rows)), Upper: upperBound(rows, w), Direction: w}
}
