package viz

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/fault"
)

// Table is rows of text, numbers and formulas under a header. It takes the page's
// colours, so it suits light and dark themes. Its methods copy their data and return
// the table, so that they chain. A mistake is reported when it is shown or saved.
type Table struct {
	title   string
	summary string // the line under which the table is folded, if any
	rows    []row  // the first is the header
	err     error
}

// Formula is TeX mathematics without dollar signs, such as `\Delta V \le 0`. As a cell
// of a table it is typeset. Every other string is shown as it is.
type Formula string

type row struct {
	cells       []cell
	highlighted bool
}

type cell struct {
	text    string // as shown
	exact   string // with every digit, for CSV
	formula bool
	numeric bool // made from one float or several
}

// highlightMark starts a highlighted row, so that colour is not its only sign.
const highlightMark = "► "

// NewTable returns a table with a header and no rows.
func NewTable(title string, header ...string) *Table {
	return TableOf(title, [][]string{header})
}

// TableOf returns the table whose first row is its header.
func TableOf(title string, rows [][]string) *Table {
	t := &Table{title: title}
	for _, texts := range rows {
		var r row
		for _, text := range texts {
			r.cells = append(r.cells, newCell(text))
		}
		t.rows = append(t.rows, r)
	}
	return t
}

// Matrix returns a table of the elements of m, with its rows and columns numbered from
// 0 as m.At numbers them. A nil matrix is reported when the table is shown or saved.
func Matrix(title string, m mat.Matrix) *Table {
	t := NewTable(title)
	if fault.IsNil(m) {
		t.err = fmt.Errorf("the matrix %q is nil", title)
		return t
	}
	rows, columns := m.Dims()
	header := []any{""}
	for j := range columns {
		header = append(header, j)
	}
	t.Header(header...)
	for i := range rows {
		cells := []any{i}
		for j := range columns {
			cells = append(cells, m.At(i, j))
		}
		t.Row(cells...)
	}
	return t
}

// Header replaces the header with cells such as [Table.Row] takes, formulas among them.
func (t *Table) Header(cells ...any) *Table {
	if len(t.rows) == 0 {
		return t.Row(cells...)
	}
	t.rows[0] = newRow(cells)
	return t
}

// Row adds a row. Floats are shown with four significant digits; use fmt.Sprintf for
// another number of them. A [Formula] is typeset.
func (t *Table) Row(cells ...any) *Table {
	t.rows = append(t.rows, newRow(cells))
	return t
}

// Highlight marks the row that was added last with a pointer, bold type and a tint.
// It is a mistake to call it before there is a row below the header.
func (t *Table) Highlight() *Table {
	if len(t.rows) < 2 {
		t.err = fmt.Errorf("the table %q has no row to highlight: call Row first", t.title)
		return t
	}
	t.rows[len(t.rows)-1].highlighted = true
	return t
}

// Fold hides the table under a line of text, which the reader clicks to open it.
func (t *Table) Fold(summary string) *Table {
	t.summary = summary
	return t
}

func newRow(values []any) row {
	var r row
	for _, value := range values {
		r.cells = append(r.cells, newCell(value))
	}
	return r
}

func newCell(value any) cell {
	exact := fmt.Sprint(value)
	switch value.(type) {
	case Formula:
		return cell{text: exact, exact: exact, formula: true}
	case float64, float32, complex128, []float64:
		return cell{text: fmt.Sprintf("%.4g", value), exact: exact, numeric: true}
	default:
		return cell{text: exact, exact: exact}
	}
}

// check returns the reason, if any, why the table cannot be shown.
func (t *Table) check() error {
	if t == nil {
		return errors.New("the table is nil")
	}
	return t.err
}

// String returns the table as aligned text, with formulas as their TeX.
func (t *Table) String() string {
	if t == nil {
		return "no table"
	}
	var b strings.Builder
	for _, heading := range []string{t.summary, t.title} {
		if heading != "" {
			b.WriteString(printable(heading) + "\n")
		}
	}
	indent := ""
	if slices.ContainsFunc(t.rows, func(r row) bool { return r.highlighted }) {
		indent = "  "
	}
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, r := range t.rows {
		texts := make([]string, len(r.cells))
		for i, c := range r.cells {
			texts[i] = printable(c.text)
		}
		start := indent
		if r.highlighted {
			start = highlightMark
		}
		fmt.Fprintln(w, start+strings.Join(texts, "\t"))
	}
	w.Flush()
	return strings.TrimSuffix(b.String(), "\n")
}
