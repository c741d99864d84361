package record

import (
	"fmt"
	"slices"
	"strings"
)

// delimiter is the byte between cells, or one of these.
type delimiter byte

const (
	cells  delimiter = 0   // a workbook has none
	blanks delimiter = ' ' // any run of spaces and tabs
)

func (d delimiter) index(text string) int {
	if d == blanks {
		return strings.IndexAny(text, " \t")
	}
	return strings.IndexByte(text, byte(d))
}

// split appends the cells of text to fields. It reports false if a quote is left open.
func (d delimiter) split(fields []string, text string) (_ []string, closed bool) {
	for {
		for text != "" && (text[0] == ' ' || text[0] == '\t' && d != '\t') {
			text = text[1:]
		}
		var quoted string
		if strings.HasPrefix(text, `"`) {
			if quoted, text, closed = unquote(text); !closed {
				return fields, false
			}
		}
		end := d.index(text)
		if end < 0 {
			return trimEnd(append(fields, strings.TrimSpace(quoted+text))), true
		}
		fields, text = append(fields, strings.TrimSpace(quoted+text[:end])), text[end+1:]
	}
}

func unquote(text string) (content, rest string, closed bool) {
	for i := 1; i < len(text); i++ {
		if text[i] == '"' {
			if i++; i == len(text) || text[i] != '"' {
				return strings.ReplaceAll(text[1:i-1], `""`, `"`), text[i:], true
			}
		}
	}
	return "", "", false
}

func trimEnd(fields []string) []string {
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}

// chooseDelimiter prefers the marks that numbers and dates never contain. Commas
// and blanks need more care, since either can be part of a cell.
func chooseDelimiter(name string, sample []line) (delimiter, error) {
	if name != "" {
		d, known := map[string]delimiter{",": ',', ";": ';', "|": '|', "tab": '\t', "\t": '\t', "blank": blanks, " ": blanks}[name]
		if !known {
			return 0, fmt.Errorf(`unknown delimiter %q: want ",", ";", "|", "tab" or "blank"`, name)
		}
		return d, nil
	}
	var data []string
	var header string
	for _, l := range sample {
		text := strings.TrimSpace(l.text)
		if text == "" || isComment(text) {
			continue
		}
		if slices.ContainsFunc(strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(",;|\t \"", r) }), looksNumeric) {
			data = append(data, text)
		} else if len(data) < 3 {
			header = text
		}
	}
	mostly := func(d delimiter, test func(fields []string) bool) bool {
		count := 0
		for _, text := range data {
			if fields, _ := d.split(nil, text); test(fields) {
				count++
			}
		}
		return 2*count > len(data)
	}
	separates := func(fields []string) bool { return len(fields) > 1 && slices.ContainsFunc(fields, looksNumeric) }
	endsInComma := func(fields []string) bool { return len(fields) > 0 && strings.HasSuffix(fields[0], ",") }
	for _, d := range []delimiter{';', '\t', '|'} {
		if mostly(d, separates) && !mostly(d, endsInComma) {
			return d, nil
		}
	}
	commasAreDecimal := func(fields []string) bool {
		return !slices.ContainsFunc(fields, func(f string) bool {
			return strings.Contains(f, ",") && (!looksNumeric(f) || strings.Count(f, ",") > 1 || strings.Contains(f, "."))
		})
	}
	switch {
	case mostly(blanks, separates) && mostly(blanks, commasAreDecimal) && (!strings.Contains(header, ",") || !mostly(',', separates)):
		return blanks, nil
	case header != "" && !strings.Contains(header, ",") && mostly(blanks, commasAreDecimal):
		return ';', nil // a single column, perhaps with decimal commas
	}
	return ',', nil
}
