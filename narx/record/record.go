// Package record reads columns of numbers from files as people save them: text
// with commas, semicolons, tabs or blanks, in any common encoding, gzipped or not,
// and .xlsx. It finds the header below titles and comments and above a row of
// units, and looks only at the columns asked for. Where a file is ambiguous or a
// needed cell is bad it returns an [Error] that names the place.
package record

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
)

// Limits on a file, far above real use.
const (
	MaxLineBytes     = 1 << 20
	MaxColumns       = 16384
	MaxWorkbookBytes = 1 << 30 // an .xlsx file, unpacked
)

// Causes to match with [errors.Is].
var (
	ErrGap       = errors.New("a value is missing")
	ErrNotNumber = errors.New("not a number")
	ErrAmbiguous = errors.New("ambiguous")
	ErrNoColumn  = errors.New("no such column")
	ErrLimit     = errors.New("beyond the reader's limits")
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
	// brackets, or positions from 1. The default is every column of numbers.
	Columns []string
	// From and To select data rows, counted from 0, To left out. The default, a To
	// of 0, reads to the end.
	From, To int
	// Gaps reads an empty cell, NaN, NA and the like as NaN. By default they are errors.
	Gaps bool

	Delimiter string // ",", ";", "|", "tab" or "blank"
	Decimal   string // "." or ","; the other may then group thousands
	Encoding  string // of text without a byte-order mark, such as "windows-1251"
	Header    string // "yes" if the first row is one even though it holds numbers, or "no"
	Sheet     string // of a workbook; the default is the first with numbers
}

// Table is the columns that were asked for.
type Table struct {
	Names    []string    // as the header spells them, or "column3"
	Columns  [][]float64 // in the order asked for
	SHA256   string      // of the whole file as stored
	Warnings []string    // what was passed over and may matter
}

// Read reads a file into memory. It fails if the file cannot be opened, and otherwise
// as [NewReader] and [Reader.All] do.
func Read(path string, options Options) (*Table, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	r, err := NewReader(f, path, options)
	if err != nil {
		return nil, err
	}
	return r.ReadAll()
}

// ReadAll reads the remaining rows into memory. It fails as [Reader.All] does. The
// table shares no memory with the reader.
func (r *Reader) ReadAll() (*Table, error) {
	columns := make([][]float64, len(r.values))
	for row, err := range r.All() {
		if err != nil {
			return nil, err
		}
		for i, x := range row {
			if len(columns[i]) == cap(columns[i]) {
				// Doubling copies less than append's own growth does.
				columns[i] = slices.Grow(columns[i], len(columns[i])+1024)
			}
			columns[i] = append(columns[i], x)
		}
	}
	if _, err := io.Copy(io.Discard, r.stored); err != nil {
		return nil, r.fault(0, err)
	}
	return &Table{
		Names:    r.Names(),
		Columns:  columns,
		SHA256:   r.checksum(),
		Warnings: r.Warnings(),
	}, nil
}
