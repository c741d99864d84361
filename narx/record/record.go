// Package record reads columns of numbers from files as people save them: text
// with commas, semicolons, tabs or blanks, in any common encoding, gzipped or not,
// LabVIEW's .lvm, serial logs, .xlsx, MATLAB's .mat, and NumPy's .npy and .npz. It
// finds the header below titles and comments and above a row of units, and needs
// numbers only in the columns asked for. Given a time column, it puts the rows on an
// even grid. Where a file is ambiguous or a needed cell is bad it returns an [Error]
// that names the place.
package record

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/hotune/hotune/narx/record/internal/limit"
)

// Limits on a file, far above real use.
const (
	MaxLineBytes     = limit.LineBytes     // 1 MiB
	MaxColumns       = limit.Columns       // 16,384
	MaxWorkbookBytes = limit.UnpackedBytes // 1 GiB: an .xlsx, .mat, .npy or .npz file, unpacked
)

// Causes to match with [errors.Is].
var (
	ErrGap       = errors.New("a value is missing")
	ErrNotNumber = errors.New("not a number")
	ErrAmbiguous = errors.New("ambiguous")
	ErrNoColumn  = errors.New("no such column")
	ErrUneven    = errors.New("the times are uneven")
	ErrLimit     = limit.Err
)

// Error is a fault in a file, with its place.
type Error struct {
	File   string
	Line   int    // from 1; 0 for the whole file
	Column string // empty for the whole line
	Err    error
}

// Error gives the place and then the cause.
func (e *Error) Error() string {
	place := e.File
	if e.Line > 0 {
		place += fmt.Sprintf(", line %d", e.Line)
	}
	if e.Column != "" {
		place += ", column " + e.Column
	}
	return fmt.Sprintf("%s: %v", place, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// Options says what to read. Everything but Columns is detected if left empty. A
// Delimiter, Encoding or Sheet that the file gives no use for draws a warning.
type Options struct {
	// Columns are header names, in any letter case and with or without a unit in
	// brackets, or positions from 1. The default is every column of numbers. Where the
	// header holds numbers, "name:2" is always a name and "column2" a position.
	Columns []string
	// Optional lists those of Columns that may have gaps, or be absent altogether. They
	// are NaN there.
	Optional []string
	// From and To select data rows, counted from 0, To left out. The default, a To
	// of 0, reads to the end.
	From, To int
	// Gaps reads an empty cell, NaN, NA and the like as NaN. By default they are errors.
	Gaps bool

	// Time is a column of numbers or timestamps. The rows of a [Table] are then in its
	// order, and each missing sample is a row of NaN. From and To apply before that. It
	// fails with [ErrUneven] if the steps vary by more than a logger's jitter. Without
	// Time, a column that is evidently time is checked, and can only draw a warning.
	Time string
	// Resample is a step in seconds, at which a table is sampled afresh. It needs Time.
	// Columns are interpolated along straight lines, but never across a gap.
	Resample float64
	// Held lists those of Columns that keep their value from one row to the next, as a
	// plant's inputs do. Resample gives their mean over each step.
	Held []string

	Delimiter string // ",", ";", "|", "tab" or "blank"
	Decimal   string // "." or ","; the other may then group thousands
	Encoding  string // of text without a byte-order mark, such as "windows-1251"
	Header    string // "yes" if the first row is one even though it holds numbers, or "no"
	Sheet     string // of a workbook; the default is the first with numbers
}

// Table is the columns that were asked for.
type Table struct {
	Names    []string    // as the header spells them, or "column3" for no name or a shared one
	Columns  [][]float64 // in the order asked for
	SHA256   string      // of the whole file as stored
	Warnings []string    // what was passed over and may matter

	// Time holds each row's time in seconds, if [Options.Time] was given. Dates count
	// from the start of 1970, and times of day from the first midnight.
	Time []float64
	// SampleTime is the step in seconds of that column, or else of one that is evidently
	// time. It is 0 if there is none, or its steps vary.
	SampleTime float64
}

// Read reads a file into memory. It fails if the file cannot be opened, and otherwise
// as [NewReader] and [Reader.All] do.
func Read(path string, options Options) (*Table, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return readOne(f, options)
}

// ReadAll reads the remaining rows into memory. It fails as [Reader.All] does, and if
// [Options.Time] cannot order the rows. The table shares no memory with the reader.
func (r *Reader) ReadAll() (*Table, error) {
	all, err := r.readSeries()
	if err != nil {
		return nil, err
	}
	if r.options.Resample > 0 {
		all, err = resample([]*series{all}, r.options.Resample)
	} else if r.options.Time != "" {
		all, err = all.withGaps()
	}
	if err != nil {
		return nil, r.fault(0, err)
	}
	table := &Table{
		Names:      r.Names(),
		Columns:    all.columns,
		SHA256:     r.checksum(),
		Warnings:   r.Warnings(),
		SampleTime: all.spacing.Step,
	}
	if r.options.Time != "" {
		table.Time = all.times
	}
	return table, nil
}

// readSeries reads the remaining rows, with their times if the file has any. It orders
// them by [Options.Time], or else checks that they are in order.
func (r *Reader) readSeries() (*series, error) {
	clock, err := r.findTime()
	if err != nil {
		return nil, r.fault(0, err)
	}
	columns := make([][]float64, len(r.values))
	for row, err := range r.All() {
		if err != nil {
			return nil, err
		}
		for i, x := range row {
			columns[i] = appendDoubling(columns[i], x)
		}
		if clock != nil {
			clock.read()
		}
	}
	if _, err := io.Copy(io.Discard, r.stored); err != nil {
		return nil, r.fault(0, err)
	}
	all := &series{reader: r, columns: columns, clock: clock}
	if r.options.Time == "" {
		all.checkTime()
	} else if err := all.order(); err != nil {
		return nil, r.fault(0, err)
	}
	return all, nil
}

// appendDoubling is append with a growth that copies less in a long slice.
func appendDoubling[T any](values []T, x T) []T {
	if len(values) == cap(values) {
		values = slices.Grow(values, len(values)+1024)
	}
	return append(values, x)
}
