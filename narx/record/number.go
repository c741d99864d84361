package record

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// numberFormat is how a file writes its numbers.
type numberFormat struct {
	decimal byte // '.' or ','; 0 until some cell shows it
	grouped bool // the other mark is known to group thousands
}

var (
	toASCII = strings.NewReplacer(
		"\u2212", "-", // the minus sign
		"\u00a0", " ", "\u202f", " ", "\u2009", " ", // spaces that group thousands
		"\u2019", "'", // the apostrophe that does
		"D", "e", "d", "e", "E", "e", // exponents
	)
	ungrouped = strings.NewReplacer(" ", "", "'", "", ",", ".")

	// Fortran drops the E from an exponent of three digits.
	bareExponent = regexp.MustCompile(`^([-+]?\d*[.,]\d+)([-+]\d{3})$`)
	plainNumber  = regexp.MustCompile(`^[-+]?(?:\d+(?:[.,]\d+|\.)?|[.,]\d+)(?:e[-+]?\d+)?$`)

	groupedNumber = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:` +
		`(?:,\d{3})+(?:\.\d+)?|` + // 1,234.5
		`(?:\.\d{3})+(?:,\d+)?|` + // 1.234,5
		`(?:[ ']\d{3})+(?:[.,]\d+)?)$`) // 1 234,5 and 1'234.5
)

// normalised returns the cell without a trailing comment, in ASCII, and with any
// exponent marked by "e".
func normalised(cell string) string {
	cell, _, _ = strings.Cut(cell, " #")
	cell = toASCII.Replace(strings.TrimSpace(cell))
	return bareExponent.ReplaceAllString(cell, "${1}e${2}")
}

// parseSimple is the fast path for what Go reads as a finite decimal.
func parseSimple(cell string) (float64, bool) {
	for i := range len(cell) {
		if !isSimple(cell[i]) {
			return 0, false
		}
	}
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil
}

func isSimple(c byte) bool {
	return (c >= '0' && c <= '9') || c == '.' || c == '-' || c == '+' || c == 'e' || c == 'E'
}

// looksNumeric reports whether the cell is a number in some format.
func looksNumeric(cell string) bool {
	if _, ok := parseSimple(cell); ok {
		return true
	}
	cell = normalised(cell)
	return plainNumber.MatchString(cell) || groupedNumber.MatchString(cell)
}

// formatShownBy returns the format that a cell implies. "1,234" and "1.234" imply none.
func formatShownBy(cell string) numberFormat {
	cell = normalised(cell)
	last := strings.LastIndexAny(cell, ".,")
	plain := plainNumber.MatchString(cell)
	grouped := groupedNumber.MatchString(cell)
	if last < 0 || plain == grouped {
		return numberFormat{}
	}
	mark := cell[last]
	if plain || strings.ContainsAny(cell, " '") {
		return numberFormat{decimal: mark}
	}
	if strings.IndexByte(cell, mark) < last { // a mark that is repeated separates thousands
		return numberFormat{decimal: otherMark(mark), grouped: true}
	}
	return numberFormat{decimal: mark, grouped: true}
}

func otherMark(mark byte) byte {
	if mark == '.' {
		return ','
	}
	return '.'
}

// detectNumberFormat returns the format that the preview implies for some columns.
func detectNumberFormat(preview []row, columns []int, d delimiter) numberFormat {
	var format numberFormat
	var commas, points bool
	for _, r := range preview {
		for _, column := range columns {
			cell := r.cell(column)
			if r.comment || !looksNumeric(cell) {
				continue
			}
			commas = commas || strings.Contains(cell, ",")
			points = points || strings.Contains(cell, ".")
			shown := formatShownBy(cell)
			if format.decimal == 0 || (shown.decimal == format.decimal && shown.grouped) {
				format = shown
			}
		}
	}
	if format.decimal == 0 && d == ';' && commas && !points {
		format.decimal = ',' // spreadsheets use semicolons where the comma marks decimals
	}
	return format
}

// parse returns the cell's number. The first cell to show a decimal mark fixes it.
func (f *numberFormat) parse(cell string) (float64, error) {
	if x, ok := f.parsePlain(cell); ok {
		return x, nil
	}
	if x, ok := switchState(cell); ok {
		return x, nil
	}
	if isStatus(cell) {
		return 0, fmt.Errorf("%q is %w, and says that %w", cell, ErrNotNumber, ErrGap)
	}
	if isMissing(cell) {
		return 0, fmt.Errorf("%w (the cell holds %q)", ErrGap, cell)
	}
	if !looksNumeric(cell) {
		return 0, fmt.Errorf("%.40q is %w", cell, ErrNotNumber)
	}
	text, err := f.withoutGrouping(cell)
	if err != nil {
		return 0, err
	}
	x, err := strconv.ParseFloat(ungrouped.Replace(text), 64)
	if err != nil {
		return 0, fmt.Errorf("%.40q is %w: %w", cell, ErrNotNumber, errors.Unwrap(err))
	}
	return x, nil
}

// parsePlain reads a plain number that has no mark but the known decimal one.
func (f *numberFormat) parsePlain(cell string) (float64, bool) {
	switch {
	case f.decimal == '.':
		return parseSimple(cell)
	case strings.Contains(cell, "."):
		return 0, false
	case f.decimal == ',' && !strings.HasSuffix(cell, ","):
		return parseSimple(strings.Replace(cell, ",", ".", 1))
	}
	return parseSimple(cell)
}

// withoutGrouping returns the normalised cell without the commas or points that group
// thousands. It fails if a mark could be read in two ways.
func (f *numberFormat) withoutGrouping(cell string) (string, error) {
	text := normalised(cell)
	shown := formatShownBy(cell)
	if f.decimal == 0 {
		*f = shown
	}
	if f.decimal == 0 {
		if strings.Contains(text, ",") {
			return "", fmt.Errorf("%q is %w: its comma could mark decimals or thousands; "+
				"set the decimal mark", cell, ErrAmbiguous)
		}
		if !strings.Contains(text, ".") {
			return text, nil
		}
		f.decimal = '.'
	}
	group := string(otherMark(f.decimal))
	mayGroup := shown.decimal == f.decimal || (shown.decimal == 0 && f.grouped)
	if strings.Contains(text, group) && !mayGroup {
		return "", fmt.Errorf("%q is %w where %q is the decimal mark; "+
			"correct the cell or set the decimal mark", cell, ErrAmbiguous, string(f.decimal))
	}
	return strings.ReplaceAll(text, group, ""), nil
}
