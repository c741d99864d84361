package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/internal/live"
	"github.com/hotune/hotune/internal/order"
	"github.com/hotune/hotune/internal/store"
	"github.com/hotune/hotune/narx/record"
	"github.com/hotune/hotune/viz"
)

type tune struct {
	fileFlags
	tunerFlags
	printer
	target, save, resume string
	phi                  []string
	resumed              ht.Columns // the names stored in the state of --resume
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
	t.tunerFlags.register(c, "ngd", "hb", "na", "rls", "nlms", "ap", "kalman")
	flags.StringVar(&t.save, "save", "",
		"write the tuner's state to this `file`, at the end or on Ctrl-C")
	flags.StringVar(&t.resume, "resume", "", "start from the law, gains and state in this `file`")
	t.fileFlags.register(c)
	t.printer.register(c)
	require(c, "target", "phi")
	return c
}

func (t *tune) run(c *cobra.Command, args []string) error {
	warnEmpty(c, "save", "resume")
	warnOfOwnInput(c, t.phi, t.target)
	if err := checkInputs(args[0], t.resume); err != nil {
		return err
	}
	tuner, err := t.newTuner(c)
	if err != nil {
		return err
	}
	if err := t.prepareOutputs(args, t.save); err != nil {
		return err
	}
	file, err := openInput(c, args[0])
	if err != nil {
		return err
	}
	defer file.Close()
	ctx := c.Context()
	if t.save != "" {
		var stop context.CancelFunc
		ctx, stop = interruptible(c)
		defer stop()
	}
	result, err := t.feed(ctx, c, tuner, file, args[0])
	if ctx.Err() != nil {
		err = live.ErrInterrupted
	}
	if err := t.finish(c, tuner, result, err); err != nil {
		return err
	}
	// The tuner keeps the order of its state, and the result has that of --phi.
	thetas := order.Apply(result.toFlagOrder, tuner.Theta())
	names := order.Apply(result.toFlagOrder, result.columns.Phi)
	table := viz.NewTable(fmt.Sprintf("After %d rows", result.rows), "regressor", "θ")
	for i, theta := range thetas {
		table.Row(names[i], fmt.Sprintf("%.10g", theta))
	}
	return t.print(c, table, map[string]any{"theta": thetas, "rows": result.rows})
}

// finish checks θ and saves the state. If the run ended early, it says how far it came.
func (t *tune) finish(c *cobra.Command, tuner ht.Tuner, result tuneResult, cause error) error {
	interrupted := errors.Is(cause, live.ErrInterrupted)
	failed := cause != nil && !interrupted
	saves := t.save != "" && (!failed || result.rows > 0 && isNewFile(t.save))
	if !failed || saves || errors.Is(cause, ht.ErrOverflow) {
		warn(c, result.residuals.warnings(t.gains, tuner.Theta(), t.From)...)
	}
	if saves {
		save := func(path string) error { return saveState(path, tuner, result.columns) }
		if err := saveOutput(c, t.save, save); err != nil {
			return errors.Join(cause, err)
		}
	}
	rows := countRows(result.rows)
	switch {
	case interrupted:
		return fmt.Errorf("interrupted after %s; the state is saved in %s", rows, t.save)
	case failed && saves:
		return fmt.Errorf("%w; stopped after %s, and the state is saved in %s", cause, rows, t.save)
	case failed && t.save != "" && result.rows > 0:
		return fmt.Errorf("%w; the state after %s is not saved, since a run that fails writes "+
			"only to a new file", cause, rows)
	}
	return cause
}

// isNewFile reports whether writing to a path replaces nothing. A run that fails must keep
// an earlier state, so that the same command can be run again and learn no row twice.
func isNewFile(path string) bool {
	_, err := os.Stat(path)
	return path != standardStream && errors.Is(err, os.ErrNotExist)
}

func (t *tune) newTuner(c *cobra.Command) (ht.Tuner, error) {
	if len(t.phi) == 0 {
		return nil, usagef("--phi names no column")
	}
	if t.resume != "" {
		warnIgnored(c, "--resume", "tuner")
		warnIgnored(c, "--resume", gainFlags...)
		return loadStored(c, t.resume, t.decodeState)
	}
	spec, err := t.spec(c)
	if err != nil {
		return nil, err
	}
	return spec.New(len(t.phi))
}

// saveState writes the tuner's state with the names of its columns.
func saveState(path string, tuner ht.Tuner, columns ht.Columns) error {
	state, err := ht.MarshalWithColumns(tuner, columns)
	if err != nil {
		return err
	}
	return store.Save(path, json.RawMessage(state))
}

// decodeState restores a tuner, and keeps its gains and any names that were stored with it.
func (t *tune) decodeState(data []byte) (ht.Tuner, error) {
	tuner, columns, err := ht.UnmarshalWithColumns(data)
	if err != nil {
		return nil, err
	}
	t.resumed = columns
	// A state has the law and its gains at its top level.
	t.gains = ht.Spec{}
	return tuner, json.Unmarshal(bytes.TrimPrefix(data, []byte(byteOrderMark)), &t.gains)
}

// tuneResult is the outcome of a run through a file.
type tuneResult struct {
	columns     ht.Columns
	toFlagOrder []int // from the tuner's order to that of --phi; nil if they agree
	rows        int
	residuals   *residualCheck
}

// matchColumns compares the file's columns with those of a resumed state. It returns the
// order in which to give the regressors to the tuner, or nil for the order of --phi.
func (t *tune) matchColumns(c *cobra.Command, given ht.Columns) []int {
	if len(t.resumed.Phi) != len(given.Phi) {
		return nil
	}
	match := func(flag string, expected, names []string) []int {
		places, agree := record.MatchNames(expected, names)
		if !agree {
			warn(c, namesWarning(flag, names, t.resume, expected, places))
		}
		return places
	}
	places := match("--phi", t.resumed.Phi, given.Phi)
	match("-y", []string{t.resumed.Target}, []string{given.Target})
	return places
}

// feed steps the tuner through a file.
func (t *tune) feed(
	ctx context.Context, c *cobra.Command, tuner ht.Tuner, file inputFile, path string,
) (tuneResult, error) {
	n := len(t.phi)
	result := tuneResult{columns: t.resumed, residuals: newResidualCheck(n)}
	columns := append(slices.Clone(t.phi), t.target)
	source := live.NewReader(ctx, file)
	err := t.readFrom(c, source, file.name, columns, func(r *record.Reader) error {
		names := r.Names()
		result.columns = ht.Columns{Phi: names[:n], Target: names[n]}
		places := t.matchColumns(c, result.columns)
		result.columns.Phi = order.Apply(places, names[:n])
		result.toFlagOrder = order.Matching(names[:n], result.columns.Phi)
		reordered := make([]float64, n)
		bar := newProgress(c)
		defer bar.clear()
		for row, err := range r.All() {
			if err != nil {
				return err
			}
			phi := row[:n]
			if places != nil {
				for i, place := range places {
					reordered[i] = row[place]
				}
				phi = reordered
			}
			e, err := tuner.Step(phi, row[n])
			if err != nil {
				return fmt.Errorf("%s, data row %d: %w", path, t.From+result.rows, err)
			}
			result.residuals.add(phi, row[n], e)
			result.rows++
			if result.rows%rowsPerUpdate == 0 {
				bar.update("rows", result.rows, unknownTotal)
				if ctx.Err() != nil {
					return live.ErrInterrupted // a file that is in memory is not read again
				}
			}
		}
		return nil
	})
	return result, err
}
