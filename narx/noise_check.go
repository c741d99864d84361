package narx

import (
	"errors"
	"math"
	"slices"

	"github.com/hotune/hotune/narx/internal/movavg"
)

const assumesNoiseModel = "Standard errors assume that the terms and the noise model are " +
	"right, and that the noise is of constant size."

// Why the standard errors of an equation with a noise model are withheld.
var (
	errNoiseInDoubt  = errors.New("the noise model is in doubt")
	errStillColoured = errors.New("the one-step errors are not white even with the noise " +
		"model, so θ may be biased; try more past errors (--noise) or more lags (--na, --nb)")
	errFittedApart = errors.New("the noise is coloured and θ was fitted without the noise " +
		"model, so it is biased; fit the two together (--noise, without --auto)")
)

// hasNoiseModel reports whether past errors play any part in the equation.
func (e Equation) hasNoiseModel() bool {
	return slices.ContainsFunc(e.Noise, func(c float64) bool { return c != 0 })
}

// withoutNoise returns the model without its noise models, sharing the rest.
func (m *Model) withoutNoise() *Model {
	plain := *m
	plain.Equations = slices.Clone(m.Equations)
	for output := range plain.Equations {
		plain.Equations[output].Noise = nil
	}
	return &plain
}

// useNoiseModel replaces the residuals by those that the equation's noise model leaves, as
// [Model.Predict] would on each stretch, and extends the slopes to the noise model.
func (p *prediction) useNoiseModel(e Equation) error {
	stretches := p.stretches()
	extended := *p.regression
	extended.noise = newNoiseFilter(e)
	extended.noise.exact = false
	extended.noise.predictor = movavg.NewPredictor(e.Noise, slices.Max(stretches))
	p.residuals = p.residuals[:0]
	err := extended.each(func(_ []float64, residual float64) error {
		p.residuals = append(p.residuals, residual)
		return nil
	})

	extended.noise = newNoiseFilter(e)
	extended.noise.settling, _ = movavg.SettlingRows(e.Noise, stretches)
	p.extended = &extended
	return err
}

// checkNoiseModel warns of a noise model that cannot be trusted, and reports whether it did.
func (c *checker) checkNoiseModel(p *prediction) bool {
	if p.extended == nil {
		return false
	}
	noise := c.model.Equations[p.output].Noise
	_, longEnough := movavg.SettlingRows(noise, p.stretches())
	switch {
	case movavg.AtBound(noise):
		c.warn("%s: the noise model has a root at the unit circle, and is held just inside it; "+
			"unless the plant integrates and its sensor is noisy, lower --noise or the orders, "+
			"or record more", p.name)
	case !c.fittedWithNoise():
		return false
	case c.fit.Estimates[p.output].unsettled:
		c.warn("%s: extended least squares did not settle, nor did the steps after it, so θ and "+
			"the noise model are in doubt; lower --noise or the orders, or record more", p.name)
	case !longEnough:
		c.warn("%s: the noise model forgets too slowly for stretches of data this short, so "+
			"some bias remains; record longer without a gap, or refine (--refine)", p.name)
	default:
		return false
	}
	return true
}

// seesInputThroughNoise reports whether the equation has a noise model that leaves white
// errors, and a term in an input that is beyond doubt.
func (p *prediction) seesInputThroughNoise(m *Model) bool {
	const margin = 5 // standard errors
	if p.extended == nil || len(p.terms) > mostCheckedTerms {
		return false
	}
	oneStepFit := p.linearised()
	if oneStepFit == nil {
		return false
	}
	standardErrors, err := oneStepFit.errorsInWhiteNoise()
	if err != nil {
		return false
	}
	e := m.Equations[p.output]
	isInput := func(v Var) bool { return v.Input }
	for i, theta := range e.Theta {
		vars := varsOf([]Equation{{Terms: e.Terms[i : i+1]}})
		if slices.ContainsFunc(vars, isInput) && math.Abs(theta) > margin*standardErrors[i] {
			return true
		}
	}
	return false
}

// fittedWithNoise reports whether any noise model is known to have been fitted along with θ.
func (c *checker) fittedWithNoise() bool {
	return c.fit != nil && !c.fit.Refined && !c.fit.declined
}

// errorsWithNoiseModel returns the standard errors of θ and the noise model if they are the
// best fit together, and otherwise those that θ would have alone.
func (c *checker) errorsWithNoiseModel(
	p *prediction, oneStepFit *linearisation,
) (values []float64, note string, err error) {
	if c.fit == nil || !c.fit.Refined {
		values, err = oneStepFit.errorsInWhiteNoise()
		if errors.Is(err, errColoured) {
			return nil, "", errStillColoured
		}
		if err == nil || c.fittedWithNoise() {
			return values, assumesNoiseModel, err
		}
	}
	plain := *c
	plain.model = c.model.withoutNoise()
	p, err = plain.model.oneStep(p.output, c.experiments)
	if err != nil {
		return nil, "", err
	}
	values, note, err = plain.errorsOfEstimate(p, p.linearised())
	if errors.Is(err, errColoured) {
		err = errFittedApart
	}
	return values, note + " The noise model was fitted afterwards, and has none.", err
}
