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
)

// row is one line of a text file or one row of a sheet.
type row struct {
	line    int
	fields  []string // trimmed, without empty ones at the end
	comment bool
}

// source yields rows, and io.EOF at the end. It may reuse fields.
type source func() (row, error)

// Reader reads a file a row at a time, in constant memory unless it is a workbook.
type Reader struct {
	name    string
	options Options
	stored  io.Reader
	hash    hash.Hash

	next    source
	pending []row // read ahead to find the layout
	layout
	numbers numberFormat
	wanted  []int
	values  []float64

	warnings []string
}

// NewReader finds the layout from the first rows of a file. The name is for messages.
func NewReader(file io.Reader, name string, options Options) (*Reader, error) {
	r := &Reader{name: name, options: options, hash: sha256.New()}
	r.stored = io.TeeReader(file, r.hash)
	if err := r.start(); err != nil {
		return nil, r.fault(0, -1, err)
	}
	return r, nil
}

func (r *Reader) start() (err error) {
	o := r.options
	if o.From < 0 || o.To < 0 || o.To > 0 && o.To <= o.From {
		return fmt.Errorf("rows %d:%d are no range", o.From, o.To)
	}
	if !slices.Contains([]string{"", ".", ","}, o.Decimal) || !slices.Contains([]string{"", "yes", "no"}, o.Header) {
		return fmt.Errorf(`the decimal mark must be "." or "," and the header "yes" or "no", not %q and %q`, o.Decimal, o.Header)
	}
	if r.next, r.delimiter, err = open(r.stored, o); err != nil {
		return err
	}
	sample, err := readAhead(r.next)
	if err != nil {
		return err
	}
	if r.pending, err = r.find(sample, o); err != nil {
		return err
	}
	if r.wanted, err = r.resolve(o.Columns); err != nil {
		return err
	}
	r.values = make([]float64, len(r.wanted))
	r.numbers = detectNumberFormat(r.pending, r.wanted, r.delimiter, o.Decimal)
	return nil
}

// How much of a file decides its layout.
const sampleRows, sampleBytes = 1000, 4 << 20

func readAhead(next source) (sample []row, err error) {
	for size := 0; len(sample) < sampleRows && size < sampleBytes; {
		row, err := next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		row.fields = slices.Clone(row.fields)
		sample = append(sample, row)
		for _, field := range row.fields {
			size += len(field) + 16
		}
	}
	return sample, nil
}

// Names returns the names of the columns being read.
func (r *Reader) Names() []string {
	names := make([]string, len(r.wanted))
	for i, column := range r.wanted {
		if names[i] = r.heading(column); names[i] == "" {
			names[i] = fmt.Sprint("column", column+1)
		}
	}
	return names
}

// Warnings returns what has been passed over so far and may matter.
func (r *Reader) Warnings() []string { return slices.Clone(r.warnings) }

// All yields each selected row, reusing its memory, and stops after an error. It
// can be used once.
func (r *Reader) All() iter.Seq2[[]float64, error] {
	return func(yield func([]float64, error) bool) {
		count := 0
		for row, err := range r.dataRows() {
			if count++; err == nil && count <= r.options.From {
				continue
			}
			if err == nil {
				err = r.parse(row)
			}
			if err != nil {
				yield(nil, err)
				return
			}
			if !yield(r.values, nil) || count == r.options.To {
				return
			}
		}
		if count <= r.options.From || count < r.options.To {
			yield(nil, r.fault(0, -1, fmt.Errorf("it has only %d data rows, so row %d is beyond its end", count, max(r.options.From, r.options.To-1))))
			return
		}
		r.checksum()
	}
}

// dataRows leaves out comments and empty rows. In a file of one column an empty
// row between others is a missing value, so there it stays.
func (r *Reader) dataRows() iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		empty := 0
		for {
			current, err := r.nextRow()
			switch {
			case errors.Is(err, io.EOF):
				return
			case err != nil:
				yield(current, r.fault(0, -1, err))
				return
			case current.comment:
				if len(current.fields) >= r.width && looksNumeric(current.cell(r.numeric[len(r.numeric)-1])) {
					r.warnOnce(current.line, "a comment that looks like a sample is passed over, as are any later ones")
				}
				continue
			case len(current.fields) == 0:
				empty++
				continue
			case empty > 0 && r.width > 1:
				r.warnOnce(current.line-empty, "empty rows are passed over, from here on; if one stands for a missing sample, write NaN in its cells")
			}
			for ; empty > 0; empty-- {
				if r.width == 1 && !yield(row{line: current.line - empty}, nil) {
					return
				}
			}
			if !yield(current, nil) {
				return
			}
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

func (r *Reader) parse(row row) error {
	if err := r.checkWidth(row); err != nil {
		return r.fault(row.line, -1, err)
	}
	if isSummary(row.cell(0)) {
		return r.fault(row.line, 0, fmt.Errorf("%w: %q looks like a summary, not a sample; leave the row out", ErrAmbiguous, row.cell(0)))
	}
	for i, column := range r.wanted {
		x, err := r.numbers.parse(row.cell(column))
		if errors.Is(err, ErrGap) && r.options.Gaps {
			x = math.NaN()
		} else if err != nil {
			return r.fault(row.line, column, err)
		}
		r.values[i] = x
	}
	return nil
}

func isSummary(label string) bool {
	return label != "" && label[0] > '9' &&
		slices.Contains([]string{"total", "totals", "grand total", "sum", "mean", "average"}, strings.ToLower(strings.TrimSuffix(label, ":")))
}

// checkWidth refuses a row whose cells may have slid into the wrong columns.
func (r *Reader) checkWidth(row row) error {
	switch count := len(row.fields); {
	case count > r.width && r.delimiter != cells:
		if last := row.fields[r.width-1]; !strings.Contains(last, " #") && !strings.HasPrefix(row.fields[r.width], "#") {
			return fmt.Errorf("%w: the row has %d cells and the table %d columns", ErrAmbiguous, count, r.width)
		}
	case count < r.width && count > 0 && r.delimiter == blanks:
		if !r.ragged {
			return fmt.Errorf("%w: the row has %d of %d cells, and blanks do not show which is missing; write NaN there", ErrAmbiguous, count, r.width)
		}
		r.warnOnce(row.line, "rows with fewer cells than the table are taken to lack their last columns")
	}
	return nil
}

func (r row) cell(column int) string {
	if column < len(r.fields) {
		return r.fields[column]
	}
	return ""
}

func (r *Reader) warnOnce(line int, text string) {
	if !slices.ContainsFunc(r.warnings, func(given string) bool { return strings.HasSuffix(given, text) }) {
		r.warnings = append(r.warnings, fmt.Sprintf("%s, line %d: %s", r.name, line, text))
	}
}

func (r *Reader) fault(line, column int, err error) error {
	located, ok := errors.AsType[*Error](err)
	if !ok {
		located = &Error{Line: line, Err: err}
	}
	if located.File = r.name; column >= 0 {
		if located.Column = fmt.Sprint(column + 1); r.heading(column) != "" {
			located.Column += fmt.Sprintf(" (%q)", r.heading(column))
		}
	}
	return located
}

// checksum is for when the whole file has been read.
func (r *Reader) checksum() string {
	sum := hex.EncodeToString(r.hash.Sum(nil))
	provenance.Note(provenance.Entry{File: filepath.Base(r.name), SHA256: sum})
	return sum
}
