package store

import (
	"bytes"
	"encoding/csv"
	"strings"
)

// TextCell keeps a spreadsheet from running text as a formula.
func TextCell(text string) string {
	startsWithControl := strings.IndexAny(text, "\t\r\n") == 0
	startsWithSign := strings.IndexAny(strings.TrimSpace(text), "=+-@＝＋－＠") == 0
	if startsWithControl || startsWithSign {
		text = "'" + text
	}
	// Where the list separator is a semicolon or a tab, these start a new cell.
	return cellStarts.Replace(text)
}

var cellStarts = func() *strings.Replacer {
	var pairs []string
	for _, separator := range ";\t\n\r" {
		for _, sign := range "=+-@" {
			risky := string(separator) + string(sign)
			quoted := string(separator) + "'" + string(sign)
			pairs = append(pairs, risky, quoted)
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
