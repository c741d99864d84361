package record

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"iter"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hotune/hotune/internal/provenance"
	"github.com/hotune/hotune/narx/record/internal/arrays"
)

// row is one line of a text file or one row of a sheet.
type row struct {
	line    int
	fields  []string // trimmed, without empty ones at the end
	comment bool
	stamp   string // the time that a serial monitor put before the line
}

// Columns that are not among a row's fields.
const (
	absentColumn = -1
	stampColumn  = -2
)

// cell returns the text in a column, or "" beyond the row's end.
func (r row) cell(column int) string {
	if column >= 0 && column < len(r.fields) {
		return r.fields[column]
	}
	if column == stampColumn {
		return r.stamp
	}
	return ""
}

// hasContent reports whether the row is neither empty nor a comment.
func (r row) hasContent() bool {
	return !r.comment && len(r.fields) > 0
}

// source yields rows, and io.EOF at the end. It may reuse fields.
type source func() (row, error)

// Reader reads a file a row at a time, in constant memory if the file is text.
type Reader struct {
	name    string
	options Options
	stored  io.Reader
	hash    hash.Hash

	next    source
	pending []row // read ahead to find the layout
	current row
	layout
	numbers numberFormat
	dates   []int           // the columns that a workbook formats as dates or times
	arrays  []arrays.Signal // the columns of a MATLAB or NumPy file, which has no rows of text
	length  int             // of the wanted arrays

	wanted []int
	names  []string
	roles  []role
	values []float64

	count    int   // data rows so far, selected or not
	empty    int   // empty rows just before the next one
	err      error // what ended the reading
	warnings []string
}

// NewReader finds the layout from the first rows of a file. The name is for messages.
// It returns an [Error] if an option is meaningless, the file cannot be read or holds
// no table of numbers, or a column that was asked for is absent or ambiguous.
func NewReader(file io.Reader, name string, options Options) (*Reader, error) {
	r, err := openReader(file, name, options)
	if err != nil {
		return nil, err
	}
	chosen, err := r.resolve(options)
	if err != nil {
		return nil, r.fault(0, err)
	}
	if chosen.doubt != "" {
		r.warnf("%s", chosen.doubt)
	}
	if err := r.choose(chosen); err != nil {
		return nil, r.fault(0, err)
	}
	return r, nil
}

// openReader returns a reader that knows the file's layout, but not yet its columns.
func openReader(file io.Reader, name string, options Options) (*Reader, error) {
	if file == nil {
		return nil, &Error{File: name, Err: errors.New("there is nothing to read from")}
	}
	r := &Reader{name: name, options: options, hash: sha256.New()}
	r.stored = io.TeeReader(file, r.hash)
	if err := r.start(); err != nil {
		return nil, r.fault(0, err)
	}
	return r, nil
}

func (o Options) check() error {
	if o.From < 0 || o.To < 0 || (o.To > 0 && o.To <= o.From) {
		return fmt.Errorf("rows %d:%d are no range", o.From, o.To)
	}
	validStep := o.Resample >= 0 && !math.IsInf(o.Resample, 0)
	if !validStep || (o.Resample > 0 && o.Time == "") {
		return fmt.Errorf("resampling needs a time column and a positive step, not %q and %v",
			o.Time, o.Resample)
	}
	knownDecimal := o.Decimal == "" || o.Decimal == "." || o.Decimal == ","
	knownHeader := o.Header == "" || o.Header == "yes" || o.Header == "no"
	if !knownDecimal || !knownHeader {
		return fmt.Errorf(`the decimal mark must be "." or "," and the header "yes" or "no", `+
			"not %q and %q", o.Decimal, o.Header)
	}
	return nil
}

// start finds the layout.
func (r *Reader) start() error {
	if err := r.options.check(); err != nil {
		return err
	}
	if err := r.open(); err != nil {
		return err
	}
	if r.arrays != nil {
		return nil
	}
	sample, err := readSample(r.next)
	if err != nil {
		return err
	}
	r.pending, err = r.find(sample, r.options)
	if err != nil {
		return err
	}
	if r.header == nil && r.options.Header == "" && mayBeCountingHeader(r.pending) {
		r.warnOnce(r.pending[0].line, "the row 0, 1, … is taken for a sample, but pandas "+
			"writes such a header; say whether the file has a header")
	}
	return nil
}

// choose sets the columns to read.
func (r *Reader) choose(chosen selection) error {
	r.wanted = chosen.columns
	r.names = chosen.names
	r.roles = chosen.roles
	r.values = make([]float64, len(r.wanted))
	if r.arrays != nil {
		return r.measureArrays()
	}
	r.numbers = r.formatOf(r.wanted)
	return nil
}

// formatOf returns the format of the numbers in some columns.
func (r *Reader) formatOf(columns []int) numberFormat {
	if r.options.Decimal == "" {
		return detectNumberFormat(r.pending, columns, r.delimiter)
	}
	return numberFormat{decimal: r.options.Decimal[0], grouped: true}
}

// How much of a file decides its layout.
const (
	sampleRows  = 1000
	sampleBytes = 4 << 20
)

// readSample returns copies of the rows that decide the layout.
func readSample(next source) ([]row, error) {
	const bytesPerString = 16
	var sample []row
	size := 0
	for len(sample) < sampleRows && size < sampleBytes {
		row, err := next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		row.fields = slices.Clone(row.fields)
		sample = append(sample, row)
		for _, field := range row.fields {
			size += len(field) + bytesPerString
		}
	}
	return sample, nil
}

// Names returns the names of the columns being read.
func (r *Reader) Names() []string { return slices.Clone(r.names) }

// Warnings returns what has been passed over so far and may matter.
func (r *Reader) Warnings() []string { return slices.Clone(r.warnings) }

// All yields each selected row that has not been read yet. It reuses the row's memory,
// so copy a row to keep it. It ends with an [Error] at a bad cell, at a row whose cells
// may have slid into other columns, or if the file ends before the rows asked for. A
// reader that has failed yields the same error again. The rows come in the file's order,
// whatever their times are.
func (r *Reader) All() iter.Seq2[[]float64, error] {
	return func(yield func([]float64, error) bool) {
		for r.err == nil {
			var found bool
			found, r.err = r.advance()
			if r.err != nil {
				break
			}
			if !found || !yield(r.values, nil) {
				return
			}
		}
		yield(nil, r.err)
	}
}

// advance parses the next selected row into r.values, and reports whether there was one.
func (r *Reader) advance() (bool, error) {
	if r.arrays != nil {
		return r.advanceInArrays()
	}
	for r.options.To == 0 || r.count < r.options.To {
		row, err := r.nextDataRow()
		if errors.Is(err, io.EOF) {
			return false, r.finish()
		}
		if err != nil {
			return false, r.fault(0, err)
		}
		r.count++
		if r.count > r.options.From {
			r.current = row
			return true, r.parse(row)
		}
	}
	return false, nil
}

// finish checks, at the end of the file, that it held the rows asked for.
func (r *Reader) finish() error {
	last := max(r.options.From, r.options.To-1)
	if r.count <= last {
		err := fmt.Errorf("it has only %d data rows, so row %d is beyond its end", r.count, last)
		return r.fault(0, err)
	}
	r.checksum()
	return nil
}

// nextDataRow leaves out comments and empty rows. In a file of one column an empty
// row between others is a missing value, so there it stays.
func (r *Reader) nextDataRow() (row, error) {
	for {
		current, err := r.nextRow()
		switch {
		case err != nil:
			return row{}, err
		case current.comment:
			if len(current.fields) >= r.width && looksNumeric(current.cell(r.lastNumeric())) {
				r.warnOnce(current.line,
					"a comment that looks like a sample is passed over, as are any later ones")
			}
		case len(current.fields) == 0:
			r.empty++
		case r.empty == 0:
			return current, nil
		case r.width == 1:
			gap := row{line: current.line - r.empty}
			r.empty--
			r.pending = slices.Insert(r.pending, 0, current)
			return gap, nil
		default:
			r.warnOnce(current.line-r.empty, "empty rows are passed over, from here on; "+
				"if one stands for a missing sample, write NaN in its cells")
			r.empty = 0
			return current, nil
		}
	}
}

func (r *Reader) nextRow() (row, error) {
	if len(r.pending) == 0 {
		return r.next()
	}
	first := r.pending[0]
	r.pending = r.pending[1:]
	return first, nil
}

// parse writes the row's wanted cells to r.values.
func (r *Reader) parse(row row) error {
	if err := r.checkWidth(row); err != nil {
		return r.fault(row.line, err)
	}
	if isSummary(row.cell(0)) {
		err := fmt.Errorf("%w: %q looks like a summary, not a sample; leave the row out",
			ErrAmbiguous, row.cell(0))
		return r.cellFault(row.line, 0, err)
	}
	for i, column := range r.wanted {
		x, err := r.numbers.parse(row.cell(column))
		if errors.Is(err, ErrGap) && (r.options.Gaps || r.roles[i].optional) {
			x = math.NaN()
		} else if err != nil {
			if errors.Is(err, ErrNotNumber) && row.cell(column) == r.heading(column) {
				err = fmt.Errorf("the header comes again, and is %w; if a new run starts here, "+
					"give each run a file of its own", ErrNotNumber)
			}
			return r.cellFault(row.line, column, err)
		}
		r.values[i] = x
	}
	return nil
}

// isSummary reports whether a row's first cell labels it as a total or the like.
func isSummary(label string) bool {
	if label == "" || label[0] <= '9' { // a number is ruled out quickly
		return false
	}
	switch strings.ToLower(strings.TrimSuffix(label, ":")) {
	case "total", "totals", "grand total", "sum", "mean", "average":
		return true
	}
	return false
}

// checkWidth refuses a row whose cells may have slid into the wrong columns.
func (r *Reader) checkWidth(row row) error {
	count := len(row.fields)
	switch {
	case count > r.width && r.delimiter != cells:
		commentInLast := strings.Contains(row.fields[r.width-1], " #")
		commentAfterLast := strings.HasPrefix(row.fields[r.width], "#")
		if !commentInLast && !commentAfterLast {
			return fmt.Errorf("%w: the row has %d cells and the table %d columns",
				ErrAmbiguous, count, r.width)
		}
	case count < r.width && count > 0 && r.delimiter == blanks:
		if !r.ragged {
			return fmt.Errorf("%w: the row has %d of %d cells, and blanks do not show "+
				"which is missing; write NaN there", ErrAmbiguous, count, r.width)
		}
		r.warnOnce(row.line,
			"rows with fewer cells than the table are taken to lack their last columns")
	}
	return nil
}

// warnf adds a warning about the whole file.
func (r *Reader) warnf(format string, args ...any) {
	r.warnings = append(r.warnings, r.name+": "+fmt.Sprintf(format, args...))
}

// warnOnce adds a warning, unless an earlier line drew the same one.
func (r *Reader) warnOnce(line int, text string) {
	for _, given := range r.warnings {
		if strings.HasSuffix(given, text) {
			return
		}
	}
	r.warnings = append(r.warnings, fmt.Sprintf("%s, line %d: %s", r.name, line, text))
}

// fault places err in the file, at the line unless it has a place already. Line 0
// stands for the whole file.
func (r *Reader) fault(line int, err error) error {
	located, ok := errors.AsType[*Error](err)
	if !ok {
		located = &Error{Line: line, Err: err}
	}
	located.File = r.name
	return located
}

// cellFault places err at one cell.
func (r *Reader) cellFault(line, column int, err error) error {
	if column < 0 {
		return r.fault(line, err)
	}
	place := fmt.Sprint(column + 1)
	if r.heading(column) != "" {
		place += fmt.Sprintf(" (%q)", r.heading(column))
	}
	return &Error{File: r.name, Line: line, Column: place, Err: err}
}

// checksum returns the SHA-256 of the file, which must have been read to its end, and
// notes it for a notebook's report.
func (r *Reader) checksum() string {
	sum := hex.EncodeToString(r.hash.Sum(nil))
	provenance.Note(provenance.Entry{File: filepath.Base(r.name), SHA256: sum})
	return sum
}
