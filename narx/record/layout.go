package record

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// layout is the shape of the table in a file.
type layout struct {
	delimiter delimiter
	header    []string
	numeric   []int // the columns that mostly hold numbers
	width     int
	ragged    bool // rows often lack their last cells
	codePage  bool // the header was not UTF-8
}

// find works out the layout and returns the sample from its first data row on.
func (l *layout) find(sample []row, options Options) ([]row, error) {
	var numbered []row
	for _, r := range sample {
		if !r.comment && slices.ContainsFunc(r.fields, looksNumeric) {
			numbered = append(numbered, r)
		}
	}
	if len(numbered) == 0 {
		return nil, errors.New("it holds no rows of numbers")
	}
	body := numbered[len(numbered)/2:] // well below any title
	for _, r := range body {
		l.width = max(l.width, len(r.fields))
	}
	for column := range l.width {
		if 2*count(body, func(r row) bool { return looksNumeric(r.cell(column)) }) >= len(body) {
			l.numeric = append(l.numeric, column)
		}
	}
	if len(l.numeric) == 0 {
		return nil, errors.New("no column holds mostly numbers")
	}

	header, start := l.findHeader(sample, options)
	if header >= 0 {
		l.setHeader(sample[header])
	}
	// The table is as wide as its header, or as a good share of its rows.
	for l.width > len(l.header) && 5*count(body, func(r row) bool { return len(r.fields) >= l.width }) <= len(body) {
		l.width--
	}
	if header >= 0 && l.width > len(l.header) && l.delimiter != cells && looksNumeric(body[0].cell(l.width-1)) {
		return nil, &Error{Line: sample[header].line, Err: fmt.Errorf(
			"%w: the header has %d names and the rows %d cells; check the delimiter and the decimal mark", ErrAmbiguous, len(l.header), l.width)}
	}
	l.width = max(l.width, len(l.header))
	l.ragged = 5*count(body, func(r row) bool { return len(r.fields) < l.width }) > len(body)
	return sample[start:], nil
}

func count[T any](items []T, test func(T) bool) (n int) {
	for _, item := range items {
		if test(item) {
			n++
		}
	}
	return n
}

// numbersIn counts the numeric columns in which the row has a number, and a gap.
func (l *layout) numbersIn(r row) (numbers, gaps int) {
	return count(l.numeric, func(c int) bool { return looksNumeric(r.cell(c)) }), count(l.numeric, func(c int) bool { return isMissing(r.cell(c)) })
}

// findHeader returns the indices of the header, or −1, and of the first data row.
// A row with a number in a column of numbers is data, however bad its other cells,
// unless a header follows it.
func (l *layout) findHeader(sample []row, options Options) (header, start int) {
	isContent := func(r row) bool { return !r.comment && len(r.fields) > 0 }
	isData := func(r row) bool {
		numbers, gaps := l.numbersIn(r)
		return isContent(r) && (numbers > 0 || gaps == len(l.numeric) && len(r.fields) > l.numeric[0] && r.cell(l.numeric[0]) != "-")
	}
	isFull := func(r row) bool { numbers, _ := l.numbersIn(r); return !r.comment && numbers == len(l.numeric) }
	limit := slices.IndexFunc(sample, isFull)
	if limit < 0 {
		limit = slices.IndexFunc(sample, isData)
	}
	switch header = -1; options.Header {
	case "yes":
		header = slices.IndexFunc(sample, isContent)
	case "":
		header = l.bestHeader(sample[:limit], options.Columns)
	}
	start = header + 1
	for start < len(sample) && !isData(sample[start]) {
		start++
	}
	return header, start
}

// bestHeader picks, among the rows above the numbers, the one that has most of the
// names asked for; else the first of the last rows that name every numeric column,
// since units come below names; else a comment just above the numbers that does.
func (l *layout) bestHeader(above []row, columns []string) int {
	best, bestMatches, inRun := -1, 0, false
	for i, r := range above {
		if len(r.fields) == 0 {
			continue
		}
		trial := layout{delimiter: l.delimiter}
		trial.setHeader(r)
		numbers, _ := l.numbersIn(row{fields: trial.header})
		named := count(l.numeric, func(c int) bool { return trial.heading(c) != "" || c == 0 && len(l.numeric) > 2 })
		matches := count(columns, func(name string) bool { return len(trial.matches(name)) > 0 && !looksNumeric(name) })
		if r.comment {
			if numbers > 0 || len(trial.header) != l.width || best >= 0 && !above[best].comment && matches <= bestMatches {
				continue
			}
			inRun = false
		}
		fits := numbers == 0 && named == len(l.numeric) && (l.delimiter != blanks || len(trial.header) >= l.width) && !isMissing(trial.heading(l.numeric[len(l.numeric)-1]))
		if matches > bestMatches || matches == bestMatches && fits && (!inRun || matches > 0 || len(above[best].fields) > l.width && len(r.fields) == l.width) {
			best, bestMatches = i, matches
		}
		inRun = fits && !r.comment && best >= 0
	}
	return best
}

func (l *layout) setHeader(r row) {
	l.header = slices.Clone(r.fields)
	if r.comment { // as NumPy and MATLAB write it
		if first := strings.TrimLeft(l.header[0], "#%/ "); first == "" && l.delimiter == blanks {
			l.header = l.header[1:]
		} else {
			l.header[0] = first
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
		l.header[i] = strings.Join(strings.Fields(norm.NFC.String(name)), " ")
	}
	// Between blanks, a unit in brackets belongs to the name before it.
	for i := len(l.header) - 1; i > 0 && l.delimiter == blanks; i-- {
		if isUnit := func(s string) bool { return strings.IndexAny(s, "[(") == 0 }; isUnit(l.header[i]) && !isUnit(l.header[i-1]) {
			l.header = slices.Replace(l.header, i-1, i+1, l.header[i-1]+" "+l.header[i])
		}
	}
}

func (l *layout) heading(column int) string { return row{fields: l.header}.cell(column) }

// matches returns the columns of that name, by the strictest rule that finds any.
func (l *layout) matches(name string) (columns []int) {
	name = strings.Join(strings.Fields(norm.NFC.String(name)), " ")
	withoutUnit := func(heading string) bool {
		end := strings.IndexAny(heading, "[(")
		return end > 0 && strings.EqualFold(strings.TrimSpace(heading[:end]), name)
	}
	for _, same := range []func(string) bool{func(h string) bool { return h == name }, func(h string) bool { return strings.EqualFold(h, name) }, withoutUnit} {
		for i, heading := range l.header {
			if heading != "" && same(heading) {
				columns = append(columns, i)
			}
		}
		if columns != nil {
			break
		}
	}
	return columns
}

// resolve turns names and positions into column indices.
func (l *layout) resolve(names []string) ([]int, error) {
	if len(names) == 0 {
		return l.numeric, nil
	}
	var columns []int
	for _, name := range names {
		found := l.matches(name)
		position, err := strconv.Atoi(strings.TrimPrefix(strings.TrimSpace(name), "column"))
		switch {
		case len(found) == 1:
			columns = append(columns, found[0])
		case len(found) > 1:
			return nil, fmt.Errorf("%q is %w: columns %d and %d both have that name; give a position", name, ErrAmbiguous, found[0]+1, found[1]+1)
		case err == nil && position >= 1 && position <= l.width:
			columns = append(columns, position-1)
		case l.header == nil:
			return nil, fmt.Errorf("%w %q: no header was found, so give a position from 1 to %d", ErrNoColumn, name, l.width)
		default:
			hint := ""
			if l.codePage {
				hint = " (read as Windows-1252; set the encoding if that is wrong)"
			}
			return nil, fmt.Errorf("%w %q: the %d columns are %.40q%s", ErrNoColumn, name, l.width, l.header[:min(len(l.header), 30)], hint)
		}
	}
	return columns, nil
}
