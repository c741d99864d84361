package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/ht"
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
	resumed              tunedColumns // as the state that is resumed names them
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
	fed, err := t.feed(c, tuner, args[0])
	if err != nil {
		return err
	}
	if t.save != "" {
		save := func(path string) error { return saveState(path, tuner, fed.columns) }
		if err := saveOutput(c, t.save, save); err != nil {
			return err
		}
	}
	// The tuner keeps the order of its state, and the result has that of --phi.
	thetas := order.Apply(fed.back, tuner.Theta())
	names := order.Apply(fed.back, fed.columns.Phi)
	table := viz.NewTable(fmt.Sprintf("After %d rows", fed.rows), "regressor", "θ")
	for i, theta := range thetas {
		table.Row(names[i], fmt.Sprintf("%.10g", theta))
	}
	return t.print(c, table, map[string]any{"theta": thetas, "rows": fed.rows})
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

// tunedColumns names the columns that a tuner has learnt from, in the order of its θ.
type tunedColumns struct {
	Phi    []string `json:"phi"`
	Target string   `json:"target"`
}

// saveState writes the tuner's state with one more key. Its underscore makes every
// other reader pass over it.
func saveState(path string, tuner ht.Tuner, columns tunedColumns) error {
	state, err := ht.Marshal(tuner)
	if err != nil {
		return err
	}
	names, err := json.Marshal(columns)
	if err != nil {
		return err
	}
	state = fmt.Appendf(bytes.TrimSuffix(state, []byte("}")), `,"_columns":%s}`, names)
	return store.Save(path, json.RawMessage(state))
}

// decodeState restores a tuner, and notes any names that saveState stored with it.
func (t *tune) decodeState(data []byte) (ht.Tuner, error) {
	tuner, err := ht.Unmarshal(data)
	if err != nil {
		return nil, err
	}
	var state struct {
		Columns tunedColumns `json:"_columns"`
	}
	// A key of that name and another form is a note that a user has added.
	if json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), &state) == nil {
		t.resumed = state.Columns
	}
	return tuner, nil
}

// feeding is the outcome of a run through a file.
type feeding struct {
	columns tunedColumns
	back    []int // from the tuner's order to that of --phi; nil if they agree
	rows    int
}

// matchColumns compares the file's columns with those of a resumed state. It returns the
// order in which the tuner wants the regressors, or nil for the order given.
func (t *tune) matchColumns(c *cobra.Command, given tunedColumns) []int {
	if len(t.resumed.Phi) != len(given.Phi) {
		return nil
	}
	places, warning := matchNames(t.resumed.Phi, given.Phi, t.resume)
	if warning != "" {
		warn(c, "--phi "+warning)
	}
	_, warning = matchNames([]string{t.resumed.Target}, []string{given.Target}, t.resume)
	if warning != "" {
		warn(c, "-y "+warning)
	}
	return places
}

// feed steps the tuner through a file.
func (t *tune) feed(c *cobra.Command, tuner ht.Tuner, path string) (feeding, error) {
	const rowsPerUpdate = 4096 // reading the clock costs more than a step
	var fed feeding
	n := len(t.phi)
	columns := append(slices.Clone(t.phi), t.target)
	err := t.open(c, path, columns, func(r *record.Reader) error {
		names := r.Names()
		fed.columns = tunedColumns{Phi: names[:n], Target: names[n]}
		places := t.matchColumns(c, fed.columns)
		fed.columns.Phi = order.Apply(places, names[:n])
		fed.back = order.Matching(names[:n], fed.columns.Phi)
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
			if _, err := tuner.Step(phi, row[n]); err != nil {
				return fmt.Errorf("%s, data row %d: %w", path, t.From+fed.rows, err)
			}
			fed.rows++
			if fed.rows%rowsPerUpdate == 0 {
				bar.update("rows", fed.rows, unknownTotal)
			}
		}
		return nil
	})
	return fed, err
}
