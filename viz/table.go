package viz

import (
	"fmt"
	"html"
	"slices"
	"strings"
	"text/tabwriter"
)

// Table is rows of text under a header. It takes the page's colours, so it suits
// light and dark themes.
type Table struct {
	title string
	rows  [][]string
}

// NewTable returns a table with a header and no rows.
func NewTable(title string, header ...string) *Table { return TableOf(title, [][]string{header}) }

// TableOf returns the table whose first row is its header.
func TableOf(title string, rows [][]string) *Table { return &Table{title, slices.Clone(rows)} }

// Row adds a row. Floats get four significant digits; use fmt.Sprintf for others.
func (t *Table) Row(cells ...any) *Table {
	row := make([]string, len(cells))
	for i, cell := range cells {
		switch cell.(type) {
		case float64, float32, complex128, []float64:
			row[i] = fmt.Sprintf("%.4g", cell)
		default:
			row[i] = fmt.Sprint(cell)
		}
	}
	t.rows = append(t.rows, row)
	return t
}

// String returns the table as aligned text.
func (t *Table) String() string {
	var b strings.Builder
	if t.title != "" {
		b.WriteString(printable(t.title) + "\n")
	}
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, row := range t.rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = printable(cell)
		}
		fmt.Fprintln(w, strings.Join(cells, "\t"))
	}
	w.Flush()
	return strings.TrimSuffix(b.String(), "\n")
}

// notMath keeps Jupyter from typesetting a dollar sign in users' text.
const notMath = `class="tex2jax_ignore mathjax_ignore"`

// HTML implements [Displayable].
func (t *Table) HTML() (string, error) {
	var b strings.Builder
	b.WriteString(`<table ` + notMath + ` style="margin-left:0;table-layout:auto">`)
	if t.title != "" {
		fmt.Fprintf(&b, `<caption style="caption-side:top;text-align:left;font-weight:bold;color:inherit">%s</caption>`, html.EscapeString(t.title))
	}
	for i, row := range t.rows {
		tag, before, after := "td", "", ""
		if i == 0 {
			tag, before, after = "th", "<thead>", "</thead>"
		}
		b.WriteString(before + "<tr>")
		for _, cell := range row {
			style := "text-align:left"
			if len(cell) < 20 {
				style += ";white-space:nowrap"
			}
			fmt.Fprintf(&b, `<%s style="%s">%s</%[1]s>`, tag, style, html.EscapeString(cell))
		}
		b.WriteString("</tr>" + after + "\n")
	}
	return b.String() + "</table>", nil
}
