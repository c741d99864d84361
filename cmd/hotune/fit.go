package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/cmd/hotune/internal/report"
	"github.com/hotune/hotune/internal/provenance"
	"github.com/hotune/hotune/narx"
)

type fit struct {
	signalFlags
	structureFlags
	tunerFlags
	printer
	options               narx.FitOptions
	auto                  bool
	modelPath, reportPath string
}

func fitCommand() *cobra.Command {
	var f fit
	c := &cobra.Command{
		Use: "fit FILE… [-u COL,…] -y COL,… -o MODEL.json", Short: "Identify a NARX model from measured data",
		Long: "Fit a NARX model with a constant term, by HB on whitened regressors unless told otherwise. " +
			"Several files are separate experiments on one plant." + columnsHelp,
		Example: "  hotune fit tank.csv -u pump -y level --rows 0:800 --auto -o tank.json --report tank.html",
		Args:    cobra.MinimumNArgs(1), RunE: f.run,
	}
	flags := c.Flags()
	flags.StringVarP(&f.modelPath, "output", "o", "", "write the model to this `file`")
	flags.StringVar(&f.reportPath, "report", "", "write an HTML report to this `file`")
	f.signalFlags.register(c, "")
	flags.BoolVar(&f.Gaps, "drop-gaps", false, "leave out the regressor rows that touch a missing value")
	flags.BoolVar(&f.auto, "auto", false, "choose lags, delay, degree (up to --degree, or 3), terms and estimate by cross-validation")
	f.structureFlags.register(c)
	flags.Func("select", "keep only the terms that forward regression chooses, by this `criterion`: aic or bic", oneOf((*string)(&f.options.Select.Criterion), "aic", "bic"))
	flags.IntVar(&f.options.Select.MaxTerms, "max-terms", 0, "keep at most this many terms, chosen by forward regression")
	f.tunerFlags.register(c, "hb", "na", "ngd", "rls", leastSquares)
	flags.IntVar(&f.options.Passes, "passes", 0, "runs of the tuner through the data (default: enough, with the later half averaged)")
	flags.IntVar(&f.options.Averaged, "average", 0, "average θ over this many of the last --passes")
	flags.BoolVar(&f.options.Raw, "raw", false, "do not whiten the regressors")
	flags.BoolVar(&f.options.Refine, "refine", false, "finish by minimising the free-run error")
	f.printer.register(c)
	require(c, "output", "target")
	return c
}

// prepare checks the flags, and returns the terms unless the search is to find them.
func (f *fit) prepare(c *cobra.Command) (terms []narx.Term, err error) {
	if o := f.options; len(f.outputs) == 0 || f.modelPath == "" {
		return nil, errors.New("-y and -o cannot be empty")
	} else if min(o.Passes, o.Averaged, o.Select.MaxTerms) < 0 || o.Averaged > o.Passes {
		return nil, errors.New("--passes, --average and --max-terms cannot be negative, and --average needs at least as many --passes")
	}
	if f.auto {
		warnIgnored(c, "--auto", "na", "nb", "delay", "ylags", "ulags", "terms", "select", "max-terms", "tuner", "passes", "average", "raw", "refine")
		return nil, nil
	}
	spec, err := f.spec(c)
	if f.options.LeastSquares = f.law == leastSquares; f.options.LeastSquares {
		warnIgnored(c, "--tuner ls", "passes", "average", "raw")
	} else {
		f.options.Tuner = spec.New
	}
	if err != nil {
		return nil, err
	}
	return f.terms(c, len(f.inputs), len(f.outputs))
}

func (f *fit) run(c *cobra.Command, paths []string) error {
	terms, err := f.prepare(c)
	if err != nil {
		return usageError{err}
	}
	if err := checkOutputs(paths, f.modelPath, f.reportPath); err != nil {
		return err
	}
	account := report.Fit{Command: c.Root().Annotations[commandLineKey]}
	var readerWarnings []string
	for _, path := range paths {
		d, table, err := f.readData(c, path)
		if err != nil {
			return err
		}
		for i := range d.Y {
			if slices.Contains(d.Inputs, d.Outputs[i]) {
				return usagef("the column %q is both an input and an output", d.Outputs[i])
			}
		}
		account.Experiments, readerWarnings = append(account.Experiments, d), append(readerWarnings, table.Warnings...)
		account.Files = append(account.Files, provenance.Entry{File: filepath.Base(path), SHA256: table.SHA256})
	}
	if err := f.estimate(c, terms, &account); err != nil {
		return err
	}
	account.Warnings = account.Concerns()
	warn(c, account.Warnings...)
	if err := account.Model.Save(f.modelPath); err != nil {
		return err
	}
	if account.Warnings = append(readerWarnings, account.Warnings...); f.reportPath != "" {
		if err := account.Save(f.reportPath); err != nil {
			return err
		}
	}
	var names [][]string
	var thetas [][]float64
	for output, equation := range account.Model.Equations {
		names, thetas = append(names, account.Model.TermNames(output)), append(thetas, equation.Theta)
	}
	return f.print(c, fmt.Sprintf("%v\nEstimate: %s", account.Model, account.Method),
		map[string]any{"terms": perOutput(names), "theta": perOutput(thetas), "method": account.Method})
}

func (f *fit) estimate(c *cobra.Command, terms []narx.Term, account *report.Fit) error {
	bar := newProgress(c)
	defer bar.clear()
	if f.auto {
		options := narx.AutoOptions{SkipGaps: f.Gaps, Progress: bar.update}
		if c.Flags().Changed("degree") {
			options.MaxDegree = f.degree
		}
		result, err := narx.Auto(options, account.Experiments...)
		if err == nil {
			account.Model, account.Candidates = result.Model, result.Candidates
			account.Method = fmt.Sprintf("%s (cross-validated NRMSE %.3g)", result.Chosen.Method, result.Chosen.NRMSE)
		}
		return err
	}
	f.options.SkipGaps, f.options.Progress = f.Gaps, bar.update
	result, err := narx.Fit(terms, f.options, account.Experiments...)
	if err != nil {
		return err
	}
	account.Model, account.Estimates, account.Method = result.Model, result.Estimates, "least squares"
	if e := result.Estimates[0]; !f.options.LeastSquares {
		account.Method = fmt.Sprintf("%v on %s regressors; passes: %d, of which averaged: %d", f.gains, map[bool]string{true: "raw", false: "whitened"}[f.options.Raw], e.Passes, e.Averaged)
	}
	if f.options.Refine {
		account.Method += "; then refined on free-run error"
	}
	return nil
}
