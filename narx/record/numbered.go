package record

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hotune/hotune/narx/record/internal/timestamp"
)

// numberedHeader returns the index of a header whose names are numbers, as oscilloscopes
// and pandas write them, or −1. It searches as far as the row firstData. wordHeader is
// the index of the best header of words, or −1.
func (l *layout) numberedHeader(preview []row, firstData, wordHeader int) int {
	lacksWordHeader := wordHeader < 0 || hasRepeats(preview[wordHeader].fields)
	for i, r := range preview[:firstData+1] {
		if !r.hasContent() || len(r.fields) <= l.lastNumeric() || i+1 == len(preview) {
			continue
		}
		label := r.fields[0]
		rest := r.fields[1:]
		counts := countsFrom(rest, 0) || countsFrom(rest, 1)
		var found bool
		switch {
		case timestamp.IsTimeName(label):
			found = areChannelNumbers(rest) && preview[len(preview)-1].cell(0) != label
		case label == "":
			found = wordHeader < 0 && isAboveIndex(rest, preview[i+1:])
		case startsWithWord(r):
			found = lacksWordHeader && counts && len(rest) > 1 && l.numeric[0] == 0
		default:
			found = wordHeader < 0 &&
				mayBeCountingHeader(preview[i:]) && alwaysHasPoints(preview[i+1:])
		}
		if found {
			return i
		}
	}
	return -1
}

// isAboveIndex reports whether names with an empty cell before them head a table of
// pandas: either they count from 0 above an index, or the index does.
func isAboveIndex(names []string, below []row) bool {
	var index []string
	for _, r := range below {
		if r.hasContent() && len(index) < 3 {
			index = append(index, r.cell(0))
		}
	}
	if len(index) == 0 || index[0] == "" {
		return false
	}
	return countsFrom(names, 0) || (len(index) > 1 && countsFrom(index, 0))
}

func hasRepeats(names []string) bool {
	sorted := slices.Sorted(slices.Values(names))
	return len(slices.Compact(sorted)) < len(names)
}

// countsFrom reports whether the cells are first, first+1 and so on.
func countsFrom(cells []string, first int) bool {
	for i, cell := range cells {
		number, ok := parseSimple(cell)
		if !ok || number != float64(first+i) {
			return false
		}
	}
	return len(cells) > 0
}

// areChannelNumbers reports whether the cells hold numbers, and these are whole and rise.
func areChannelNumbers(cells []string) bool {
	last := -1
	for _, cell := range cells {
		if !looksNumeric(cell) {
			continue
		}
		number, err := strconv.Atoi(cell)
		if err != nil || number <= last {
			return false
		}
		last = number
	}
	return last >= 0
}

// mayBeCountingHeader reports whether the first row is 0, 1, …, unlike the next, which
// has a decimal point in every cell.
func mayBeCountingHeader(rows []row) bool {
	if len(rows) < 2 || len(rows[0].fields) < 2 || !countsFrom(rows[0].fields, 0) {
		return false
	}
	return !slices.ContainsFunc(rows[0].fields, isFraction) &&
		!slices.ContainsFunc(rows[1].fields, lacksPoint)
}

func lacksPoint(cell string) bool {
	return !strings.ContainsAny(cell, ".,e")
}

// alwaysHasPoints reports whether the rows write even whole numbers with a decimal point,
// so that a row 0, 1 above them is not a sample.
func alwaysHasPoints(rows []row) bool {
	const enoughRows = 10
	hasTrailingZero := false
	for _, r := range rows {
		for _, cell := range r.fields {
			if lacksPoint(cell) {
				return false
			}
			hasTrailingZero = hasTrailingZero || strings.HasSuffix(cell, ".0")
		}
	}
	return hasTrailingZero && len(rows) >= enoughRows
}

// rowWithNumberNames returns the index of the first row that has all the numbers which
// were asked for as names, or −1. No position is 0, so that names a column of the row
// 0, 1, …. Below a row of words, a row of numbers is a sample.
func (l *layout) rowWithNumberNames(rows []row, columns []string) int {
	var names []string
	for _, column := range columns {
		name, marked := strings.CutPrefix(column, namePrefix)
		if marked && looksNumeric(name) {
			names = append(names, column)
		}
	}
	for i, r := range rows {
		if len(r.fields) <= l.lastNumeric() {
			continue
		}
		isSample := l.isFull(r) && looksNumeric(r.cell(0)) &&
			(slices.ContainsFunc(r.fields, isFraction) || l.bestHeader(rows[:i], nil) >= 0)
		hasNames := names != nil && l.headedBy(r).countNames(names) == len(names)
		hasZero := slices.Contains(columns, "0") && len(r.fields) > 1 && countsFrom(r.fields, 0)
		if (hasNames || hasZero) && !isSample {
			return i
		}
	}
	return -1
}

func isFraction(cell string) bool {
	return looksNumeric(cell) && !lacksPoint(cell)
}

// resolveNumbers returns the columns asked for, with "column" before each number that is
// to be a position although the header has it as a name. It warns where the other reading
// was possible too.
//
// If the options identify the header, a name takes precedence over a position. If it was
// only detected, the numbers are all names or all positions, whichever is possible. If both
// are, they are positions, unless that would select the first column, a time or an index.
func (l *layout) resolveNumbers(options Options) (names []string, warning string, err error) {
	ambiguous := "" // a number that is one column's name and another's position
	allNames := true
	allPositions := true
	takesFirst := false
	for _, name := range options.Columns {
		if !looksNumeric(name) {
			continue
		}
		named := l.columnsNamed(name)
		column, isPosition := l.position(name)
		allNames = allNames && len(named) > 0
		allPositions = allPositions && isPosition
		takesFirst = takesFirst || (isPosition && column == 0)
		if isPosition && len(named) > 0 && named[0] != column {
			ambiguous = strings.TrimSpace(name)
		}
	}
	namesAreMeant := allNames && (options.Header == "yes" || !allPositions)
	if ambiguous == "" || namesAreMeant {
		return options.Columns, "", nil
	}
	problem := fmt.Sprintf("%s is the name of column %d as well as a position",
		ambiguous, l.columnsNamed(ambiguous)[0]+1)
	advice := fmt.Sprintf("write %s%s or %s%s", namePrefix, ambiguous, positionPrefix, ambiguous)
	if !l.numbered {
		return options.Columns, problem + ", and is taken as the name; " + advice, nil
	}
	if !allPositions || (allNames && takesFirst) {
		return nil, "", fmt.Errorf("%w: %s; %s, and likewise for the other numbers",
			ErrAmbiguous, problem, advice)
	}
	if allNames {
		warning = problem + ", and all numbers are taken as positions; " + advice
	}
	for _, name := range options.Columns {
		if looksNumeric(name) {
			name = positionPrefix + strings.TrimSpace(name)
		}
		names = append(names, name)
	}
	return names, warning, nil
}
