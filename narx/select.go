package narx

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Criterion decides how many terms to keep: the count m that minimises
// n·ln(RSS/n) + penalty·m over n rows.
type Criterion string

// The information criteria.
const (
	AIC Criterion = "aic" // penalty 2
	BIC Criterion = "bic" // penalty ln n
)

// SelectOptions adjusts term selection. The zero value selects nothing away.
type SelectOptions struct {
	Criterion Criterion // default: none, which keeps MaxTerms terms
	MaxTerms  int       // default: no limit
}

// Selection is the result of forward orthogonal regression.
type Selection struct {
	Terms   []Term    // in the order chosen
	Indices []int     // their positions among the candidates
	Ratios  []float64 // each one's error reduction ratio: its share of Σy²
}

// Select chooses terms for one output by forward orthogonal regression (FROLS):
// again and again it takes the candidate that explains most of what is left.
// Candidates that depend linearly on those chosen are passed over. With a criterion,
// an early choice that later ones have made needless is dropped again.
func Select(candidates []Term, output int, options SelectOptions, experiments ...Data) (*Selection, error) {
	if err := checkExperiments(experiments, false); err != nil {
		return nil, err
	}
	r, err := newRegression(candidates, output, experiments)
	if err != nil {
		return nil, err
	}
	t, err := r.compress(nil)
	if err != nil {
		return nil, err
	}
	return t.selectTerms(candidates, options)
}

func (t triangle) selectTerms(candidates []Term, options SelectOptions) (*Selection, error) {
	rows := float64(t.rows)
	penalty, known := map[Criterion]float64{"": 0, AIC: 2, BIC: math.Log(rows)}[options.Criterion]
	if !known {
		return nil, fmt.Errorf("unknown criterion %q: want aic or bic", options.Criterion)
	}
	if options.MaxTerms < 0 {
		return nil, errors.New("the number of terms cannot be negative")
	}
	most := min(len(candidates), max(t.rows/2, 1)) // near a perfect fit any criterion would take all
	if options.MaxTerms > 0 {
		most = min(len(candidates), options.MaxTerms)
	}

	indices, ratios, left := t.forward(most)
	if len(indices) == 0 {
		return nil, errNoSignal
	}
	if options.Criterion != "" {
		scores := make([]float64, len(left))
		for i, rss := range left {
			scores[i] = rows*math.Log(rss) + penalty*float64(i+1)
		}
		best := floats.MinIdx(scores)
		kept := t.backward(indices[:best+1], left[best], math.Expm1(penalty/rows))
		indices, ratios, _ = t.only(kept).forward(len(kept))
		indices = pick(kept, indices)
	}
	return &Selection{pick(candidates, indices), indices, ratios}, nil
}

// backward drops terms that later ones have made needless: those whose removal
// raises the residual sum of squares by less than the given fraction.
func (t triangle) backward(kept []int, rss, fraction float64) []int {
	for len(kept) > 1 {
		s, err := t.only(kept).decompose()
		if err != nil {
			break
		}
		rises, w := s.leastSquares(), s.whitening(s.rank).w
		for j, theta := range rises { // θ² over the diagonal of (ΦᵀΦ)⁻¹ = WᵀW/rows
			rises[j] = math.Pow(theta/mat.Norm(w.ColView(j), 2), 2) * float64(t.rows)
		}
		least := floats.MinIdx(rises)
		if rises[least] >= fraction*rss {
			break
		}
		kept, rss = slices.Delete(kept, least, least+1), rss+rises[least]
	}
	return kept
}

// forward returns the terms in the order chosen, with each one's error reduction
// ratio and the residual sum of squares after it.
func (t triangle) forward(most int) (indices []int, ratios, left []float64) {
	columns, residual := cloneChannels(t.columns), slices.Clone(t.target)
	total := max(floats.Dot(residual, residual), 1/hugeValue)
	for len(indices) < most {
		best, gain := mostUseful(columns, t.columns, residual)
		if best < 0 {
			break
		}
		unit := columns[best]
		columns[best] = nil
		floats.Scale(1/floats.Norm(unit, 2), unit)
		for _, other := range append(columns, residual) {
			if other != nil {
				floats.AddScaled(other, -floats.Dot(other, unit), unit)
			}
		}
		indices, ratios = append(indices, best), append(ratios, gain/total)
		left = append(left, max(floats.Dot(residual, residual), dependent*dependent*total))
	}
	return indices, ratios, left
}

// mostUseful returns the column that removes most from ‖residual‖², or −1. Of
// columns that are equal to rounding, the first wins.
func mostUseful(columns, originals [][]float64, residual []float64) (best int, gain float64) {
	best = -1
	for j, column := range columns {
		norm := floats.Norm(column, 2)
		if norm <= 100*dependent*floats.Norm(originals[j], 2) {
			continue
		}
		if along := floats.Dot(column, residual) / norm; best < 0 || along*along > gain*(1+1e-10) {
			best, gain = j, along*along
		}
	}
	return best, gain
}
