package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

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
		Short: "Find the gains with the best certified decay on a record",
		Long: "Search for the gains at which V, the squared error, is proved to fall fastest " +
			"over these regressors,\nand compare them with the best gradient descent." +
			columnsHelp,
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
	f.regressorFlags.register(c)
	f.printer.register(c)
	return c
}

func (f *gainDesign) run(c *cobra.Command, args []string) error {
	validPeak := f.options.MaxPeak >= 1 // false for NaN
	if c.Flags().Changed("max-peak") && !validPeak {
		return usagef("--max-peak must be at least 1")
	}
	if f.options.Safe {
		warnIgnored(c, "--safe", "max-peak")
		f.options.MaxPeak = 0
	}
	phi, err := f.readRegressors(c, args[0])
	if err != nil {
		return err
	}
	bar := newProgress(c)
	f.options.Progress = func(done, total int) { bar.update("trying gains", done, total) }
	ctx, stop := interruptible(c)
	defer stop()
	design, err := proof.DesignGains(ctx, f.law, phi, f.options)
	bar.clear()
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted")
	}
	if err != nil {
		return fmt.Errorf("%s: %w", args[0], err)
	}
	const largePeak = 1e8 // of V
	if design.Best.Sensitive || (f.options.MaxPeak == 0 && design.Best.Decay.Peak > largePeak) {
		warn(c, "at these gains an error may grow over 10,000-fold on the way; see --max-peak")
	}
	values := tuningValues(design.Best)
	values["tuner"] = f.law
	values["rows"] = design.Best.Decay.Rows
	values["ngd"] = tuningValues(design.NGD)
	values["speedup"] = orNull(design.Speedup())
	values["momentum_helps"] = design.MomentumHelps()
	return f.print(c, design, values)
}

func tuningValues(tuning proof.Tuning) map[string]any {
	values := map[string]any{
		"rate":      tuning.Decay.Rate,
		"peak":      orNull(tuning.Decay.Peak),
		"noise":     orNull(tuning.Noise),
		"safe":      tuning.Safe(),
		"sensitive": tuning.Sensitive,
	}
	if tuning.Spec.Law == ht.LawNGD {
		values["alpha"] = tuning.Spec.Alpha
	} else {
		values["beta"] = tuning.Spec.Beta
		values["gamma"] = tuning.Spec.Gamma
	}
	return values
}
