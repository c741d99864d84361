package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/record"
	"github.com/hotune/hotune/viz"
)

type tune struct {
	fileFlags
	tunerFlags
	printer
	target, save, resume string
	phi                  []string
}

func tuneCommand() *cobra.Command {
	var t tune
	c := &cobra.Command{
		Use: "tune FILE -y COL --phi COL,…", Short: "Run a bare law once over the rows of a file, in constant memory",
		Long:    "Learn θ in y = φᵀθ from zero, a row at a time, with no whitening and no constant term." + columnsHelp,
		Example: "  hotune tune log.csv -y force --phi position,speed --tuner na",
		Args:    cobra.ExactArgs(1), RunE: t.run,
	}
	c.Flags().StringVarP(&t.target, "target", "y", "", "the output `column`")
	c.Flags().StringSliceVar(&t.phi, "phi", nil, "the regressor `columns`")
	t.tunerFlags.register(c, "ngd", "hb", "na", "rls")
	c.Flags().StringVar(&t.save, "save", "", "write the tuner's final state to this `file`")
	c.Flags().StringVar(&t.resume, "resume", "", "start from the law, gains and state in this `file`")
	t.fileFlags.register(c)
	t.printer.register(c)
	require(c, "target", "phi")
	return c
}

func (t *tune) tuner(c *cobra.Command) (ht.Tuner, error) {
	if len(t.phi) == 0 {
		return nil, usagef("--phi names no column")
	}
	if t.resume != "" {
		warnIgnored(c, "--resume", "tuner", "alpha", "beta", "gamma", "forgetting", "covariance")
		return ht.Load(t.resume)
	}
	spec, err := t.spec(c)
	if err != nil {
		return nil, err
	}
	return spec.New(len(t.phi))
}

func (t *tune) run(c *cobra.Command, args []string) error {
	tuner, err := t.tuner(c)
	if err := cmp.Or(err, checkOutputs(args, t.save)); err != nil {
		return err
	}
	var names []string
	rows := 0
	err = t.open(c, args[0], append(t.phi, t.target), func(r *record.Reader) error {
		bar := newProgress(c)
		defer bar.clear()
		names = r.Names()
		for row, err := range r.All() {
			if err != nil {
				return err
			}
			if _, err := tuner.Step(row[:len(t.phi)], row[len(t.phi)]); err != nil {
				return fmt.Errorf("%s, data row %d: %w", args[0], t.From+rows, err)
			}
			if rows++; rows%(1<<12) == 0 {
				bar.update("rows", rows, -1)
			}
		}
		return nil
	})
	if err == nil && t.save != "" {
		err = ht.Save(t.save, tuner)
	}
	if err != nil {
		return err
	}
	table := viz.NewTable(fmt.Sprintf("After %d rows", rows), "regressor", "θ")
	for i, theta := range tuner.Theta() {
		table.Row(names[i], fmt.Sprintf("%.10g", theta))
	}
	return t.print(c, table, map[string]any{"theta": tuner.Theta(), "rows": rows})
}
