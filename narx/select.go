package narx

import (
	"context"

	"github.com/hotune/hotune/narx/internal/regress"
)

// Criterion decides how many terms to keep: the count m that minimises
// n·ln(RSS/n) + penalty·m over n rows.
type Criterion string

// The information criteria.
const (
	AIC Criterion = "aic" // penalty 2
	BIC Criterion = "bic" // penalty ln n
)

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

// Selection is the result of forward orthogonal regression.
type Selection struct {
	Terms   []Term    // in the order chosen
	Indices []int     // their positions among the candidates
	Ratios  []float64 // each one's error reduction ratio: its share of Σy²
}

// Select chooses terms for one output by forward orthogonal regression (FROLS):
// again and again it takes the candidate that explains most of what is left.
// Candidates that depend linearly on those chosen are skipped. With a criterion,
// an early choice that later ones have made needless is dropped again.
//
// Select fails where [Regressors] does, on meaningless options, on sample times that differ
// (see [Data]), and if every candidate is zero throughout.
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
	if err := checkSampleTimes(candidates, 0, experiments); err != nil {
		return nil, err
	}
	selection, err := regress.Select(
		ctx, unwrapTerms(candidates), output, options.unwrap(), unwrapData(experiments)...)
	return wrapSelection(selection), err
}

func (o SelectOptions) unwrap() regress.SelectOptions {
	return regress.SelectOptions{Criterion: regress.Criterion(o.Criterion), MaxTerms: o.MaxTerms}
}

func wrapSelection(s *regress.Selection) *Selection {
	if s == nil {
		return nil
	}
	return &Selection{Terms: convertAll(s.Terms, wrapTerm), Indices: s.Indices, Ratios: s.Ratios}
}

func (s *Selection) unwrap() *regress.Selection {
	if s == nil {
		return nil
	}
	return &regress.Selection{Terms: unwrapTerms(s.Terms), Indices: s.Indices, Ratios: s.Ratios}
}
