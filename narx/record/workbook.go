package record

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// openWorkbook returns the rows of the named sheet, or of the first that has numbers.
func openWorkbook(file io.Reader, sheet string) (source, error) {
	data, err := io.ReadAll(io.LimitReader(file, MaxWorkbookBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > MaxWorkbookBytes {
		return nil, fmt.Errorf("%w: the workbook is larger than %d bytes",
			ErrLimit, MaxWorkbookBytes)
	}
	options := excelize.Options{RawCellValue: true, UnzipSizeLimit: MaxWorkbookBytes}
	book, err := excelize.OpenReader(bytes.NewReader(data), options)
	if err != nil {
		return nil, fmt.Errorf("it is a zip file but no readable .xlsx workbook: %w", err)
	}
	defer book.Close()
	for _, name := range book.GetSheetList() {
		if sheet != "" && !strings.EqualFold(name, sheet) {
			continue
		}
		grid, err := book.GetRows(name, excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", name, err)
		}
		if slices.ContainsFunc(grid, hasNumber) {
			return gridSource(grid), nil
		}
	}
	if sheet != "" {
		return nil, fmt.Errorf("no sheet %q with numbers among %q", sheet, book.GetSheetList())
	}
	return nil, fmt.Errorf("no sheet with numbers among %q", book.GetSheetList())
}

func gridSource(grid [][]string) source {
	line := 0
	return func() (row, error) {
		if line == len(grid) {
			return row{}, io.EOF
		}
		fields := grid[line]
		line++
		for i, field := range fields {
			fields[i] = strings.TrimSpace(field)
		}
		fields = trimEnd(fields)
		comment := len(fields) > 0 && isComment(fields[0])
		return row{line: line, fields: fields, comment: comment}, nil
	}
}
