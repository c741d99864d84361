package record

import (
	"errors"
	"io"
	"slices"

	"github.com/hotune/hotune/internal/live"
)

// row is one line of a text file or one row of a sheet.
type row struct {
	line    int
	fields  []string // trimmed, without empty ones at the end
	comment bool
	allGaps bool   // the line holds delimiters and nothing else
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

// The preview is the start of a file, from which its layout is detected. It ends at the
// first of these limits.
const (
	previewRows  = 1000
	previewBytes = 4 << 20
)

// endsPreview reports whether an error only ends the reading ahead. An interrupt comes
// again at the next read, so the rows that arrived before it are yielded first.
func endsPreview(err error) bool {
	return errors.Is(err, io.EOF) || errors.Is(err, live.ErrInterrupted)
}

// readPreview returns copies of the rows of the preview, up to so many.
func readPreview(next source, rows int) ([]row, error) {
	const bytesPerString = 16
	var preview []row
	size := 0
	for len(preview) < rows && size < previewBytes {
		row, err := next()
		if endsPreview(err) {
			break
		}
		if err != nil {
			return nil, err
		}
		row.fields = slices.Clone(row.fields)
		preview = append(preview, row)
		for _, field := range row.fields {
			size += len(field) + bytesPerString
		}
	}
	return preview, nil
}
