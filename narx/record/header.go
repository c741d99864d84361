package record

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// findHeader returns the index of the header in the sample, or −1.
func (l *layout) findHeader(sample []row, options Options) int {
	switch options.Header {
	case "yes":
		return slices.IndexFunc(sample, row.hasContent)
	case "no":
		return -1
	}
	firstData := slices.IndexFunc(sample, l.isFull)
	if firstData < 0 {
		firstData = slices.IndexFunc(sample, l.isData)
	}
	return l.bestHeader(sample[:firstData], options.Columns)
}

// bestHeader picks, among the rows above the numbers, the one that has most of the
// names asked for; else the first of the last rows that name every numeric column,
// since units come below names; else a comment just above the numbers that does.
// It returns −1 if there is none.
func (l *layout) bestHeader(above []row, columns []string) int {
	best := -1
	bestMatches := 0
	inRun := false // the row before this one could be the header too
	for i, r := range above {
		if len(r.fields) == 0 {
			continue
		}
		trial := &layout{delimiter: l.delimiter}
		trial.setHeader(r)
		hasNumbers := l.countCells(row{fields: trial.header}, looksNumeric) > 0
		matches := trial.countNames(columns)
		if r.comment {
			beaten := best >= 0 && !above[best].comment && matches <= bestMatches
			if hasNumbers || len(trial.header) != l.width || beaten {
				continue
			}
			inRun = false
		}
		fits := !hasNumbers && l.isNamedBy(trial)
		betterWidth := inRun && len(above[best].fields) > l.width && len(r.fields) == l.width
		winsTie := fits && (!inRun || matches > 0 || betterWidth)
		if matches > bestMatches || (matches == bestMatches && winsTie) {
			best = i
			bestMatches = matches
		}
		inRun = fits && !r.comment && best >= 0
	}
	return best
}

// countNames counts the names that the header has. Positions do not count.
func (l *layout) countNames(names []string) int {
	count := 0
	for _, name := range names {
		if len(l.columnsNamed(name)) > 0 && !looksNumeric(name) {
			count++
		}
	}
	return count
}

// isNamedBy reports whether the trial's header names every numeric column. A first
// column of several may go unnamed, as an index often does.
func (l *layout) isNamedBy(trial *layout) bool {
	for _, column := range l.numeric {
		mayBeIndex := column == 0 && len(l.numeric) > 2
		if trial.heading(column) == "" && !mayBeIndex {
			return false
		}
	}
	if l.delimiter == blanks && len(trial.header) < l.width {
		return false
	}
	return !isMissing(trial.heading(l.lastNumeric()))
}

// setHeader takes the row's cells, tidied, as the names of the columns.
func (l *layout) setHeader(r row) {
	l.header = slices.Clone(r.fields)
	if r.comment { // as NumPy and MATLAB write it
		l.header[0] = strings.TrimLeft(l.header[0], "#%/ ")
		if l.header[0] == "" && l.delimiter == blanks {
			l.header = l.header[1:]
		}
	}
	for i, name := range l.header {
		if !utf8.ValidString(name) {
			name, _ = charmap.Windows1252.NewDecoder().String(name) // every byte decodes
			l.codePage = true
		}
		if len(name) > 1 && name[0] == '\'' && name[len(name)-1] == '\'' {
			name = name[1 : len(name)-1]
		}
		l.header[i] = tidyName(name)
	}
	if l.delimiter != blanks {
		return
	}
	// Between blanks, a unit in brackets belongs to the name before it.
	for i := len(l.header) - 1; i > 0; i-- {
		if unitIndex(l.header[i]) == 0 && unitIndex(l.header[i-1]) != 0 {
			l.header[i-1] += " " + l.header[i]
			l.header = slices.Delete(l.header, i, i+1)
		}
	}
}

// tidyName composes a name's accents and leaves one space between its words.
func tidyName(name string) string {
	words := strings.Fields(norm.NFC.String(name))
	return strings.Join(words, " ")
}

// unitIndex returns where a unit in brackets starts in a heading, or −1.
func unitIndex(heading string) int {
	return strings.IndexAny(heading, "[(")
}

// heading returns a column's name, or "" if it has none.
func (l *layout) heading(column int) string {
	if column < len(l.header) {
		return l.header[column]
	}
	return ""
}

// columnsNamed returns the columns of that name, by the strictest rule that finds
// any: as spelt, in any letter case, or without a unit.
func (l *layout) columnsNamed(name string) []int {
	name = tidyName(name)
	var exact, anyCase, withoutUnit []int
	for column, heading := range l.header {
		unit := unitIndex(heading)
		switch {
		case heading == "":
		case heading == name:
			exact = append(exact, column)
		case strings.EqualFold(heading, name):
			anyCase = append(anyCase, column)
		case unit > 0 && strings.EqualFold(strings.TrimSpace(heading[:unit]), name):
			withoutUnit = append(withoutUnit, column)
		}
	}
	if exact != nil {
		return exact
	}
	if anyCase != nil {
		return anyCase
	}
	return withoutUnit
}

// resolve turns names and positions into column indices. No names stand for every
// numeric column.
func (l *layout) resolve(names []string) ([]int, error) {
	if len(names) == 0 {
		return l.numeric, nil
	}
	var columns []int
	for _, name := range names {
		column, err := l.column(name)
		if err != nil {
			return nil, err
		}
		columns = append(columns, column)
	}
	return columns, nil
}

// column returns the index of the one column with that name or position.
func (l *layout) column(name string) (int, error) {
	found := l.columnsNamed(name)
	if len(found) == 1 {
		return found[0], nil
	}
	if len(found) > 1 {
		return 0, fmt.Errorf("%q is %w: columns %d and %d both have that name; give a position",
			name, ErrAmbiguous, found[0]+1, found[1]+1)
	}
	digits := strings.TrimPrefix(strings.TrimSpace(name), "column")
	position, err := strconv.Atoi(digits)
	if err == nil && position >= 1 && position <= l.width {
		return position - 1, nil
	}
	if l.header == nil {
		return 0, fmt.Errorf("%w %q: no header was found, so give a position from 1 to %d",
			ErrNoColumn, name, l.width)
	}
	hint := ""
	if l.codePage {
		hint = " (read as Windows-1252; set the encoding if that is wrong)"
	}
	shown := l.header[:min(len(l.header), 30)]
	return 0, fmt.Errorf("%w %q: the %d columns are %.40q%s",
		ErrNoColumn, name, l.width, shown, hint)
}
