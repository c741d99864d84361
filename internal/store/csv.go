package store

import (
	"bytes"
	"encoding/csv"
	"strings"
)

// TextCell keeps a spreadsheet from running text as a formula.
func TextCell(text string) string {
	if strings.IndexAny(text, "\t\r\n") == 0 || strings.IndexAny(strings.TrimSpace(text), "=+-@＝＋－＠") == 0 {
		text = "'" + text
	}
	// Where the list separator is a semicolon or a tab, these start a new cell.
	return cellStarts.Replace(text)
}

var cellStarts = func() *strings.Replacer {
	var pairs []string
	for _, separator := range ";\t\n\r" {
		for _, sign := range "=+-@" {
			pairs = append(pairs, string(separator)+string(sign), string(separator)+"'"+string(sign))
		}
	}
	return strings.NewReplacer(pairs...)
}()

// WriteCSV writes rows to path. Pass any text from users through TextCell first.
func WriteCSV(path string, rows [][]string) error {
	var b bytes.Buffer
	if err := csv.NewWriter(&b).WriteAll(rows); err != nil {
		return err
	}
	return WriteFile(path, b.Bytes())
}
