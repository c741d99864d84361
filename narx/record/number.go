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
	typography = strings.NewReplacer(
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
	cell = typography.Replace(strings.TrimSpace(cell))
	return bareExponent.ReplaceAllString(cell, "${1}e${2}")
}

// parseSimple takes the common case quickly: what Go reads as a finite decimal.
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

// isMissing reports whether the cell is one of the usual ways to write "no value".
func isMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "-", "--", "?", ".", "na", "n/a", "n.a.", "<na>", "nan", "-nan",
		"null", "none", "missing",
		"#n/a", "#na", "#nv", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!":
		return true
	}
	return false
}

// isStatus reports whether the cell is what a historian or an Arduino writes for a value that
// it lacks. Unlike the marks of [isMissing], these words could name a column.
func isStatus(cell string) bool {
	switch cell {
	case "Bad", "Bad Input", "Calc Failed", "Comm Fail", "I/O Timeout", "Intf Shut", "No Data",
		"Not Connect", "Pt Created", "Scan Off", "Shutdown", "ovf":
		return true
	}
	return false
}

// switchState returns 1 or 0 for the words that say whether a switch is on.
func switchState(cell string) (float64, bool) {
	switch strings.ToLower(cell) {
	case "true", "on":
		return 1, true
	case "false", "off":
		return 0, true
	}
	return 0, false
}

// evidence returns the format that a cell proves. "1,234" and "1.234" prove nothing.
func evidence(cell string) numberFormat {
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
	if strings.IndexByte(cell, mark) < last { // a repeated mark groups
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

// detectNumberFormat returns what the sample shows of the format of some columns.
func detectNumberFormat(sample []row, columns []int, d delimiter) numberFormat {
	var format numberFormat
	var commas, points bool
	for _, r := range sample {
		for _, column := range columns {
			cell := r.cell(column)
			if r.comment || !looksNumeric(cell) {
				continue
			}
			commas = commas || strings.Contains(cell, ",")
			points = points || strings.Contains(cell, ".")
			shown := evidence(cell)
			if format.decimal == 0 || (shown.decimal == format.decimal && shown.grouped) {
				format = shown
			}
		}
	}
	if format.decimal == 0 && d == ';' && commas && !points {
		format.decimal = ',' // that is why spreadsheets use semicolons
	}
	return format
}

// parse returns the cell's number. The first cell to show a decimal mark fixes it.
func (f *numberFormat) parse(cell string) (float64, error) {
	if x, ok := f.parseQuickly(cell); ok {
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
	text, err := f.withoutGroups(cell)
	if err != nil {
		return 0, err
	}
	x, err := strconv.ParseFloat(ungrouped.Replace(text), 64)
	if err != nil {
		return 0, fmt.Errorf("%.40q is %w: %w", cell, ErrNotNumber, errors.Unwrap(err))
	}
	return x, nil
}

// parseQuickly reads a plain number that has no mark but the known decimal one.
func (f *numberFormat) parseQuickly(cell string) (float64, bool) {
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

// withoutGroups returns the normalised cell without the commas or points that group
// thousands. It fails if a mark could be read in two ways.
func (f *numberFormat) withoutGroups(cell string) (string, error) {
	text := normalised(cell)
	shown := evidence(cell)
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
