package narx

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// poorNRMSE is the score above which a prediction is hardly better than the mean.
	poorNRMSE = 0.85
	// clearlyBetter is the share of a model's error below which a rival is worth advising.
	clearlyBetter = 0.7
)

// checkInputs warns of each input that does not vary, and reports whether all do.
func (c *checker) checkInputs() bool {
	allVary := true
	lag := max(c.model.Lag(), 1)
	vars := varsOf(c.model.Equations)
	for input, name := range c.model.Inputs {
		// A change before the first row, or too late to act, shows in too few of the terms.
		var lags []int
		for _, v := range vars {
			if v.Input && v.Channel == input && !slices.Contains(lags, v.Lag) {
				lags = append(lags, v.Lag)
			}
		}
		if len(lags) == 0 && c.fit == nil && c.search == nil {
			continue // the model's author has left it out
		}
		isConstantAt := func(shift int) bool { return c.isConstant(input, lag, shift) }
		if isConstantAt(0) || slices.ContainsFunc(lags, isConstantAt) {
			allVary = false
			c.warn("%s does not vary on the rows used, which start at sample %d, so its gain is "+
				"arbitrary; begin the record at rest, well before the first step, or use an input "+
				"that keeps moving", name, lag)
		}
	}
	return allVary
}

// isConstant reports whether u[k−shift] of an input is the same at every k from first on.
func (c *checker) isConstant(input, first, shift int) bool {
	level := math.NaN()
	for _, d := range c.experiments {
		for k := first; k < d.Len(); k++ {
			x := d.U[input][k-shift]
			if math.IsNaN(level) {
				level = x
			}
			if x != level && !math.IsNaN(x) {
				return false
			}
		}
	}
	return true
}

// checkStability warns of an unstable model, given any error of its free run, and reports
// whether it is stable.
func (c *checker) checkStability(divergence error) bool {
	declined := c.fit != nil && c.fit.declined
	radius, unstable := c.model.unstablePole(longest(c.experiments))
	var finding string
	switch {
	case unstable:
		finding = fmt.Sprintf("the model is unstable, with a pole of modulus %.6g", radius)
	case divergence != nil:
		finding = fmt.Sprintf("the model is unstable: on this data %v", divergence)
	case declined:
		c.warn("the one-step estimate is kept, because it is exact and refinement would spoil " +
			"it; the plant may be unstable or chaotic")
		return false
	default:
		return true
	}
	advice := c.freeRunAdvice()
	if declined {
		finding += ". The one-step estimate is kept, because refinement finds only a model " +
			"that predicts worse"
	}
	c.warn("%s. The plant may be unstable too, and measured under feedback: then judge the "+
		"model by its one-step score. If the plant is stable, try %s", finding, advice)
	return false
}

// unstablePole returns the largest modulus of a linear model's poles, and whether that is
// clearly above 1. An integrator's pole is estimated a little to either side of 1, so a pole
// counts only if it grows by 1% a sample, or a hundredfold over so many
// samples.
func (m *Model) unstablePole(samples int) (radius float64, unstable bool) {
	poles, err := m.Poles()
	if err != nil || len(poles) == 0 {
		return 0, false
	}
	radius = cmplx.Abs(poles[0])
	return radius, radius > min(1.01, math.Pow(100, 1/float64(samples)))
}

// checkRows warns of rows that are left out, or that are too few or too alike for the terms.
func (c *checker) checkRows(p *prediction, oneStepFit *linearisation) {
	rows := len(p.residuals)
	terms := p.parameterCount()
	rank := terms
	if oneStepFit != nil {
		rank = oneStepFit.spectrum.Rank
	}
	dropped := p.dropped
	candidates := 0
	if c.fit != nil {
		estimate := c.fit.Estimates[p.output]
		rank = estimate.Rank
		rows = estimate.Rows
		dropped = estimate.Dropped
		candidates = estimate.candidates
	}
	dropped -= countEmptyRows(c.experiments, p.lag)
	if dropped == 1 {
		c.warn("%s: 1 row touches a gap and is left out", p.name)
	} else if dropped > 1 {
		c.warn("%s: %d rows touch a gap and are left out", p.name, dropped)
	}
	switch {
	case candidates > rows:
		c.warn("%s: there are more candidates than rows, %d against %d, so some terms fit by "+
			"chance; record more, or lower the orders or the degree", p.name, candidates, rows)
	case rows <= terms || (rows < 2*terms && !p.isExact()):
		c.warn("%s: %d rows are too few for %d terms, which can fit the noise as well; "+
			"record more, or lower the orders or the degree", p.name, rows, terms)
	}
	if rank < terms {
		c.warn("%s: only %d of the %d terms are independent on this data, so their parameters "+
			"are not unique; lower the orders or the degree, select terms (--select bic), or "+
			"use a richer input", p.name, rank, terms)
	}
}

// countEmptyRows counts the samples, from first on, that lack every channel.
// They stand for a pause in the record, and are no rows of it.
func countEmptyRows(experiments []Data, first int) int {
	count := 0
	for _, d := range experiments {
		channels := channelsOf(d)
		for k := first; k < d.Len(); k++ {
			isMeasured := func(channel []float64) bool { return !math.IsNaN(channel[k]) }
			if !slices.ContainsFunc(channels, isMeasured) {
				count++
			}
		}
	}
	return count
}

// checkDetermined warns of a linear model's input term that is independent of the others by
// little more than rounding. If another input moved it apart from them, its standard error
// alone would move the output by several times as much as the output varies. Outputs that
// move together are no fault, since the plant keeps them so.
func (c *checker) checkDetermined(p *prediction, oneStepFit *linearisation) {
	const margin = 3
	terms := len(p.terms)
	if oneStepFit == nil || oneStepFit.spectrum.Rank < p.parameterCount() ||
		!p.hasRowsToSpare() ||
		p.isExact() || !c.model.isLinear() {
		return
	}
	means := make([]float64, terms)
	squares := make([]float64, terms) // about the means, by Welford's method
	count := 0.0
	err := p.each(func(phi []float64, _ float64) error {
		count++
		for i, x := range phi {
			change := x - means[i]
			means[i] += change / count
			squares[i] += change * (x - means[i])
		}
		return nil
	})
	if err != nil {
		return
	}
	effects := oneStepFit.whiteErrors()[:terms]
	isInput := func(v Var) bool { return v.Input }
	for i := range effects {
		effects[i] *= math.Sqrt(squares[i] / count)
		if !slices.ContainsFunc(varsOf([]Equation{{Terms: p.terms[i : i+1]}}), isInput) {
			effects[i] = 0
		}
	}
	if worst := floats.MaxIdx(effects); effects[worst] > margin*deviation(p.measured) {
		c.warn("%s: this data hardly tells %s from the other terms, so the model may fail on "+
			"another input; lower the orders, select terms (--select bic), or use a richer "+
			"input that does not come from feedback alone",
			p.name, c.model.TermNames(p.output)[worst])
	}
}

// checkTuner warns if a tuner ended far from least squares, and reports whether it did.
func (c *checker) checkTuner(p *prediction) bool {
	const farRatio = 1.2
	if c.fit == nil {
		return false
	}
	e := c.fit.Estimates[p.output]
	if e.rmse <= farRatio*e.leastRMSE+p.negligible() {
		return false
	}
	advice := "use least squares (--tuner ls)"
	if !e.Shuffled {
		advice = "unless it is meant to track a changing plant, use the default tuner and " +
			"schedule (no --passes, --raw or --forgetting) or least squares (--tuner ls)"
	}
	c.warn("%s: the tuner ended far from least squares, with a one-step RMSE of %.3g against "+
		"%.3g; %s", p.name, e.rmse, e.leastRMSE, advice)
	return true
}

// checkExplained warns of a model that is hardly better than the mean. A time series is
// judged one step ahead, since without an input even a right model's free run fades.
func (c *checker) checkExplained(p *prediction, o OutputQuality) {
	if deviation(p.measured) == 0 {
		c.warn("%s does not vary on the rows used, so there is nothing to explain; check the "+
			"column and the rows", p.name)
		return
	}
	const nonlinear = "more lags (--na) or products of them (--degree 2), by least squares " +
		"(--tuner ls)"
	if len(c.model.Inputs) == 0 {
		if o.OneStep.NRMSE > poorNRMSE {
			c.warn("%s: the model explains next to nothing, with a one-step fit of %d%%; "+
				"try %s", p.name, int(math.Round(o.OneStep.Fit)), nonlinear)
		}
		return
	}
	run := "a free run"
	searchedFreely := c.search != nil && c.search.Horizon == 0 && len(c.model.Outputs) == 1
	if searchedFreely && c.search.Chosen.NRMSE > o.FreeRun.NRMSE {
		// The best of many candidates may fit its own rows by chance.
		run = "free runs on held-out rows"
		o.FreeRun.NRMSE = c.search.Chosen.NRMSE
		o.FreeRun.Fit = 100 * (1 - c.search.Chosen.NRMSE)
	}
	poor := o.FreeRun.NRMSE > poorNRMSE // false for NaN
	if !poor {
		return
	}
	advice := "check the columns, or try " + nonlinear
	better, found := c.betterLags(p.output, o.FreeRun)
	switch {
	case found:
		advice = better
	case p.seesInputThroughNoise(c.model):
		return // the noise is strong, and the model says so
	case o.OneStep.NRMSE < poorNRMSE/2:
		advice = fmt.Sprintf("it serves only for short predictions (one step: %.0f%%), as with "+
			"a plant that integrates, or is disturbed; for a free run, try %s",
			o.OneStep.Fit, c.freeRunAdvice())
	}
	c.warn("%s: the model explains next to nothing in %s, with a fit of %d%%; %s",
		p.name, run, int(math.Round(o.FreeRun.Fit)), advice)
}

// freeRunAdvice names the ways to a better free run that have not been tried.
func (c *checker) freeRunAdvice() string {
	switch {
	case c.search != nil:
		return "terms of your own, or a further input"
	case c.fit != nil && c.fit.triedRefining:
		return "fewer terms (--select bic) or the automatic search (--auto)"
	}
	return "refinement (--refine), fewer terms (--select bic) or the automatic search (--auto)"
}
