package narx

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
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
// Candidates that depend linearly on those chosen are passed over.
func Select(candidates []Term, output int, options SelectOptions, experiments ...Data) (*Selection, error) {
	if err := checkExperiments(experiments, false); err != nil {
		return nil, err
	}
	r, err := newRegression(candidates, output, experiments)
	if err != nil {
		return nil, err
	}
	t, err := r.compress()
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

	columns, residual := cloneChannels(t.columns), slices.Clone(t.target)
	total := max(floats.Dot(residual, residual), 1/hugeValue)
	var s Selection
	keep, bestScore := 0, math.Inf(1)
	for len(s.Indices) < most {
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
		s.Indices, s.Ratios = append(s.Indices, best), append(s.Ratios, gain/total)
		rss := max(floats.Dot(residual, residual), dependent*dependent*total)
		if score := rows*math.Log(rss) + penalty*float64(len(s.Indices)); score < bestScore || options.Criterion == "" {
			keep, bestScore = len(s.Indices), score
		}
	}
	if keep == 0 {
		return nil, errNoSignal
	}
	return &Selection{pick(candidates, s.Indices[:keep]), s.Indices[:keep], s.Ratios[:keep]}, nil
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
