package record

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// nextDataRow skips comments and empty rows. In a file of one column an empty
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
		case len(current.fields) == 0 && (!r.live || !current.allGaps):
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
		return r.errorAt(row.line, err)
	}
	if isSummary(row.cell(0)) {
		err := fmt.Errorf("%w: %q looks like a summary, not a sample; leave the row out",
			ErrAmbiguous, row.cell(0))
		return r.cellError(row.line, 0, err)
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
			return r.cellError(row.line, column, err)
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

// checkWidth refuses a row whose cells may be in the wrong columns.
func (r *Reader) checkWidth(row row) error {
	count := len(row.fields)
	switch {
	case count > r.width && r.delimiter != noDelimiter:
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
