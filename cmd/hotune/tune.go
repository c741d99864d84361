package main

import (
	"fmt"
	"slices"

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
		Use:   "tune FILE -y COL --phi COL,…",
		Short: "Run a bare law once over the rows of a file, in constant memory",
		Long: "Learn θ in y = φᵀθ from zero, a row at a time, " +
			"with no whitening and no constant term." + columnsHelp,
		Example: "  hotune tune log.csv -y force --phi position,speed --tuner na",
		Args:    cobra.ExactArgs(1),
		RunE:    t.run,
	}
	flags := c.Flags()
	flags.StringVarP(&t.target, "target", "y", "", "the output `column`")
	flags.StringSliceVar(&t.phi, "phi", nil, "the regressor `columns`")
	t.tunerFlags.register(c, "ngd", "hb", "na", "rls")
	flags.StringVar(&t.save, "save", "", "write the tuner's final state to this `file`")
	flags.StringVar(&t.resume, "resume", "", "start from the law, gains and state in this `file`")
	t.fileFlags.register(c)
	t.printer.register(c)
	require(c, "target", "phi")
	return c
}

func (t *tune) run(c *cobra.Command, args []string) error {
	warnEmpty(c, "save", "resume")
	tuner, err := t.newTuner(c)
	if err != nil {
		return err
	}
	if err := t.prepareOutputs(args, t.save); err != nil {
		return err
	}
	names, rows, err := t.feed(c, tuner, args[0])
	if err != nil {
		return err
	}
	if t.save != "" {
		save := func(path string) error { return ht.Save(path, tuner) }
		if err := saveOutput(c, t.save, save); err != nil {
			return err
		}
	}
	table := viz.NewTable(fmt.Sprintf("After %d rows", rows), "regressor", "θ")
	for i, theta := range tuner.Theta() {
		table.Row(names[i], fmt.Sprintf("%.10g", theta))
	}
	return t.print(c, table, map[string]any{"theta": tuner.Theta(), "rows": rows})
}

func (t *tune) newTuner(c *cobra.Command) (ht.Tuner, error) {
	if len(t.phi) == 0 {
		return nil, usagef("--phi names no column")
	}
	if t.resume != "" {
		warnIgnored(c, "--resume", "tuner")
		warnIgnored(c, "--resume", gainFlags...)
		return ht.Load(t.resume)
	}
	spec, err := t.spec(c)
	if err != nil {
		return nil, err
	}
	return spec.New(len(t.phi))
}

// feed steps the tuner through a file. It returns the columns' names and the rows used.
func (t *tune) feed(c *cobra.Command, tuner ht.Tuner, path string) ([]string, int, error) {
	const rowsPerUpdate = 4096 // reading the clock costs more than a step
	var names []string
	rows := 0
	n := len(t.phi)
	columns := append(slices.Clone(t.phi), t.target)
	err := t.open(c, path, columns, func(r *record.Reader) error {
		bar := newProgress(c)
		defer bar.clear()
		names = r.Names()
		for row, err := range r.All() {
			if err != nil {
				return err
			}
			if _, err := tuner.Step(row[:n], row[n]); err != nil {
				return fmt.Errorf("%s, data row %d: %w", path, t.From+rows, err)
			}
			rows++
			if rows%rowsPerUpdate == 0 {
				bar.update("rows", rows, unknownTotal)
			}
		}
		return nil
	})
	return names, rows, err
}
