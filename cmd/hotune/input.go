package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/record"
)

const columnsHelp = `

A column is a header name or a position from 1. A FILE of "-" is standard input.`

// fileFlags say how to read a data file.
type fileFlags struct{ record.Options }

func (f *fileFlags) register(c *cobra.Command) {
	flags := c.Flags()
	flags.Func("rows", "use data rows `A:B`, counted from 0, B left out; either may be omitted", f.setRows)
	flags.Func("delimiter", "the `mark` between cells: , ; | tab or blank (default: detected)", oneOf(&f.Delimiter, ",", ";", "|", "tab", "blank"))
	flags.Func("decimal", "the decimal `mark`: . or , (default: detected)", oneOf(&f.Decimal, ".", ","))
	flags.Func("header", "`yes` or no: whether the first row names the columns (default: detected)", oneOf(&f.Header, "yes", "no"))
	flags.StringVar(&f.Encoding, "encoding", "", "the text's encoding, such as windows-1251 (default: detected)")
	flags.StringVar(&f.Sheet, "sheet", "", "the sheet of a workbook (default: the first with numbers)")
}

func oneOf(target *string, choices ...string) func(string) error {
	return func(value string) error {
		if *target = strings.ToLower(value); !slices.Contains(choices, *target) {
			return fmt.Errorf("want one of %q", choices)
		}
		return nil
	}
}

func (f *fileFlags) setRows(text string) error {
	from, to, ok := strings.Cut(text, ":")
	var errFrom, errTo error
	if f.From, f.To = 0, 0; from != "" {
		f.From, errFrom = strconv.Atoi(from)
	}
	if to != "" {
		f.To, errTo = strconv.Atoi(to)
	}
	if !ok || errFrom != nil || errTo != nil || f.From < 0 || to != "" && f.To <= f.From {
		return errors.New("want A:B with 0 ≤ A < B")
	}
	return nil
}

// open calls use with a reader of the columns, and then prints its warnings.
func (f *fileFlags) open(c *cobra.Command, path string, columns []string, use func(*record.Reader) error) error {
	source, name := c.InOrStdin(), "standard input"
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		source, name = file, path
	}
	options := f.Options
	options.Columns = columns
	r, err := record.NewReader(source, name, options)
	if err == nil {
		err = use(r)
		warn(c, r.Warnings()...)
	}
	switch {
	case errors.Is(err, record.ErrGap) && c.Flags().Lookup("drop-gaps") != nil:
		return fmt.Errorf("%w; use --drop-gaps to leave out the rows that it touches, or choose --rows", err)
	case errors.Is(err, record.ErrGap):
		return fmt.Errorf("%w; choose --rows without it", err)
	case errors.Is(err, record.ErrAmbiguous):
		return fmt.Errorf("%w (see --decimal, --delimiter and --header)", err)
	}
	return err
}

func (f *fileFlags) read(c *cobra.Command, path string, columns []string) (table *record.Table, err error) {
	err = f.open(c, path, columns, func(r *record.Reader) error {
		table, err = r.ReadAll()
		return err
	})
	return table, err
}

// signalFlags name a plant's inputs and outputs in a file.
type signalFlags struct {
	fileFlags
	inputs, outputs []string
}

func (f *signalFlags) register(c *cobra.Command, byDefault string) {
	c.Flags().StringSliceVarP(&f.inputs, "input", "u", nil, "the input `columns`"+byDefault)
	c.Flags().StringSliceVarP(&f.outputs, "target", "y", nil, "the output `columns`"+byDefault)
	f.fileFlags.register(c)
}

func (f *signalFlags) readData(c *cobra.Command, path string) (narx.Data, *record.Table, error) {
	t, err := f.read(c, path, slices.Concat(f.inputs, f.outputs))
	if err != nil {
		return narx.Data{}, nil, err
	}
	n := len(f.inputs)
	return narx.Data{U: t.Columns[:n], Y: t.Columns[n:], Inputs: t.Names[:n], Outputs: t.Names[n:]}, t, nil
}
