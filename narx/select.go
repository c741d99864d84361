package narx

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/narx/internal/linalg"
)

// Criterion decides how many terms to keep: the count m that minimises
// n·ln(RSS/n) + penalty·m over n rows.
type Criterion string

// The information criteria.
const (
	AIC Criterion = "aic" // penalty 2
	BIC Criterion = "bic" // penalty ln n
)

// penalty returns the price of one more term on so many rows.
func (c Criterion) penalty(rows int) float64 {
	if c == BIC {
		return math.Log(float64(rows))
	}
	return 2
}

// SelectOptions adjusts term selection. In [FitOptions], the zero value keeps every
// term.
type SelectOptions struct {
	// Criterion decides how many terms to keep. By default there is none, and
	// MaxTerms are kept.
	Criterion Criterion
	// MaxTerms is the most terms to keep. The default is half the number of rows,
	// since near a perfect fit any criterion would take all.
	MaxTerms int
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
//
// Select fails where [Regressors] does, on meaningless options, and if every
// candidate is zero throughout.
func Select(
	candidates []Term, output int, options SelectOptions, experiments ...Data,
) (*Selection, error) {
	return SelectContext(context.Background(), candidates, output, options, experiments...)
}

// SelectContext is [Select], but stops with the context's error once that is cancelled.
func SelectContext(
	ctx context.Context, candidates []Term, output int, options SelectOptions, experiments ...Data,
) (*Selection, error) {
	if ctx == nil {
		return nil, errNilContext
	}
	if err := checkExperiments(experiments, false); err != nil {
		return nil, err
	}
	if err := options.check(); err != nil {
		return nil, err
	}
	r, err := newRegression(candidates, output, experiments)
	if err != nil {
		return nil, err
	}
	w := watcher{ctx: ctx}
	triangle, err := r.compress(w)
	if err != nil {
		return nil, err
	}
	return selectTerms(triangle, candidates, options, w)
}

// selectTerms chooses among the candidates, whose columns the triangle holds.
func selectTerms(
	t linalg.Triangle, candidates []Term, options SelectOptions, w watcher,
) (*Selection, error) {
	most := options.MaxTerms
	if most == 0 {
		most = max(t.Rows/2, 1)
	}
	var stopped error
	proceed := func(done, total int) bool {
		stopped = w.at("selecting", done, total)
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
		ranking.Indices = pick(kept, ranking.Indices)
	}
	return &Selection{
		Terms:   pick(candidates, ranking.Indices),
		Indices: ranking.Indices,
		Ratios:  ranking.Ratios,
	}, nil
}

// keep returns the columns that are worth their penalty. It cuts the ranking where the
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

// pick returns the elements at the indices.
func pick[T any](all []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = all[index]
	}
	return picked
}

// sorted returns a copy of the indices in rising order.
func sorted(indices []int) []int {
	rising := slices.Clone(indices)
	slices.Sort(rising)
	return rising
}
