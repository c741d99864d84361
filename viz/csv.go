package viz

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hotune/hotune/internal/store"
)

var errNoTable = errors.New("a CSV needs lines or points that all share their x values")

func (f *Figure) csv() ([]byte, error) {
	var xLabel string
	var names []string
	var columns [][]float64
	for _, p := range f.plots {
		if p.err != nil {
			return nil, p.err
		}
		for _, s := range p.series {
			if !s.kind.isSampled() {
				continue
			}
			if columns == nil {
				xLabel = p.x.label
				columns = [][]float64{s.x}
			}
			if !slices.EqualFunc(s.x, columns[0], sameValue) {
				return nil, errNoTable
			}
			names = append(names, p.columnName(s))
			columns = append(columns, s.y)
		}
	}
	if columns == nil {
		return nil, errNoTable
	}
	header := []string{store.TextCell(xLabel)}
	for _, name := range spellLaws(names) {
		header = append(header, store.TextCell(name))
	}
	rows := [][]string{header}
	for i := range columns[0] {
		record := make([]string, len(columns))
		for j, values := range columns {
			record[j] = strconv.FormatFloat(values[i], 'g', -1, 64)
		}
		rows = append(rows, record)
	}
	return store.CSV(rows), nil
}

func sameValue(a, b float64) bool {
	return a == b || math.IsNaN(a) && math.IsNaN(b)
}

// columnName is the series' name, or else the label of its axis.
func (p *Plot) columnName(s series) string {
	switch {
	case s.name != "":
		return s.name
	case s.right:
		return p.right.label
	default:
		return p.y.label
	}
}

// spellLaws returns the names in lower case if they are all laws, and as they are if not.
// A comparison of laws then has the columns of the paper's reference results.
func spellLaws(names []string) []string {
	laws := []string{"NGD", "HB", "NA", "RLS"}
	lower := make([]string, len(names))
	for i, name := range names {
		if !slices.Contains(laws, name) {
			return names
		}
		lower[i] = strings.ToLower(name)
	}
	return lower
}
