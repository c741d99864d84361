package viz

import (
	"fmt"
	"regexp"

	"github.com/hotune/hotune/internal/store"
)

// Encode returns the table as "csv" or "tex".
//
// The CSV has the header and the rows. Floats keep all their digits, and text that a
// spreadsheet would run as a formula gets an apostrophe in front.
//
// The LaTeX is one tabular environment, with the title in a comment above it. Text is
// escaped, and a [Formula] is copied as it is.
//
// Encode fails for any other format, and if a mistake was made in building the table.
func (t *Table) Encode(format string) ([]byte, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	switch format {
	case "csv":
		return t.csv(), nil
	case "tex":
		return t.latex(), nil
	default:
		return nil, fmt.Errorf("unknown format %q for a table: want csv or tex", format)
	}
}

// Save writes the table in the format of the path's extension. It fails as
// [Table.Encode] does, or if the file cannot be written; an older file is then kept.
func (t *Table) Save(path string) error {
	return save(path, t.Encode)
}

// number matches a number as Go prints it.
var number = regexp.MustCompile(`^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|Inf)$`)

// width is the number of cells in the longest row.
func (t *Table) width() int {
	width := 0
	for _, r := range t.rows {
		width = max(width, len(r.cells))
	}
	return width
}

func (t *Table) csv() []byte {
	width := t.width()
	var records [][]string
	for _, r := range t.rows {
		if len(r.cells) == 0 {
			continue
		}
		record := make([]string, width)
		for i, c := range r.cells {
			record[i] = c.exact
			if !number.MatchString(c.exact) {
				record[i] = store.TextCell(c.exact)
			}
		}
		records = append(records, record)
	}
	return store.CSV(records)
}
