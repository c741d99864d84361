package narx

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
)

// Quality says how good a model is on some data. It comes from [FitResult.Check],
// [AutoResult.Check] or [Model.Check].
type Quality struct {
	Outputs []OutputQuality
	// Warnings say what to know before trusting the model, and what to do about it. Their
	// advice names the flags of "hotune fit" in parentheses.
	Warnings []string

	model *Model
}

// OutputQuality is the part of a [Quality] that concerns one equation.
type OutputQuality struct {
	// OneStep and FreeRun score the two ways to run the model. A free run starts afresh
	// after every gap. Its RMSE is +Inf if it diverges, and NaN if no stretch between gaps
	// is longer than the model's lag.
	OneStep, FreeRun Score
	// StandardErrors has an element for each parameter, with those of a noise model last:
	// θ ± 1.96 times it is a 95% interval. It is NaN where no figure can be trusted.
	StandardErrors []float64
	// Note says what the standard errors assume, and why any are withheld.
	Note string
}

// Check scores the model on the data that it was fitted to, gives its standard errors, and
// warns of an input that does not vary, wild samples, dependent terms, too few rows,
// instability, and a model that explains little. Rows that touch a gap are left out.
//
// Check takes the terms to have been chosen before the data was seen. [FitResult.Check]
// and [AutoResult.Check] know how they were chosen, and so can say more. On other data the
// scores are an independent test, but the standard errors do not apply. A model of more
// than 400 terms gets none, and is not examined for dependent terms.
//
// Check fails if the model is not valid, and where [Regressors] does, gaps apart. The data
// must have the model's channels, in the model's order.
func (m *Model) Check(experiments ...Data) (*Quality, error) {
	c := checker{model: m, experiments: experiments}
	return c.check()
}

// Check is [Model.Check] on the experiments that were given to [Fit]. It also warns of a
// tuner that ended far from least squares, of more candidates than rows, of a noise model
// that did not settle, and of a refinement that was declined.
func (r *FitResult) Check(experiments ...Data) (*Quality, error) {
	if r == nil || r.Model == nil || len(r.Estimates) != len(r.Model.Equations) {
		return nil, errors.New("the result was not made by Fit")
	}
	c := checker{model: r.Model, experiments: experiments, fit: r}
	return c.check()
}

// Check is [Model.Check] on the experiments that were given to [Auto]. It also warns of a
// lag at the edge of the search, and of a plant that may be unstable.
func (r *AutoResult) Check(experiments ...Data) (*Quality, error) {
	if r == nil || r.Model == nil || len(r.edges) != len(r.Model.Equations) {
		return nil, errors.New("the result was not made by Auto")
	}
	c := checker{model: r.Model, experiments: experiments, search: r}
	return c.check()
}

// String gives each output's scores, and its parameters with their standard errors. It
// leaves out the warnings.
func (q *Quality) String() string {
	if q == nil || q.model == nil {
		return "not made by Check"
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for output, o := range q.Outputs {
		name := q.model.Outputs[output]
		fmt.Fprintf(table, "%s, one step: %v\n", name, o.OneStep)
		fmt.Fprintf(table, "%s, free run: %v\n", name, o.FreeRun)
		if slices.ContainsFunc(o.StandardErrors, finite) {
			fmt.Fprintln(table, "  term\tθ\tstandard error")
			parameters := q.model.Equations[output].parameters()
			for i, term := range q.model.TermNames(output) {
				standardError := "withheld"
				if finite(o.StandardErrors[i]) {
					standardError = fmt.Sprintf("%.2g", o.StandardErrors[i])
				}
				fmt.Fprintf(table, "  %s\t% .6g\t%s\n", term, parameters[i], standardError)
			}
		}
		fmt.Fprintln(table, o.Note)
	}
	_ = table.Flush() // a strings.Builder cannot fail
	return strings.TrimSuffix(text.String(), "\n")
}

// checker is one run of a Check method.
type checker struct {
	model       *Model
	experiments []Data
	fit         *FitResult  // nil unless Fit made the model
	search      *AutoResult // nil unless Auto did
	warnings    []string
}

func (c *checker) warn(format string, args ...any) {
	warning := fmt.Sprintf(format, args...)
	if !slices.Contains(c.warnings, warning) { // several outputs may find one fault
		c.warnings = append(c.warnings, warning)
	}
}

func (c *checker) check() (*Quality, error) {
	m := c.model
	if _, err := m.checkedSimulator(c.experiments, true); err != nil {
		return nil, err
	}

	freeRuns, divergence := m.freeRunScores(Segments(c.experiments...))
	inputsVary := c.checkInputs()
	stable := c.checkStability(divergence)
	quality := &Quality{model: m}
	for output, name := range m.Outputs {
		p, err := m.oneStep(output, c.experiments)
		if err != nil {
			return nil, fmt.Errorf("checking %s: %w", name, err)
		}
		o := OutputQuality{OneStep: p.score(), FreeRun: freeRuns[output]}
		var oneStepFit *linearisation
		if p.extended != nil && c.fittedWithNoise() {
			p.extended.noise.settling = c.fit.Estimates[output].settling // the same rows
		}
		if terms := len(m.Equations[output].Terms); terms > 0 && terms <= mostCheckedTerms {
			oneStepFit = p.linearised()
		}
		c.checkRows(p, oneStepFit)
		spoilt := c.checkWild(p, oneStepFit)
		farFromLeastSquares := c.checkTuner(p)
		noiseInDoubt := !spoilt && !farFromLeastSquares && c.checkNoiseModel(p)
		beyondSearch := false
		if inputsVary && !spoilt {
			c.checkDetermined(p, oneStepFit)
		}
		if inputsVary && stable && !spoilt && !farFromLeastSquares { // else the cause is named
			c.checkExplained(p, o)
			beyondSearch = c.checkSearch(p, o)
		}
		o.StandardErrors, o.Note = c.standardErrors(p, oneStepFit)
		if beyondSearch {
			o.StandardErrors, o.Note = withheld(len(o.StandardErrors), errBeyondSearch)
		}
		if noiseInDoubt && c.fittedWithNoise() {
			o.StandardErrors, o.Note = withheld(len(o.StandardErrors), errNoiseInDoubt)
		}
		if spoilt {
			o.StandardErrors, o.Note = withheld(len(o.StandardErrors), errWild)
		}
		quality.Outputs = append(quality.Outputs, o)
	}
	quality.Warnings = c.warnings
	return quality, nil
}
