package main

import (
	"context"
	"errors"
	"fmt"
	"maps"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/ht/proof"
)

type gainDesign struct {
	regressorFlags
	printer
	law     ht.Law
	options proof.DesignOptions
}

func gainsCommand() *cobra.Command {
	f := gainDesign{law: ht.LawHB}
	c := &cobra.Command{
		Use:   "gains FILE --phi COL,…",
		Short: "Find the gains that learn fastest on a record, or track best",
		Long: "Search for the gains at which V, the squared error, is proved to fall fastest " +
			"over these regressors,\nor with --drift those with the least tracking error. " +
			"Compare them with simpler laws,\nand try them on changed regressors." + columnsHelp,
		Example: "  hotune gains log.csv --phi 1,2,3 --tuner na --max-peak 100",
		Args:    cobra.ExactArgs(1),
		RunE:    f.run,
	}
	flags := c.Flags()
	flags.Func("tuner", "the `law`: hb, na, ngd (default hb)",
		oneOf(&f.law, ht.LawHB, ht.LawNA, ht.LawNGD))
	flags.BoolVar(&f.options.Safe, "safe", false,
		"keep to gains at which no regressor can make V rise")
	flags.Float64Var(&f.options.MaxPeak, "max-peak", 0,
		"let V reach at most this `factor` times its start (default: no cap)")
	flags.BoolVar(&f.options.Stable, "stable", false,
		"keep to gains at which no regressors can make the tuner diverge")
	flags.Float64Var(&f.options.Drift, "drift", 0, "seek the least RMS error of θ if "+driftHelp)
	f.regressorFlags.register(c)
	f.printer.register(c)
	return c
}

func (f *gainDesign) run(c *cobra.Command, args []string) error {
	validPeak := f.options.MaxPeak >= 1 // false for NaN
	if c.Flags().Changed("max-peak") && !validPeak {
		return usagef("--max-peak must be at least 1")
	}
	if c.Flags().Changed("drift") && (f.options.Drift == 0 || !isLevel(f.options.Drift)) {
		return usagef("--drift must be a finite number above 0; without drift, leave it out")
	}
	if f.options.Safe {
		warnIgnored(c, "--safe", "max-peak", "stable")
		f.options.MaxPeak = 0
	}
	phi, err := f.readRegressors(c, args[0])
	if err != nil {
		return err
	}
	design, assessment, err := f.design(c, phi)
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted")
	}
	if errors.Is(err, ht.ErrGain) {
		return usagef("%v", err)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", args[0], err)
	}
	const largePeak = 1e8 // of V
	if design.Best.Sensitive || (f.options.MaxPeak == 0 && design.Best.Decay.Peak > largePeak) {
		warn(c, "at these gains an error may grow over 10,000-fold on the way; see --max-peak")
	}
	return f.print(c, fmt.Sprintf("%v\n%v", design, assessment), f.values(design, assessment))
}

// design finds the gains and assesses them, showing its progress.
func (f *gainDesign) design(
	c *cobra.Command, phi *mat.Dense,
) (*proof.Design, *proof.Assessment, error) {
	ctx, stop := interruptible(c)
	defer stop()
	bar := newProgress(c)
	defer bar.clear()
	f.options.Progress = func(done, total int) { bar.update("trying gains", done, total) }
	design, err := proof.DesignGains(ctx, f.law, phi, f.options)
	if err != nil {
		return nil, nil, err
	}
	f.options.Progress = func(done, total int) { bar.update("trying rivals", done, total) }
	assessment, err := proof.AssessDesign(ctx, design, phi, f.options)
	return design, assessment, err
}

// values returns the JSON of a design and its assessment.
func (f *gainDesign) values(design *proof.Design, assessment *proof.Assessment) map[string]any {
	values := f.designedValues(design.Best)
	values["tuner"] = f.law
	values["rows"] = design.Best.Decay.Rows
	values["ngd"] = f.designedValues(design.NGD)
	values["speedup"] = orNull(design.Speedup())
	values["momentum_helps"] = design.MomentumHelps()
	values["multiplications"] = assessment.Multiplications
	if f.options.Drift > 0 {
		values["kalman"] = f.figures(design.Kalman)
		values["too_short"] = isTooShort(design.Best.Decay)
	}

	rivals := []map[string]any{}
	for _, rival := range assessment.Rivals {
		one := f.figures(rival.Tuning)
		maps.Copy(one, gainValues(rival.Spec))
		one["tuner"] = rival.Spec.Law
		one["whitened"] = rival.Whitened
		one["multiplications"] = rival.Multiplications
		rivals = append(rivals, one)
	}
	values["rivals"] = rivals

	changes := map[string]any{}
	for _, change := range assessment.Changes {
		changes[change.Name] = f.figures(change.Tuning)
	}
	values["changes"] = changes

	values["held_out"] = nil
	if assessment.HeldOut != nil {
		heldOut := f.figures(*assessment.HeldOut)
		maps.Copy(heldOut, gainValues(assessment.HeldOut.Spec))
		values["held_out"] = heldOut
	}
	return values
}

// designedValues returns the gains of NGD, HB or NA with all that is known of them.
func (f *gainDesign) designedValues(tuning proof.Tuning) map[string]any {
	values := f.figures(tuning)
	maps.Copy(values, gainValues(tuning.Spec))
	values["safe"] = tuning.Safe()
	values["stable"] = tuning.Stable()
	values["sensitive"] = tuning.Sensitive
	return values
}

// figures returns how a tuner performs.
func (f *gainDesign) figures(tuning proof.Tuning) map[string]any {
	values := map[string]any{
		"rate":  orNull(tuning.Decay.Rate),
		"peak":  orNull(tuning.Decay.Peak),
		"noise": orNull(tuning.Noise),
	}
	if f.options.Drift > 0 {
		values["tracking"] = orNull(tuning.Tracking)
	}
	return values
}

// gainValues returns the gains that a law has, under the names of their flags.
func gainValues(spec ht.Spec) map[string]any {
	all := map[string]any{
		"alpha":      spec.Alpha,
		"beta":       spec.Beta,
		"gamma":      spec.Gamma,
		"epsilon":    spec.Epsilon,
		"order":      spec.Order,
		"forgetting": spec.Forgetting,
		"covariance": spec.Covariance,
	}
	values := map[string]any{}
	for _, name := range gainFlagsOf[spec.Law] {
		values[name] = all[name]
	}
	return values
}
