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
	typography = strings.NewReplacer("\u2212", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'", "D", "e", "d", "e", "E", "e")
	// Fortran drops the E from an exponent of three digits.
	bareExponent  = regexp.MustCompile(`^([-+]?\d*[.,]\d+)([-+]\d{3})$`)
	plainNumber   = regexp.MustCompile(`^[-+]?(?:\d+(?:([.,])\d+|(\.))?|([.,])\d+)(?:e[-+]?\d+)?$`)
	groupedNumber = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:(?:,\d{3})+(?:\.\d+)?|(?:\.\d{3})+(?:,\d+)?|(?:[ ']\d{3})+(?:[.,]\d+)?)$`)
)

func normalised(cell string) string {
	cell, _, _ = strings.Cut(cell, " #")
	return bareExponent.ReplaceAllString(typography.Replace(strings.TrimSpace(cell)), "${1}e${2}")
}

// parseSimple takes the common case quickly: what Go reads as a finite decimal.
func parseSimple(cell string) (float64, bool) {
	for i := range len(cell) {
		if c := cell[i]; (c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c|0x20 != 'e' {
			return 0, false
		}
	}
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil
}

func looksNumeric(cell string) bool {
	if _, ok := parseSimple(cell); ok {
		return true
	}
	cell = normalised(cell)
	return plainNumber.MatchString(cell) || groupedNumber.MatchString(cell)
}

func isMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "-", "--", "?", ".", "na", "n/a", "n.a.", "<na>", "nan", "-nan", "null", "none", "missing",
		"#n/a", "#na", "#nv", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!":
		return true
	}
	return false
}

// evidence returns the format that a cell proves. "1,234" and "1.234" prove nothing.
func evidence(cell string) numberFormat {
	cell = normalised(cell)
	last := strings.LastIndexAny(cell, ".,")
	plain, grouped := plainNumber.MatchString(cell), groupedNumber.MatchString(cell)
	switch {
	case last < 0 || plain == grouped:
		return numberFormat{}
	case plain || strings.ContainsAny(cell, " '"):
		return numberFormat{decimal: cell[last]}
	case strings.IndexByte(cell, cell[last]) < last: // a repeated mark groups
		return numberFormat{otherMark(cell[last]), true}
	}
	return numberFormat{cell[last], true}
}

func otherMark(mark byte) byte { return '.' + ',' - mark }

func detectNumberFormat(sample []row, columns []int, d delimiter, option string) (format numberFormat) {
	if option != "" {
		return numberFormat{option[0], true}
	}
	var commas, points bool
	for _, row := range sample {
		for _, column := range columns {
			if cell := row.cell(column); !row.comment && looksNumeric(cell) {
				commas, points = commas || strings.Contains(cell, ","), points || strings.Contains(cell, ".")
				if shown := evidence(cell); format.decimal == 0 || shown.decimal == format.decimal && shown.grouped {
					format = shown
				}
			}
		}
	}
	if format.decimal == 0 && d == ';' && commas && !points {
		format.decimal = ',' // that is why spreadsheets use semicolons
	}
	return format
}

func (f *numberFormat) parse(cell string) (float64, error) {
	if f.decimal == '.' {
		if x, ok := parseSimple(cell); ok {
			return x, nil
		}
	} else if !strings.Contains(cell, ".") && (f.decimal == ',' && !strings.HasSuffix(cell, ",") || !strings.Contains(cell, ",")) {
		if x, ok := parseSimple(strings.Replace(cell, ",", ".", 1)); ok {
			return x, nil
		}
	}
	return f.parseCarefully(cell)
}

func (f *numberFormat) parseCarefully(cell string) (float64, error) {
	if isMissing(cell) {
		return 0, fmt.Errorf("%w (the cell holds %q)", ErrGap, cell)
	}
	if !looksNumeric(cell) {
		return 0, fmt.Errorf("%.40q is %w", cell, ErrNotNumber)
	}
	text, shown := normalised(cell), evidence(cell)
	if f.decimal == 0 {
		if *f = shown; f.decimal == 0 && strings.Contains(text, ",") {
			return 0, fmt.Errorf("%q is %w: its comma could mark decimals or thousands; set the decimal mark", cell, ErrAmbiguous)
		} else if f.decimal == 0 && strings.Contains(text, ".") {
			f.decimal = '.'
		}
	}
	if f.decimal != 0 {
		group := string(otherMark(f.decimal))
		if strings.Contains(text, group) && shown.decimal != f.decimal && (shown.decimal != 0 || !f.grouped) {
			return 0, fmt.Errorf("%q is %w where %q is the decimal mark; correct the cell or set the decimal mark", cell, ErrAmbiguous, string(f.decimal))
		}
		text = strings.ReplaceAll(text, group, "")
	}
	x, err := strconv.ParseFloat(ungrouped.Replace(text), 64)
	if err != nil {
		return 0, fmt.Errorf("%.40q is %w: %w", cell, ErrNotNumber, errors.Unwrap(err))
	}
	return x, nil
}

var ungrouped = strings.NewReplacer(" ", "", "'", "", ",", ".")
