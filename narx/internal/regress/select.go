package regress

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/dataset"
	"github.com/hotune/hotune/narx/internal/linalg"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/term"
	"github.com/hotune/hotune/narx/internal/watch"
)

// Criterion decides how many terms to keep: the count m that minimises
// n·ln(RSS/n) + penalty·m over n rows.
type Criterion string

// The information criteria.
const (
	AIC Criterion = "aic" // penalty 2
	BIC Criterion = "bic" // penalty ln n
)

// penalty returns the criterion's penalty for one more term on so many rows.
func (c Criterion) penalty(rows int) float64 {
	if c == BIC {
		return math.Log(float64(rows))
	}
	return 2
}

// SelectOptions adjusts [Select]. narx.SelectOptions documents the fields.
type SelectOptions struct {
	Criterion Criterion
	MaxTerms  int
}

func (o SelectOptions) check() error {
	if o.Criterion != "" && o.Criterion != AIC && o.Criterion != BIC {
		return fmt.Errorf("unknown criterion %q: want aic or bic", o.Criterion)
	}
	if o.MaxTerms < 0 {
		return errors.New("the number of terms cannot be negative")
	}
	return nil
}

// Selection is the result of [Select]. narx.Selection documents the fields.
type Selection struct {
	Terms   []term.Term
	Indices []int
	Ratios  []float64
}

// Select chooses terms for one output by forward orthogonal regression. It stops with the
// context's error once that is cancelled.
func Select(
	ctx context.Context, candidates []term.Term, output int, options SelectOptions,
	experiments ...dataset.Data,
) (*Selection, error) {
	if err := dataset.CheckAll(experiments, false); err != nil {
		return nil, err
	}
	if err := options.check(); err != nil {
		return nil, err
	}
	r, err := NewRegression(candidates, output, experiments)
	if err != nil {
		return nil, err
	}
	w := watch.Watcher{Context: ctx}
	triangle, err := r.Compress(w)
	if err != nil {
		return nil, err
	}
	return SelectTerms(triangle, candidates, options, w)
}

// SelectTerms chooses among the candidates, whose columns the triangle holds.
func SelectTerms(
	t linalg.Triangle, candidates []term.Term, options SelectOptions, w watch.Watcher,
) (*Selection, error) {
	most := options.MaxTerms
	if most == 0 {
		most = max(t.Rows/2, 1)
	}
	var stopped error
	proceed := func(done, total int) bool {
		stopped = w.At("selecting", done, total)
		return stopped == nil
	}
	ranking := t.Forward(most, proceed)
	if stopped != nil {
		return nil, stopped
	}
	if len(ranking.Indices) == 0 {
		return nil, linalg.ErrNoSignal
	}
	if options.Criterion != "" {
		// The terms that are left are ranked afresh, for ratios that hold among them.
		kept := options.Criterion.keep(t, ranking, proceed)
		ranking = t.Only(kept).Forward(len(kept), proceed)
		if stopped != nil {
			return nil, stopped
		}
		ranking.Indices = series.Pick(kept, ranking.Indices)
	}
	return &Selection{
		Terms:   series.Pick(candidates, ranking.Indices),
		Indices: ranking.Indices,
		Ratios:  ranking.Ratios,
	}, nil
}

// keep returns the columns that minimise the criterion. It cuts the ranking where the
// criterion is least, and then drops any column whose loss lowers it further.
func (c Criterion) keep(t linalg.Triangle, ranking linalg.Ranking, proceed linalg.Proceed) []int {
	rows := float64(t.Rows)
	penalty := c.penalty(t.Rows)
	scores := make([]float64, len(ranking.RSS))
	for i, rss := range ranking.RSS {
		scores[i] = rows*math.Log(rss) + penalty*float64(i+1)
	}
	last := floats.MinIdx(scores)

	// A rise of the RSS by this fraction costs as much as one term.
	breakEven := math.Expm1(penalty / rows)
	return t.Backward(ranking.Indices[:last+1], ranking.RSS[last], breakEven, proceed)
}

// sorted returns a copy of the indices in rising order.
func sorted(indices []int) []int {
	rising := slices.Clone(indices)
	slices.Sort(rising)
	return rising
}
