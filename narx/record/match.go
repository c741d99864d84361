package record

import (
	"regexp"
	"slices"
	"strings"

	"github.com/hotune/hotune/internal/order"
	"github.com/hotune/hotune/internal/sampling"
)

// placeholder matches the name that the reader gives to a column without one of its own.
var placeholder = regexp.MustCompile(`^` + positionPrefix + `\d+$`)

// MatchNames compares the names of some columns with the names that are expected, such
// as those of an earlier experiment or of a model.
//
// If they are the same names in another order, apart from letter case but with the same
// units, places[i] is the index in names of expected[i]. Otherwise places is nil. It is nil
// too if an expected name is a placeholder such as "column2", which does not identify a
// signal.
//
// agree reports whether the names can be taken for the expected ones as they stand. It
// allows a difference in letter case, an added unit in brackets, and a placeholder for any
// name. It is false for the same names in another order.
func MatchNames(expected, names []string) (places []int, agree bool) {
	places = order.Matching(expected, names)
	if places == nil {
		return nil, slices.EqualFunc(expected, names, mayBeSameColumn)
	}
	if slices.ContainsFunc(expected, placeholder.MatchString) {
		return nil, false
	}
	return places, false
}

// mayBeSameColumn reports whether one name is a placeholder, or equals the other apart
// from letter case or an added unit.
func mayBeSameColumn(a, b string) bool {
	return placeholder.MatchString(a) || placeholder.MatchString(b) || strings.EqualFold(a, b) ||
		strings.EqualFold(withoutUnit(a), b) || strings.EqualFold(a, withoutUnit(b))
}

// Conform gives the table the expected names, so that it can be used beside another
// experiment or with a model. If it has those names in another order, its columns are
// reordered. Conform returns what [MatchNames] returns for the names that the table had.
//
// It has succeeded if agree is true or places is not nil. Otherwise the columns may be other
// signals than expected, and the table is left as it is.
func (t *Table) Conform(expected []string) (places []int, agree bool) {
	if len(t.Columns) != len(expected) {
		return nil, false
	}
	places, agree = MatchNames(expected, t.Names)
	if agree || places != nil {
		t.Columns = order.Apply(places, t.Columns)
		t.Names = slices.Clone(expected)
	}
	return places, agree
}

// SampleTimeDiffers reports whether the table's sample time is more than 2% from the
// given one, such as that of a model or another table. It is false if either is 0, which
// stands for unknown.
func (t *Table) SampleTimeDiffers(sampleTime float64) bool {
	return sampling.Differ(t.SampleTime, sampleTime)
}
