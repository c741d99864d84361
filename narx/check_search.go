package narx

import "fmt"

// mediocreNRMSE is the free-run score above which a search may have missed something.
const mediocreNRMSE = 0.2

// searchEdges is what [Auto] knows of the limits that its choice has met.
type searchEdges struct {
	lags               lagSet // of the chosen candidate
	maxOrder, maxDelay int
	knownDelays        bool // whether the caller gave them
	integrates         bool // whether the model has an exact integrator
}

// checkSearch warns of a plant that lies beyond the search, and reports whether it did. Many
// good models use all the lags that they are offered, so an edge alone is not enough.
func (c *checker) checkSearch(p *prediction, o OutputQuality) bool {
	if c.search == nil || p.isExact() {
		return false
	}
	before := len(c.warnings)
	c.checkDelays(p, o)
	c.checkOrder(p, o)
	c.checkUnstableRival(p, o)
	return len(c.warnings) > before
}

// checkUnstableRival warns if a model that the search had to pass over, because it is
// unstable, predicts clearly better one step ahead.
func (c *checker) checkUnstableRival(p *prediction, o OutputQuality) {
	if len(c.model.Inputs) == 0 || c.search.Horizon > 0 || o.FreeRun.NRMSE < mediocreNRMSE {
		return
	}
	rival := c.linearModel(probeOrder, Lags(1, probeOrder))
	if rival == nil {
		return
	}
	_, unstable := rival.unstablePole(longest(c.experiments))
	predicted, err := rival.oneStep(p.output, c.experiments)
	if err == nil && unstable && predicted.score().RMSE < clearlyBetter*o.OneStep.RMSE {
		c.warn("%s: the search chose a stable model, but an unstable one fits %.0f%% one "+
			"step ahead against %.0f%%; if the plant was measured under feedback, fit that one "+
			"(--tuner ls, without --auto)", p.name, predicted.score().Fit, o.OneStep.Fit)
	}
}

// checkDelays warns of an input whose first lag is the last that was tried, or whose later
// lags reach that one in a model that fits badly.
func (c *checker) checkDelays(p *prediction, o OutputQuality) {
	edges := c.search.edges[p.output]
	for input, first := range edges.lags.delays {
		if edges.knownDelays || edges.lags.na == 0 || first <= 1 {
			continue
		}
		reaches := first+edges.lags.nb > edges.maxDelay
		atEdge := first == edges.maxDelay || (reaches && o.FreeRun.NRMSE > mediocreNRMSE)
		if !atEdge {
			continue
		}
		advice := fmt.Sprintf("the true one may be longer, so offer later lags and select "+
			"among them (--delay %d --nb 40 --select bic --tuner ls)", first-1)
		if better, found := c.betterLags(p.output, o.FreeRun); found {
			advice = better
		}
		c.warn("%s: the delay of %s is at the edge of the search, which ends at lag %d; %s",
			p.name, c.model.Inputs[input], edges.maxDelay, advice)
	}
}

// checkOrder warns if the model has as many lags as the search allows, and a linear model
// with twice as many does clearly better.
func (c *checker) checkOrder(p *prediction, o OutputQuality) {
	edges := c.search.edges[p.output]
	if edges.lags.na == 0 || max(edges.lags.na, edges.lags.nb) < edges.maxOrder {
		return
	}
	order := 2 * edges.maxOrder
	longer := c.linearModel(order, Lags(1, order))
	if longer == nil {
		return
	}
	scores, _ := longer.freeRunScores(Segments(c.experiments...)) // +Inf if it diverges
	rival := scores[p.output]
	own := o.FreeRun
	flags := fmt.Sprintf("--na %d --nb %d", order, order)
	if len(c.model.Inputs) == 0 {
		predicted, err := longer.oneStep(p.output, c.experiments)
		if err != nil {
			return
		}
		rival = predicted.score()
		own = o.OneStep
		flags = fmt.Sprintf("--na %d", order)
	}
	if rival.RMSE < clearlyBetter*own.RMSE {
		c.warn("%s: the order is at the edge of the search, which ends at %d, and a linear "+
			"model of order %d has an RMSE of %.3g against %.3g; try that one (%s --tuner ls)",
			p.name, edges.maxOrder, order, rival.RMSE, own.RMSE, flags)
	}
}
