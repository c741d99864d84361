package record

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// findHeader returns the index of the header in the preview, or −1. The body is the
// preview's later rows of numbers.
func (l *layout) findHeader(preview, body []row, options Options) int {
	if options.Header == "no" {
		return -1
	}
	firstData := l.firstSample(preview, body)
	if options.Header == "yes" {
		first := slices.IndexFunc(preview, row.hasContent)
		numbered := l.numberedHeader(preview, firstData, -1)
		if numbered >= 0 && len(preview[first].fields) < len(preview[numbered].fields) {
			return numbered // the first row is a title
		}
		return first
	}
	if asked := l.rowWithNumberNames(preview[:firstData+1], options.Columns); asked >= 0 {
		return asked
	}
	best := l.bestHeader(preview[:firstData], options.Columns)
	if best >= 0 && l.headedBy(preview[best]).countNames(options.Columns) > 0 {
		return best
	}
	if numbered := l.numberedHeader(preview, firstData, best); numbered >= 0 {
		l.numbered = true
		return numbered
	}
	return best
}

// firstSample returns the index of the first row that is certainly a sample. A setting
// such as "Samples, 60, 60" is not one, if the body never starts a row with a word.
func (l *layout) firstSample(preview, body []row) int {
	labelled := slices.ContainsFunc(body, startsWithWord)
	for i, r := range preview {
		if l.isFull(r) && (labelled || !startsWithWord(r)) {
			return i
		}
	}
	return slices.IndexFunc(preview, l.isData)
}

func startsWithWord(r row) bool {
	first, _ := utf8.DecodeRuneInString(r.cell(0))
	return unicode.IsLetter(first) && !isMissing(r.cell(0))
}

// headedBy returns a layout that has the row for its header.
func (l *layout) headedBy(r row) *layout {
	trial := &layout{delimiter: l.delimiter}
	trial.setHeader(r)
	return trial
}

// bestHeader returns the index of the header among the rows above the numbers, or −1. In
// order of preference, it is
//   - the row that has the most of the names asked for;
//   - of the last consecutive rows that name every numeric column, the first, since units
//     come below names;
//   - a comment just above the numbers that names every numeric column.
func (l *layout) bestHeader(above []row, columns []string) int {
	best := -1
	bestMatches := 0
	followsCandidate := false // the row before this one could be the header too
	for i, r := range above {
		if len(r.fields) == 0 {
			continue
		}
		trial := l.headedBy(r)
		hasNumbers := l.countCells(row{fields: trial.header}, looksNumeric) > 0
		matches := trial.countNames(columns)
		if r.comment {
			hasBetterRow := best >= 0 && !above[best].comment && matches <= bestMatches
			if hasNumbers || len(trial.header) != l.width || hasBetterRow {
				continue
			}
			followsCandidate = false
		}
		fits := !hasNumbers && l.isNamedBy(trial)
		fitsWidthBetter := followsCandidate &&
			len(above[best].fields) > l.width && len(r.fields) == l.width
		isPreferred := fits && (!followsCandidate || matches > 0 || fitsWidthBetter)
		if matches > bestMatches || (matches == bestMatches && isPreferred) {
			best = i
			bestMatches = matches
		}
		followsCandidate = fits && !r.comment && best >= 0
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
	if column >= 0 && column < len(l.header) {
		return l.header[column]
	}
	return ""
}

// withoutUnit returns a heading without any unit in brackets that follows its name.
func withoutUnit(heading string) string {
	if start := unitIndex(heading); start > 0 {
		return strings.TrimSpace(heading[:start])
	}
	return heading
}
