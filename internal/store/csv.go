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

// CSV encodes rows. Pass any text from users through TextCell first.
func CSV(rows [][]string) []byte {
	var b bytes.Buffer
	_ = csv.NewWriter(&b).WriteAll(rows) // a buffer cannot fail
	return b.Bytes()
}
