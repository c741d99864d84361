package record

import (
	"errors"
	"io"
	"slices"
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

// The preview is the start of a file, from which its layout is detected. It ends at the
// first of these limits.
const (
	previewRows  = 1000
	previewBytes = 4 << 20
)

// readPreview returns copies of the rows of the preview.
func readPreview(next source) ([]row, error) {
	const bytesPerString = 16
	var preview []row
	size := 0
	for len(preview) < previewRows && size < previewBytes {
		row, err := next()
		if errors.Is(err, io.EOF) {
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
