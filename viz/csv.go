package viz

import (
	"cmp"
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
	var headings []heading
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
				columns = [][]float64{s.x}
			}
			xLabel = cmp.Or(xLabel, p.x.label)
			if !slices.EqualFunc(s.x, columns[0], sameValue) {
				return nil, errNoTable
			}
			headings = append(headings, p.headingOf(s))
			columns = append(columns, s.y)
		}
	}
	if columns == nil {
		return nil, errNoTable
	}
	header := []string{store.TextCell(xLabel)}
	for _, name := range lowerCaseLaws(columnNames(headings)) {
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

// heading holds the texts from which the name of a column is made.
type heading struct {
	name  string // of the series, or else the label of its axis
	label string
	title string
}

func (p *Plot) headingOf(s series) heading {
	label := p.y.label
	if s.right {
		label = p.right.label
	}
	return heading{name: cmp.Or(s.name, label), label: label, title: p.title}
}

// columnNames returns the headings' names. Where several have the same, it adds what
// tells them apart: the label of the axis, the plot's title, or both.
func columnNames(headings []heading) []string {
	names := make([]string, len(headings))
	for i, h := range headings {
		labelsDiffer := false
		titlesDiffer := false
		for _, other := range headings {
			if other.name == h.name {
				labelsDiffer = labelsDiffer || other.label != h.label
				titlesDiffer = titlesDiffer || other.label == h.label && other.title != h.title
			}
		}
		parts := []string{h.name}
		if labelsDiffer && h.label != h.name {
			parts = append(parts, h.label)
		}
		if titlesDiffer {
			parts = append(parts, h.title)
		}
		parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
		names[i] = strings.Join(parts, ": ")
	}
	return names
}

// lowerCaseLaws returns the names in lower case if all are those of update laws, and
// unchanged if not. A comparison of laws then has the columns of the paper's reference results.
func lowerCaseLaws(names []string) []string {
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
