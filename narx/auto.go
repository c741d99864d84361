package narx

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hotune/hotune/internal/parallel"
)

// AutoOptions bounds the search of [Auto].
type AutoOptions struct {
	MaxOrder  int      // most lags of one signal; default 4
	MaxDelay  int      // latest first lag of an input; default 30, and at most a twentieth of the data
	MaxDegree int      // default 3; 1 keeps the model linear
	SkipGaps  bool     // work round NaNs, which by default are an error
	Progress  Progress // may be nil
}

// Candidate is one way to make a model, with its cross-validated score.
type Candidate struct {
	Method string
	Terms  int     // on average over the folds
	NRMSE  float64 // of free runs on held-out blocks; +Inf if one ran away

	recipe  *recipe
	variant int
}

// AutoResult is the model that [Auto] chose, and what it was chosen from.
type AutoResult struct {
	Model      *Model
	Chosen     Candidate
	Candidates []Candidate // best score first
}

// Auto chooses lags, delays, degree, terms and estimate by free-run
// cross-validation on four contiguous blocks of the given data. Among candidates
// within 2% of the best it takes the smallest, and fits that on all the data. It
// never returns a model that runs away on the data, or on its input enlarged by a
// fifth. An output that rests on its highest or lowest value gets [Limits] there,
// if they lower the score. The search is deterministic.
func Auto(options AutoOptions, experiments ...Data) (*AutoResult, error) {
	if err := checkExperiments(experiments, options.SkipGaps); err != nil {
		return nil, err
	}
	if min(options.MaxOrder, options.MaxDelay, options.MaxDegree) < 0 {
		return nil, errors.New("the limits of the search cannot be negative")
	}
	options.MaxOrder, options.MaxDelay, options.MaxDegree = cmp.Or(options.MaxOrder, 4), cmp.Or(options.MaxDelay, 30), cmp.Or(options.MaxDegree, 3)
	segments := Segments(experiments...)
	v, err := newValidator(segments, options.MaxOrder, options.MaxDelay)
	if err != nil {
		return nil, err
	}
	s := &autoSearch{AutoOptions: options, validator: v}
	delays := s.findDelays()
	s.testRails(delays)
	s.searchOneStep(delays)
	s.searchFreeRun()
	return s.finish(segments)
}

type autoSearch struct {
	AutoOptions
	*validator
	candidates []Candidate
}

// try scores every variant of the recipes, and returns them best first.
func (s *autoSearch) try(stage string, recipes []*recipe) []Candidate {
	outcomes := make([][]outcome, len(recipes)*folds)
	count := parallel.Counter(func(done int) { s.Progress.report(stage, done, len(outcomes)) })
	_ = parallel.For(context.Background(), len(outcomes), 0, func(i int) error { // no job fails
		outcomes[i] = s.score(recipes[i/folds], i%folds)
		count()
		return nil
	})
	var candidates []Candidate
	for i, r := range recipes {
		for variant, method := range r.methods {
			var squares float64
			var samples, terms int
			for _, fold := range outcomes[i*folds : (i+1)*folds] {
				squares, samples, terms = squares+fold[variant].squares, samples+fold[variant].samples, terms+fold[variant].terms
			}
			candidates = append(candidates, Candidate{
				Method: fmt.Sprintf("%v; %s", r.lags, method), Terms: (terms + folds/2) / folds,
				NRMSE: math.Sqrt(squares / float64(samples)), recipe: r, variant: variant,
			})
		}
	}
	return ranked(candidates)
}

func ranked(candidates []Candidate) []Candidate {
	slices.SortStableFunc(candidates, func(a, b Candidate) int { return cmp.Compare(a.NRMSE, b.NRMSE) })
	return candidates
}

// aboutAsGood reports whether a score is too near a better one to justify a larger model.
func aboutAsGood(score, better float64) bool { return score <= 1.02*better+1e-9 }

// simplest returns the index of the smallest of the ranked candidates that is
// about as good as the first.
func simplest(candidates []Candidate) (index int) {
	for i, c := range candidates {
		if aboutAsGood(c.NRMSE, candidates[0].NRMSE) && c.Terms < candidates[index].Terms {
			index = i
		}
	}
	return index
}

// findDelays scans each input's first lag in turn with a small model.
func (s *autoSearch) findDelays() []int {
	order := min(2, s.MaxOrder)
	first := slices.Repeat([]int{min(1, s.maxDelay)}, len(s.sample[0].U))
	for input := range first {
		var recipes []*recipe
		for first[input] = range s.maxDelay + 1 {
			recipes = append(recipes, s.probe(lagSet{order, order, slices.Clone(first)}))
		}
		first[input] = s.try("delay", recipes)[0].recipe.lags.first[input]
	}
	return first
}

// testRails gives up the limits unless they help: an output may rest on its lowest
// value only because the input did.
func (s *autoSearch) testRails(delays []int) {
	if cmp.Or(s.rails...) == nil {
		return
	}
	order := min(2, s.MaxOrder)
	probe := []*recipe{s.probe(lagSet{order, order, delays})}
	rails, with := s.rails, s.try("limits", probe)[0].NRMSE
	if s.rails = make([]*Limits, len(rails)); !aboutAsGood(s.try("limits", probe)[0].NRMSE, with) {
		s.rails = rails
	}
}

// searchOneStep tries least squares on a grid of orders around the delays found.
func (s *autoSearch) searchOneStep(delays []int) {
	recipes := []*recipe{s.linear(lagSet{first: delays})} // the mean, which cannot diverge
	seen := map[string]bool{}
	for na := 1; na <= s.MaxOrder; na++ {
		for nb := max(1, na-1); nb <= min(na+1, s.MaxOrder); nb++ {
			for _, shift := range []int{0, -1, 1} {
				lags := lagSet{na, nb, slices.Clone(delays)}
				for i, delay := range delays {
					lags.first[i] = min(max(delay+shift, 0), s.maxDelay)
				}
				if seen[lags.String()] || shift == 1 && nb > 1 {
					continue
				}
				seen[lags.String()] = true
				recipes = append(recipes, s.linear(lags))
				for _, d := range s.dictionaries(lags) {
					recipes = append(recipes, s.oneStep(lags, d))
				}
			}
		}
	}
	s.candidates = s.try("structure", recipes)
}

// searchFreeRun spends the costly estimates, those on simulation error, on the
// most promising lags: the best overall and the best linear ones.
func (s *autoSearch) searchFreeRun() {
	best := s.candidates[simplest(s.candidates)]
	var recipes []*recipe
	if !best.recipe.isLinear { // linear models have been refined already
		recipes = append(recipes, refined(best))
	}
	promising := []lagSet{best.recipe.lags}
	linear := slices.DeleteFunc(slices.Clone(s.candidates), func(c Candidate) bool { return !c.recipe.isLinear })
	for len(promising) < 4 {
		last := promising[len(promising)-1].String()
		if linear = slices.DeleteFunc(linear, func(c Candidate) bool { return c.recipe.lags.String() == last }); len(linear) == 0 {
			break
		}
		promising = append(promising, linear[simplest(linear)].recipe.lags)
	}
	for _, lags := range promising {
		for _, d := range s.dictionaries(lags) {
			recipes = append(recipes, s.grown(lags, d))
		}
	}
	s.candidates = ranked(append(s.candidates, s.try("free-run terms", recipes)...))
}

// finish fits candidates on all the data, in order of merit, until one is stable.
func (s *autoSearch) finish(segments []Data) (*AutoResult, error) {
	fitted := map[*recipe][]*Model{}
	for left := slices.Clone(s.candidates); len(left) > 0; {
		i := simplest(left)
		c := left[i]
		left = slices.Delete(left, i, i+1)
		s.Progress.report("final fit", 0, 1)
		if len(fitted[c.recipe]) <= c.variant {
			fitted[c.recipe] = c.recipe.fit(segments, c.variant+1)
		}
		if c.variant >= len(fitted[c.recipe]) {
			continue
		}
		m := fitted[c.recipe][c.variant]
		if m != nil && !slices.ContainsFunc(segments, func(d Data) bool { return d.Len() > m.Lag() && s.stableRun(m, d) == nil }) {
			return &AutoResult{m, c, s.candidates}, nil
		}
	}
	return nil, errors.New("no candidate could be fitted to the data")
}
