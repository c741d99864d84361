package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/internal/provenance"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/record"
)

const columnsHelp = `

A column is a header name or a position from 1. A FILE of "-" is standard input.`

// fileFlags say how to read a data file.
type fileFlags struct{ record.Options }

func (f *fileFlags) register(c *cobra.Command) {
	flags := c.Flags()
	flags.Func("rows", "use data rows `A:B`, counted from 0, B left out; either may be omitted",
		f.setRows)
	flags.Func("delimiter", "the `mark` between cells: , ; | tab or blank (default: detected)",
		oneOf(&f.Delimiter, ",", ";", "|", "tab", "blank"))
	flags.Func("decimal", "the decimal `mark`: . or , (default: detected)",
		oneOf(&f.Decimal, ".", ","))
	flags.Func("header", "`yes` or no: whether the first row names the columns (default: detected)",
		oneOf(&f.Header, "yes", "no"))
	flags.StringVar(&f.Encoding, "encoding", "",
		"the text's encoding, such as windows-1251 (default: detected)")
	flags.StringVar(&f.Sheet, "sheet", "",
		"the sheet of a workbook (default: the first with numbers)")
}

// oneOf returns the setter of a flag that takes one of the choices, in any letter case.
func oneOf[T ~string](target *T, choices ...T) func(string) error {
	return func(value string) error {
		choice := T(strings.ToLower(value))
		if !slices.Contains(choices, choice) {
			return fmt.Errorf("want one of %q", choices)
		}
		*target = choice
		return nil
	}
}

func (f *fileFlags) setRows(text string) error {
	errRows := errors.New("want A:B with 0 ≤ A < B")
	fromText, toText, found := strings.Cut(text, ":")
	if !found {
		return errRows
	}
	from, err := strconv.Atoi(cmp.Or(fromText, "0"))
	if err != nil || from < 0 {
		return errRows
	}
	to := 0 // to the end
	if toText != "" {
		to, err = strconv.Atoi(toText)
		if err != nil || to <= from {
			return errRows
		}
	}
	f.From = from
	f.To = to
	return nil
}

// open calls use with a reader of the columns, and then prints its warnings.
func (f *fileFlags) open(
	c *cobra.Command, path string, columns []string, use func(*record.Reader) error,
) error {
	source := c.InOrStdin()
	name := "standard input"
	if path != standardStream {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		source = file
		name = path
	}
	options := f.Options
	options.Columns = columns
	r, err := record.NewReader(source, name, options)
	if err == nil {
		err = use(r)
		warn(c, r.Warnings()...)
	}
	return withAdvice(c, err)
}

// withAdvice adds to a reader's error the flags that would get past it.
func withAdvice(c *cobra.Command, err error) error {
	switch {
	case errors.Is(err, record.ErrGap) && c.Flags().Lookup("drop-gaps") != nil:
		return fmt.Errorf(
			"%w; use --drop-gaps to leave out the rows that it touches, or choose --rows", err)
	case errors.Is(err, record.ErrGap):
		return fmt.Errorf("%w; choose --rows without it", err)
	case errors.Is(err, record.ErrAmbiguous):
		return fmt.Errorf("%w (see --decimal, --delimiter and --header)", err)
	}
	return err
}

// read loads the columns into memory.
func (f *fileFlags) read(c *cobra.Command, path string, columns []string) (*record.Table, error) {
	var table *record.Table
	err := f.open(c, path, columns, func(r *record.Reader) error {
		var err error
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
	table, err := f.read(c, path, slices.Concat(f.inputs, f.outputs))
	if err != nil {
		return narx.Data{}, nil, err
	}
	n := len(f.inputs)
	data := narx.Data{
		U:       table.Columns[:n:n],
		Y:       table.Columns[n:],
		Inputs:  table.Names[:n:n],
		Outputs: table.Names[n:],
	}
	return data, table, nil
}

// measurements is what a command's data files hold.
type measurements struct {
	experiments []narx.Data
	files       []provenance.Entry
	warnings    []string // printed already
	skipGaps    bool     // the experiments may have gaps, which the user has accepted
}

// readExperiments reads each file as one experiment.
func (f *signalFlags) readExperiments(c *cobra.Command, paths []string) (measurements, error) {
	measured := measurements{skipGaps: f.Gaps}
	for _, path := range paths {
		data, table, err := f.readData(c, path)
		if err != nil {
			return measurements{}, err
		}
		for _, name := range data.Outputs {
			if slices.Contains(data.Inputs, name) {
				return measurements{}, usagef("the column %q is both an input and an output", name)
			}
		}
		file := provenance.Entry{File: filepath.Base(path), SHA256: table.SHA256}
		measured.files = append(measured.files, file)
		measured.experiments = append(measured.experiments, data)
		measured.warnings = append(measured.warnings, table.Warnings...)
	}
	return measured, nil
}
