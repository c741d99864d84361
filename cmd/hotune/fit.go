package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/cmd/hotune/internal/report"
	"github.com/hotune/hotune/narx"
)

type fit struct {
	signalFlags
	structureFlags
	tunerFlags
	printer
	options               narx.FitOptions
	auto                  bool
	limits                narx.AutoOptions
	modelPath, reportPath string
}

func fitCommand() *cobra.Command {
	var f fit
	c := &cobra.Command{
		Use:   "fit FILE… [-u COL,…] -y COL,… -o MODEL.json",
		Short: "Identify a NARX model from measured data",
		Long: "Fit a NARX model with a constant term, by HB on whitened regressors unless told " +
			"otherwise. Several files are separate experiments on one plant." + columnsHelp,
		Example: "  hotune fit tank.csv -u pump -y level --rows 0:800 --auto " +
			"-o tank.json --report tank.html",
		Args: cobra.MinimumNArgs(1),
		RunE: f.run,
	}
	flags := c.Flags()
	flags.StringVarP(&f.modelPath, "output", "o", "", "write the model to this `file`")
	flags.StringVar(&f.reportPath, "report", "", "write an HTML report to this `file`")
	f.signalFlags.register(c, "")
	flags.BoolVar(&f.Gaps, "drop-gaps", false,
		"leave out the regressor rows that touch a missing value")
	flags.BoolVar(&f.auto, "auto", false,
		"choose lags, delay, degree (up to --degree, or 3), terms and estimate by cross-validation")
	flags.IntVar(&f.limits.MaxOrder, "max-order", 0,
		"with --auto, use at most `N` lags of a signal (default: what the data supports, up to 20)")
	flags.IntVar(&f.limits.MaxDelay, "max-delay", 0,
		"with --auto, try no --delay above `D` (default: what the data supports)")
	f.structureFlags.register(c)
	flags.Func("select",
		"keep only the terms that forward regression chooses, by this `criterion`: aic or bic",
		oneOf(&f.options.Select.Criterion, "aic", "bic"))
	flags.IntVar(&f.options.Select.MaxTerms, "max-terms", 0,
		"keep at most this many terms, chosen by forward regression")
	f.tunerFlags.register(c, "hb", "na", "ngd", "rls", leastSquares)
	flags.IntVar(&f.options.Passes, "passes", 0,
		"runs of the tuner through the rows in time order "+
			"(default: enough, shuffled, with the later half averaged)")
	flags.IntVar(&f.options.Averaged, "average", 0, "average θ over this many of the last --passes")
	flags.BoolVar(&f.options.Raw, "raw", false, "do not whiten or shuffle the regressors")
	flags.BoolVar(&f.options.Integrator, "integrator", false,
		"give each output an exact integrator, as the position of a free mass has")
	flags.IntVar(&f.options.Noise, "noise", 0,
		"add a noise model of this many past errors (ARMAX, NARMAX), by extended least squares")
	flags.BoolVar(&f.options.Refine, "refine", false, "finish by minimising the free-run error")
	f.printer.register(c)
	require(c, "output", "target")
	return c
}

func (f *fit) run(c *cobra.Command, paths []string) error {
	terms, err := f.prepare(c)
	if err != nil {
		return usagef("%w", err)
	}
	if err := f.prepareOutputs(paths, f.modelPath, f.reportPath); err != nil {
		return err
	}
	measured, err := f.readExperiments(c, paths)
	if err != nil {
		return err
	}
	account := report.Fit{
		Command:     c.Root().Annotations[commandLineKey],
		Files:       measured.files,
		Experiments: measured.experiments,
		Warnings:    measured.warnings,
	}
	f.Gaps = measured.skipGaps
	if f.auto {
		err = f.search(c, &account)
	} else {
		err = f.estimate(c, terms, &account)
	}
	if err != nil {
		return err
	}
	warn(c, account.Quality.Warnings...)
	account.Warnings = append(account.Warnings, account.Quality.Warnings...)
	if err := saveOutput(c, f.modelPath, account.Model.Save); err != nil {
		return err
	}
	if f.reportPath != "" {
		if err := saveOutput(c, f.reportPath, account.Save); err != nil {
			return err
		}
	}
	return f.printModel(c, account)
}

// prepare checks the flags, and returns the terms unless the search is to find them.
func (f *fit) prepare(c *cobra.Command) ([]narx.Term, error) {
	switch {
	case len(f.outputs) == 0 || f.modelPath == "":
		return nil, errors.New("-y and -o cannot be empty")
	case min(f.options.Passes, f.options.Averaged, f.options.Select.MaxTerms) < 0:
		return nil, errors.New("--passes, --average and --max-terms cannot be negative")
	case f.options.Noise < 0:
		return nil, errors.New("--noise cannot be negative")
	case f.options.Averaged > f.options.Passes:
		return nil, errors.New("--average needs at least as many --passes")
	}
	warnEmpty(c, "report", "time")
	if f.auto {
		return nil, f.prepareSearch(c)
	}
	warnIgnored(c, "given terms, only with --auto", "max-order", "max-delay")
	spec, err := f.spec(c)
	if err != nil {
		return nil, err
	}
	if f.law == leastSquares {
		f.options.LeastSquares = true
		warnIgnored(c, "--tuner ls", "passes", "average", "raw")
	} else {
		f.options.Tuner = spec.New
	}
	return f.terms(c, len(f.inputs), len(f.outputs))
}

// prepareSearch warns of all that --auto decides for itself.
func (f *fit) prepareSearch(c *cobra.Command) error {
	warnIgnored(c, "--auto", "na", "nb", "ylags", "ulags", "terms", "select", "max-terms")
	warnIgnored(c, "--auto", "tuner", "passes", "average", "raw", "refine", "integrator")
	warnIgnored(c, "--auto", gainFlags...)
	if f.degree < 0 {
		return errors.New("--degree must be at least 1")
	}
	if f.degree == 0 {
		warn(c, "--degree 0 has no effect with --auto; --degree 1 keeps the model linear")
	}
	if c.Flags().Changed("degree") {
		f.limits.MaxDegree = f.degree
	}
	if c.Flags().Changed("max-order") && f.limits.MaxOrder < 1 {
		return errors.New("--max-order must be at least 1")
	}
	return f.prepareDelays(c)
}

// prepareDelays passes on what the flags say of the delays.
func (f *fit) prepareDelays(c *cobra.Command) error {
	if min(f.limits.MaxDelay, slices.Min(f.delay)) < 0 {
		return errors.New("--delay and --max-delay cannot be negative")
	}
	switch {
	case len(f.inputs) == 0:
		warnIgnored(c, "no input", "delay", "max-delay")
	case c.Flags().Changed("delay"):
		warnIgnored(c, "--delay", "max-delay")
		if len(f.delay) != 1 && len(f.delay) != len(f.inputs) {
			return fmt.Errorf("--delay has %d values for %d inputs", len(f.delay), len(f.inputs))
		}
		for input := range f.inputs {
			f.limits.Delays = append(f.limits.Delays, valueFor(input, f.delay))
		}
	case c.Flags().Changed("max-delay"):
		f.limits.MaxDelay = min(f.limits.MaxDelay, narx.MaxLag) + 1 // the first lag after it
	}
	return nil
}

// search completes the account with the model that cross-validation chooses.
func (f *fit) search(c *cobra.Command, account *report.Fit) error {
	bar := newProgress(c)
	defer bar.clear()
	options := f.limits
	options.Noise = f.options.Noise
	options.SkipGaps = f.Gaps
	options.Progress = bar.update
	result, err := narx.Auto(options, account.Experiments...)
	if err != nil {
		return err
	}
	account.Model = result.Model
	account.Candidates = result.Candidates
	account.Method = fmt.Sprintf("%s (cross-validated NRMSE %.3g)%s",
		result.Chosen.Method, result.Chosen.NRMSE, f.heldNoiseMethod())
	bar.update("checking", 0, 1)
	account.Quality, err = result.Check(account.Experiments...)
	return err
}

// estimate completes the account with a model in the given terms.
func (f *fit) estimate(c *cobra.Command, terms []narx.Term, account *report.Fit) error {
	bar := newProgress(c)
	defer bar.clear()
	f.options.SkipGaps = f.Gaps
	f.options.Progress = bar.update
	result, err := narx.Fit(terms, f.options, account.Experiments...)
	if err != nil {
		return err
	}
	account.Model = result.Model
	account.Estimates = result.Estimates
	account.Method = f.describeMethod(result)
	bar.update("checking", 0, 1)
	account.Quality, err = result.Check(account.Experiments...)
	return err
}

func (f *fit) describeMethod(result *narx.FitResult) string {
	estimate := result.Estimates[0]
	method := "least squares"
	if !f.options.LeastSquares {
		regressors := "whitened"
		if f.options.Raw {
			regressors = "raw"
		}
		if estimate.Shuffled {
			regressors = "shuffled, whitened"
		}
		method = fmt.Sprintf("%v on %s regressors; passes: %d, of which averaged: %d",
			f.gains, regressors, estimate.Passes, estimate.Averaged)
	}
	if f.options.Integrator {
		method += "; with an exact integrator"
	}
	if f.options.Noise > 0 {
		method += "; with a noise model, by extended least squares and Gauss–Newton steps"
	}
	if result.Refined {
		method += "; then refined on free-run error" + f.heldNoiseMethod()
	} else if f.options.Refine {
		method += "; kept, since refinement did no better" + f.heldNoiseMethod()
	}
	return method
}

// heldNoiseMethod ends the description of a method that finds θ without the noise model.
func (f *fit) heldNoiseMethod() string {
	if f.options.Noise == 0 {
		return ""
	}
	return "; last, the noise model fitted to the residuals with θ held"
}

func (f *fit) printModel(c *cobra.Command, account report.Fit) error {
	var names [][]string
	var thetas [][]float64
	var standardErrors [][]any
	var notes []string
	var oneStep, freeRun []map[string]any
	for output, o := range account.Quality.Outputs {
		names = append(names, account.Model.TermNames(output))
		equation := account.Model.Equations[output]
		thetas = append(thetas, slices.Concat(equation.Theta, equation.Noise))
		var values []any
		for _, x := range o.StandardErrors {
			values = append(values, orNull(x))
		}
		standardErrors = append(standardErrors, values)
		notes = append(notes, o.Note)
		oneStep = append(oneStep, scoreValues(o.OneStep))
		freeRun = append(freeRun, scoreValues(o.FreeRun))
	}
	text := fmt.Sprintf("%v\nEstimate: %s\n\nOn the rows that were fitted:\n%v",
		account.Model, account.Method, account.Quality)
	return f.print(c, text, map[string]any{
		"terms":                perOutput(names),
		"theta":                perOutput(thetas),
		"standard_errors":      perOutput(standardErrors),
		"standard_errors_note": perOutput(notes),
		"one_step":             perOutput(oneStep),
		"free_run":             perOutput(freeRun),
		"method":               account.Method,
		"warnings":             append([]string{}, account.Warnings...), // [] for none, not null
	})
}

func scoreValues(s narx.Score) map[string]any {
	return map[string]any{
		"rmse":  orNull(s.RMSE),
		"nrmse": orNull(s.NRMSE),
		"fit":   orNull(s.Fit),
	}
}
