package narx

import (
	"context"
	"errors"
	"fmt"
)

// AutoOptions bounds the search of [Auto].
type AutoOptions struct {
	// MaxOrder is the most lags of one signal. The default is 4.
	MaxOrder int
	// MaxDelay is the latest first lag of an input. The default is 30. The search goes
	// no further than a twentieth of the data.
	MaxDelay int
	// MaxDegree is the highest degree of a product. The default is 3, and 1 keeps the
	// model linear.
	MaxDegree int
	// SkipGaps works round NaNs, which by default are an error.
	SkipGaps bool
	// Progress may be nil.
	Progress Progress
}

func (o AutoOptions) check() error {
	if min(o.MaxOrder, o.MaxDelay, o.MaxDegree) < 0 {
		return errors.New("the limits of the search cannot be negative")
	}
	if o.MaxOrder > MaxTerms {
		return fmt.Errorf("%w: the highest order is %d and the limit %d",
			ErrTooLarge, o.MaxOrder, MaxTerms)
	}
	return nil
}

func (o AutoOptions) withDefaults() AutoOptions {
	if o.MaxOrder == 0 {
		o.MaxOrder = 4
	}
	if o.MaxDelay == 0 {
		o.MaxDelay = 30
	}
	if o.MaxDegree == 0 {
		o.MaxDegree = 3
	}
	return o
}

// Candidate is one way to make a model, with its cross-validated score.
type Candidate struct {
	Method string
	Terms  int     // on average over the folds
	NRMSE  float64 // of free runs on held-out blocks; +Inf if one ran away

	recipe  *recipe
	variant int // which of the recipe's methods
}

// AutoResult is the model that [Auto] chose, and what it was chosen from.
type AutoResult struct {
	Model      *Model
	Chosen     Candidate
	Candidates []Candidate // best score first

	edges searchEdges
}

// Auto chooses lags, delays, degree, terms and estimate by free-run
// cross-validation on four contiguous blocks of the given data. Among candidates
// within 2% of the best it takes the smallest, and fits that on all the data. It
// never returns a model that runs away on the data, or on its input enlarged by a
// fifth. An output that rests on its highest or lowest value gets [Limits] there,
// if they lower the score. The search is deterministic.
//
// Auto fails on faulty data, on a negative option or a MaxOrder above [MaxTerms], if no
// stretch of data is long enough for four blocks (at least 40 samples, and more for
// long lags), and if no candidate can be fitted.
func Auto(options AutoOptions, experiments ...Data) (*AutoResult, error) {
	return AutoContext(context.Background(), options, experiments...)
}

// AutoContext is [Auto], but stops with the context's error once that is cancelled.
func AutoContext(
	ctx context.Context, options AutoOptions, experiments ...Data,
) (*AutoResult, error) {
	if err := checkExperiments(experiments, options.SkipGaps); err != nil {
		return nil, err
	}
	if err := options.check(); err != nil {
		return nil, err
	}
	segments := Segments(experiments...)
	s, err := newSearch(ctx, options.withDefaults(), segments)
	if err != nil {
		return nil, err
	}

	// Each stage narrows the choice for the next, which costs more for each candidate.
	delays := s.findDelays()
	s.dropUselessRails(delays)
	candidates := s.tryOneStepFits(delays)
	candidates = append(candidates, s.tryFreeRunFits(candidates)...)
	rank(candidates)
	return s.finish(candidates, segments)
}
