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

// search is one run of [Auto]. Each of its stages writes some recipes, which say how to
// make models from data, and has the validator score them.
type search struct {
	maxOrder, maxDelay, maxDegree int

	inputs, outputs int
	rails           []*Limits // what each output is clipped to in every model; nil for none
	validator       *validator
	progress        Progress
	ctx             context.Context // once it is cancelled, every candidate fails at once
}

// newSearch takes data without gaps, and fails if that is too short.
func newSearch(ctx context.Context, options AutoOptions, segments []Data) (*search, error) {
	const samplesPerDelay = 20
	maxDelay := min(options.MaxDelay, longest(segments)/samplesPerDelay)
	v, err := newValidator(segments, maxDelay+options.MaxOrder)
	if err != nil {
		return nil, err
	}
	s := &search{
		maxOrder:  options.MaxOrder,
		maxDelay:  maxDelay,
		maxDegree: options.MaxDegree,
		inputs:    len(segments[0].U),
		outputs:   len(segments[0].Y),
		validator: v,
		progress:  options.Progress,
		ctx:       ctx,
	}
	for output := range s.outputs {
		s.rails = append(s.rails, findRails(outputSamples(segments, output)))
	}
	return s, nil
}

// findDelays returns each input's first lag. It scans one input after another with a
// small model, holding the others at what was found for them, or else at 1.
func (s *search) findDelays() []int {
	delays := make([]int, s.inputs)
	for input := range delays {
		delays[input] = min(1, s.maxDelay)
	}
	for input := range delays {
		var recipes []*recipe
		for delay := 0; delay <= s.maxDelay; delay++ {
			trial := slices.Clone(delays)
			trial[input] = delay
			recipes = append(recipes, s.probeRecipe(trial))
		}
		best := s.try("delay", recipes)[0]
		delays[input] = best.recipe.lags.delays[input]
	}
	return delays
}

// dropUselessRails gives up the rails unless they help: an output may rest on its
// lowest value only because the input did.
func (s *search) dropUselessRails(delays []int) {
	rails := s.rails
	none := make([]*Limits, s.outputs)
	if slices.Equal(rails, none) {
		return
	}
	probe := []*recipe{s.probeRecipe(delays)}
	clipped := s.try("limits", probe)[0]
	s.rails = none
	unclipped := s.try("limits", probe)[0]
	if !aboutAsGood(unclipped, clipped) {
		s.rails = rails
	}
}

// tryOneStepFits scores the cheap estimates, linear models and least squares on each
// dictionary, over a grid of lags. It returns them best first.
func (s *search) tryOneStepFits(delays []int) []Candidate {
	mean := s.linearRecipe(lagSet{delays: delays}) // it cannot diverge, so one candidate is left
	recipes := []*recipe{mean}
	for _, lags := range s.lagGrid(delays) {
		recipes = append(recipes, s.linearRecipe(lags))
		for _, d := range s.dictionaries(lags) {
			recipes = append(recipes, s.oneStepRecipe(lags, d))
		}
	}
	return s.try("structure", recipes)
}

// lagGrid returns the lags worth trying: every output order, with input orders within
// one of it, from the delays found and from one sample earlier. A single input lag is
// also tried one sample later.
func (s *search) lagGrid(delays []int) []lagSet {
	var grid []lagSet
	for na := 1; na <= s.maxOrder; na++ {
		for nb := max(1, na-1); nb <= min(na+1, s.maxOrder); nb++ {
			shifts := []int{0, -1}
			if nb == 1 {
				shifts = append(shifts, 1)
			}
			for _, shift := range shifts {
				lags := lagSet{na: na, nb: nb, delays: s.shifted(delays, shift)}
				if !slices.ContainsFunc(grid, lags.equal) {
					grid = append(grid, lags)
				}
			}
		}
	}
	return grid
}

// shifted returns the delays moved by some samples, but kept within the search's range.
func (s *search) shifted(delays []int, shift int) []int {
	moved := make([]int, len(delays))
	for i, delay := range delays {
		moved[i] = min(max(delay+shift, 0), s.maxDelay)
	}
	return moved
}

// tryFreeRunFits scores the costly estimates, those on simulation error. It refines the
// preferred one of the ranked candidates, and grows models on the most promising lags.
func (s *search) tryFreeRunFits(ranked []Candidate) []Candidate {
	var recipes []*recipe
	best := ranked[preferred(ranked)]
	if !best.recipe.isLinear { // linear models have been refined already
		recipes = append(recipes, s.refinedRecipe(best))
	}
	for _, lags := range promisingLags(ranked) {
		for _, d := range s.dictionaries(lags) {
			recipes = append(recipes, s.grownRecipe(lags, d))
		}
	}
	return s.try("free-run terms", recipes)
}

// promisingLags returns up to four different sets of lags: those of the preferred
// candidate, and then those of the linear candidates in order of preference.
func promisingLags(ranked []Candidate) []lagSet {
	const most = 4
	promising := []lagSet{ranked[preferred(ranked)].recipe.lags}
	for len(promising) < most {
		var others []Candidate
		for _, c := range ranked {
			if c.recipe.isLinear && !slices.ContainsFunc(promising, c.recipe.lags.equal) {
				others = append(others, c)
			}
		}
		if len(others) == 0 {
			break
		}
		next := others[preferred(others)]
		promising = append(promising, next.recipe.lags)
	}
	return promising
}

// finish fits the ranked candidates on all the data, in order of preference, and returns
// the first that is stable on it.
func (s *search) finish(ranked []Candidate, segments []Data) (*AutoResult, error) {
	fitted := map[*recipe][]*Model{} // one fit serves several variants
	untried := slices.Clone(ranked)
	for len(untried) > 0 {
		i := preferred(untried)
		c := untried[i]
		untried = slices.Delete(untried, i, i+1)

		s.progress.report("final fit", 0, 1)
		if len(fitted[c.recipe]) <= c.variant {
			fitted[c.recipe] = c.recipe.fit(segments, c.variant+1)
		}
		if err := s.ctx.Err(); err != nil {
			return nil, err
		}
		m := variantOf(fitted[c.recipe], c.variant)
		if m != nil && s.validator.stableOnAll(m, segments) {
			m.SampleTime = sampleTimeOf(segments)
			return s.result(m, c, ranked), nil
		}
	}
	return nil, errors.New("no candidate could be fitted to the data")
}

// result leaves out the candidates' recipes, which hold functions and the data, so that a
// notebook can store it.
func (s *search) result(m *Model, chosen Candidate, ranked []Candidate) *AutoResult {
	edges := searchEdges{lags: chosen.recipe.lags, maxOrder: s.maxOrder, maxDelay: s.maxDelay}
	chosen.recipe = nil
	for i := range ranked {
		ranked[i].recipe = nil
	}
	return &AutoResult{Model: m, Chosen: chosen, Candidates: ranked, edges: edges}
}

// try scores every variant of the recipes, on all cores, and returns them best first.
func (s *search) try(stage string, recipes []*recipe) []Candidate {
	jobs := len(recipes) * folds
	jobDone := parallel.Counter(func(done int) { s.progress.report(stage, done, jobs) })
	outcomes := make([][folds][]outcome, len(recipes)) // by recipe, fold and variant
	job := func(number int) error {
		i := number / folds
		fold := number % folds
		outcomes[i][fold] = s.validator.score(recipes[i], fold)
		jobDone()
		return nil
	}
	_ = parallel.For(s.ctx, jobs, 0, job) // no job fails, and finish reports a cancellation

	var candidates []Candidate
	for i, r := range recipes {
		for variant, method := range r.methods {
			var total outcome
			for _, fold := range outcomes[i] {
				if fold == nil {
					total.add(failure)
				} else {
					total.add(fold[variant])
				}
			}
			candidates = append(candidates, Candidate{
				Method:  fmt.Sprintf("%v; %s", r.lags, method),
				Terms:   (total.terms + folds/2) / folds, // the rounded mean
				NRMSE:   math.Sqrt(total.squares / float64(total.samples)),
				recipe:  r,
				variant: variant,
			})
		}
	}
	rank(candidates)
	return candidates
}

// rank sorts the candidates by score, best first. Equals keep their order.
func rank(candidates []Candidate) {
	slices.SortStableFunc(candidates, func(a, b Candidate) int {
		return cmp.Compare(a.NRMSE, b.NRMSE)
	})
}

// preferred returns the index of the smallest of the ranked candidates that is about as
// good as the first.
func preferred(ranked []Candidate) int {
	smallest := 0
	for i, c := range ranked {
		if aboutAsGood(c, ranked[0]) && c.Terms < ranked[smallest].Terms {
			smallest = i
		}
	}
	return smallest
}

// aboutAsGood reports whether c scores too nearly as well as a rival for the rival to be
// worth any more complexity.
func aboutAsGood(c, rival Candidate) bool {
	const (
		margin   = 1.02
		rounding = 1e-9 // exact fits differ by this much
	)
	return c.NRMSE <= margin*rival.NRMSE+rounding
}
