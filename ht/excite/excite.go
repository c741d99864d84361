// Package excite measures persistent excitation. The level of a window of ΔT
// regressors is
//
//	ε = min over unit w of (1/ΔT) Σ |φᵢᵀw|
//
// and that of a record is the least over its windows. Regressors are the rows of
// a matrix. The minimum lies at a w orthogonal to n − 1 of them, so ε is found
// exactly where those can be enumerated. Otherwise it is bracketed: from below by
// eigenvalues, which certifies, and from above by the best direction found, which
// does not.
package excite

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/regressors"
)

// Level brackets ε: Lower ≤ ε ≤ Upper. Guarantees must use Lower.
type Level struct {
	Lower, Upper float64
	Exact        bool      // the bounds are equal, and are ε up to rounding
	Direction    []float64 // the unit w that gives Upper: the least excited one if Exact
}

// String says which kind of value the level is.
func (l Level) String() string {
	if l.Exact {
		return fmt.Sprintf("ε = %.5g (exact)", l.Lower)
	}
	return fmt.Sprintf("ε ≥ %.5g (certified), ε ≤ %.5g", l.Lower, l.Upper)
}

// Summary is the excitation of a whole record.
type Summary struct {
	Level
	Window int     // ΔT
	Worst  int     // the first row, from 0, of the window that gives Upper
	MaxN   float64 // the largest N = 1 + ‖φ‖²
	// Unexcited is, where ε = 0, an orthonormal basis of the directions that the
	// worst window misses. The function Unexcited gives those that all rows miss.
	Unexcited [][]float64
}

// Normalised returns Lower/max √N, the theorems' ε₁ and ε₂.
func (s Summary) Normalised() float64 { return s.Lower / math.Sqrt(s.MaxN) }

// Option adjusts [Record], [Windows] and [BestWindow].
type Option func(*search)

// Budget sets how many multiplications may go into enumerating a record's
// windows. The default is 2·10⁹, a few seconds; 0 gives bounds only.
func Budget(operations float64) Option { return func(s *search) { s.budget = operations } }

// search is a record under examination.
type search struct {
	phi       *mat.Dense
	window, n int
	maxN      float64
	budget    float64
}

func newSearch(phi mat.Matrix, window int, options []Option) (*search, error) {
	dense, maxN, err := regressors.Check(phi, window)
	if err != nil {
		return nil, err
	}
	s := &search{phi: dense, window: window, n: dense.RawMatrix().Cols, maxN: maxN, budget: 2e9}
	for _, apply := range options {
		apply(s)
	}
	return s, nil
}

func (s *search) rows(start int) *mat.Dense {
	return s.phi.Slice(start, start+s.window, 0, s.n).(*mat.Dense)
}

// level examines one window, exactly if the budget allows.
func (s *search) level(start int, lower float64) Level {
	rows := s.rows(start)
	sigmaMin, weakest, null := spectrum(rows)
	if null != nil {
		return Level{Exact: true, Direction: null[0]}
	}
	if cost := enumerationCost(s.window, s.n); cost <= s.budget {
		s.budget -= cost
		w := enumerate(rows, weakest)
		epsilon := Along(rows, w)
		return Level{Lower: epsilon, Upper: epsilon, Exact: true, Direction: oriented(w)}
	}
	w := descend(rows, weakest)
	upper := Along(rows, w)
	return Level{Lower: min(upper, max(lower, sigmaMin/float64(s.window))), Upper: upper, Direction: oriented(w)}
}

// Windows returns the level of every window, by its first row.
func Windows(phi mat.Matrix, window int, options ...Option) ([]Level, error) {
	s, err := newSearch(phi, window, options)
	if err != nil {
		return nil, err
	}
	var levels []Level
	for start, lower := range s.lowerBounds() {
		levels = append(levels, s.level(start, lower))
	}
	return levels, nil
}

// Record returns the level of the record: the least over all its windows. Beyond
// the budget, its time is linear in the number of rows.
func Record(phi mat.Matrix, window int, options ...Option) (Summary, error) {
	s, err := newSearch(phi, window, options)
	if err != nil {
		return Summary{}, err
	}
	type candidate struct {
		start int
		lower float64
	}
	var candidates []candidate
	result := Summary{Level: Level{Lower: math.Inf(1), Upper: math.Inf(1)}, Window: window, MaxN: s.maxN}
	for start, lower := range s.lowerBounds() {
		if lower == 0 { // too weak for the eigenvalues to tell
			sigmaMin, _, null := spectrum(s.rows(start))
			if null != nil {
				result.Level, result.Worst, result.Unexcited = Level{Exact: true, Direction: null[0]}, start, null
				return result, nil
			}
			lower = sigmaMin / float64(window)
		}
		candidates = append(candidates, candidate{start, lower})
	}

	// Examine the most suspect windows first, until the rest cannot be worse.
	const inexactTries = 8
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.lower, b.lower) })
	inexact := 0
	for _, c := range candidates {
		if c.lower >= result.Upper || inexact == inexactTries {
			result.Lower = min(result.Lower, c.lower)
			break
		}
		level := s.level(c.start, c.lower)
		if !level.Exact {
			inexact++
		}
		result.Lower = min(result.Lower, level.Lower)
		if level.Upper < result.Upper {
			result.Upper, result.Direction, result.Worst = level.Upper, level.Direction, c.start
		}
	}
	result.Exact = result.Lower == result.Upper
	return result, nil
}

// BestWindow returns the summary for the window length, from 1 to longest, whose
// score is highest; ties go to the shorter. proof.BestWindow scores by the
// theorem's rate. The budget applies to each length.
func BestWindow(phi mat.Matrix, longest int, score func(Summary) float64, options ...Option) (Summary, error) {
	best, err := Record(phi, min(1, longest), options...)
	rows, _ := phi.Dims()
	for window := 2; err == nil && window <= min(longest, rows); window++ {
		var s Summary
		if s, err = Record(phi, window, options...); err == nil && score(s) > score(best) {
			best = s
		}
	}
	return best, err
}
