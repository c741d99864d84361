package narx

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// mostCheckedTerms bounds the factorisations of a check, which cannot be cancelled.
const mostCheckedTerms = 400

// mostStartSamples bounds the work of [Model.startRows].
const mostStartSamples = 2000

// What standard errors assume.
const (
	assumesWhiteNoise = "Standard errors assume that the terms are right, and that white " +
		"noise of constant size enters the equation."
	assumesOutputNoise = "Standard errors assume that the terms are right, and that steady " +
		"noise adds to the output and is independent of the input, so that there is no feedback."
	assumesNoNoise = "The fit is exact, so the standard errors measure only rounding."
)

// Why they are withheld.
var (
	errNoSlopes = fmt.Errorf("the model has more than %d terms, or none that acts on this data",
		mostCheckedTerms)
	errFewRows = errors.New("too few rows are left over to measure the noise")
	errNotBest = errors.New("θ is not the best fit to these rows, so noise is not its only " +
		"error; fit these terms by least squares (--tuner ls)")
	errColoured = errors.New("the one-step errors are not white, so θ is biased by sensor " +
		"noise, coloured noise or a missing term; try a noise model (--noise 2), refinement " +
		"(--refine) or more lags (--na, --nb)")
	errSlowNoise = errors.New("the errors drift too slowly for this record to measure them, " +
		"as they do when a term is missing")
	errSearched = errors.New("the search has chosen nonlinear terms, which may only imitate " +
		"the plant's; fit the terms that you believe in")
	errBeyondSearch = errors.New("the plant seems to lie beyond the search")
	errIntegrator   = errors.New("the exact integrator ties the parameters together")
	errWild         = errors.New("a few wild samples spoil the fit")
	errClipped      = errors.New("the output is clipped")
	errNoFreeRun    = errors.New("for a refined model they need an input, one output with lags " +
		"up to 2,000, and a free run that does not diverge")
)

// standardErrors returns those of one equation, and the note on them.
func (c *checker) standardErrors(p *prediction, oneStepFit *linearisation) ([]float64, string) {
	equation := c.model.Equations[p.output]
	parameters := equation.parameters()
	values, note, err := c.errorsOfEstimate(p, oneStepFit)
	if err != nil {
		return withheld(len(parameters), err)
	}
	if slices.ContainsFunc(values, math.IsNaN) {
		note += " They are withheld for terms that depend on one another."
	}
	selected := c.search != nil || (c.fit != nil && c.fit.Estimates[p.output].Selection != nil)
	ofTerms := values[:len(equation.Theta)]
	if selected && note != assumesNoNoise && withholdWeak(ofTerms, equation.Theta) {
		note += " They are withheld for terms so weak that chance may have selected them."
	}
	for len(values) < len(parameters) { // a noise model that was not fitted along with θ
		values = append(values, math.NaN())
	}
	return values, note
}

// withheld returns so many standard errors that are NaN, and a note with the reason.
func withheld(count int, reason error) ([]float64, string) {
	values := slices.Repeat([]float64{math.NaN()}, count)
	return values, fmt.Sprintf("Standard errors are withheld: %v.", reason)
}

// withholdWeak replaces by NaN the standard error of each parameter that is within five of
// them of 0, and reports whether there was one. Selection keeps such a term only when noise
// has inflated it, and its interval then misses the truth.
func withholdWeak(standardErrors, theta []float64) bool {
	const margin = 5
	found := false
	for i, standardError := range standardErrors {
		if math.Abs(theta[i]) < margin*standardError {
			standardErrors[i] = math.NaN()
			found = true
		}
	}
	return found
}

// errorsOfEstimate uses the error that θ minimises: one step ahead, or in a free run. If the
// model's origin does not say which, it tries both.
func (c *checker) errorsOfEstimate(
	p *prediction, oneStepFit *linearisation,
) (values []float64, note string, err error) {
	switch {
	case oneStepFit == nil:
		return nil, "", errNoSlopes
	case c.model.Equations[p.output].Limits != nil:
		return nil, "", errClipped
	case c.integrates(p.output):
		return nil, "", errIntegrator
	case oneStepFit.freedom() > 0 && oneStepFit.isExact(p):
		return oneStepFit.widened(oneStepFit.whiteErrors()), assumesNoNoise, nil
	case c.search != nil && !c.model.isLinear():
		return nil, "", errSearched
	case p.extended != nil:
		return c.errorsWithNoiseModel(p, oneStepFit)
	}
	isOutput := func(v Var) bool { return !v.Input }
	if !slices.ContainsFunc(p.vars, isOutput) { // then the two errors are the same
		values, err = oneStepFit.errorsInColouredNoise()
		return values, assumesOutputNoise, err
	}
	if c.fit != nil && c.fit.Refined {
		values, err = c.freeRunErrors()
		return values, assumesOutputNoise, err
	}
	values, err = oneStepFit.errorsInWhiteNoise()
	if err == nil || c.fit != nil {
		return values, assumesWhiteNoise, err
	}
	values, freeRunErr := c.freeRunErrors()
	if freeRunErr == nil || errors.Is(freeRunErr, errSlowNoise) {
		return values, assumesOutputNoise, freeRunErr
	}
	return nil, "", err
}

// integrates reports whether an output was given an exact integrator.
func (c *checker) integrates(output int) bool {
	if c.fit != nil {
		return c.fit.integrates
	}
	return c.search != nil && c.search.edges[output].integrates
}

// freeRunErrors returns the standard errors of a θ that minimises the free-run error.
func (c *checker) freeRunErrors() ([]float64, error) {
	m := c.model
	if len(m.Inputs) == 0 || len(m.Outputs) > 1 || m.outputLag() > mostStartSamples {
		return nil, errNoFreeRun
	}
	segments := longerThan(m.Lag(), Segments(c.experiments...))
	if _, divergence := m.freeRunScores(segments); divergence != nil {
		return nil, errNoFreeRun
	}
	r, err := newRunner(m, segments, shooting{})
	if err != nil {
		return nil, errNoFreeRun
	}
	feed := func(visit func([]float64, float64) error) error {
		var err error
		newSensitivities(r, nil).each(func(row []float64, e float64, _ int) {
			if err == nil {
				err = visit(row, e)
			}
		})
		return err
	}
	l := linearised(feed, len(r.weights))
	if l == nil {
		return nil, errNoFreeRun
	}
	for _, d := range segments {
		rows, err := m.startRows(d)
		if err != nil {
			return nil, errNoFreeRun
		}
		l.startRows = append(l.startRows, rows...)
	}
	return l.errorsInColouredNoise()
}

// startRows returns Jᵀg for each measured output that starts a free run on d, where g is the
// run's slope in that output. A slow plant magnifies the noise of those samples, and
// refinement then bends θ to fit it. The model must have one output, and no limits.
func (m *Model) startRows(d Data) ([][]float64, error) {
	const (
		mostSamples  = 5000 // by then the start is forgotten
		relativeStep = 1e-7
	)
	lag := m.Lag()
	d = d.Slice(0, min(d.Len(), lag+mostSamples))
	r, err := newRunner(m, []Data{d}, shooting{})
	if err != nil {
		return nil, err
	}
	r.cost()
	base := r.simulated[0][0]
	step := relativeStep * r.deviations[0]
	var slopes [][]float64
	for back := 1; back <= m.outputLag(); back++ {
		nudged := d
		nudged.Y = cloneChannels(d.Y)
		nudged.Y[0][lag-back] += step
		simulated, err := m.Simulate(nudged)
		if err != nil {
			return nil, err
		}
		g := simulated[0]
		floats.Sub(g, base)
		floats.Scale(1/step, g)
		slopes = append(slopes, g)
	}
	rows := zeros(len(slopes), len(r.weights))
	k := lag
	newSensitivities(r, nil).each(func(row []float64, _ float64, _ int) {
		for i, g := range slopes {
			floats.AddScaled(rows[i], g[k], row)
		}
		k++
	})
	return rows, nil
}

// outputLag returns the longest lag of an output.
func (m *Model) outputLag() int {
	lag := 0
	for _, v := range varsOf(m.Equations) {
		if !v.Input {
			lag = max(lag, v.Lag)
		}
	}
	return lag
}
