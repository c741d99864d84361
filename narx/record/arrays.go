package record

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/hotune/hotune/narx/record/internal/arrays"
)

// listUnusable describes the first few variables that are not signals, to end a message.
func listUnusable(unusable map[string]string) string {
	names := slices.Sorted(maps.Keys(unusable))
	text := ""
	for _, name := range names[:min(len(names), 10)] {
		if name != "" {
			text += fmt.Sprintf("; %.40q is %s", name, unusable[name])
		}
	}
	return text
}

// useArrays makes the signals the reader's columns. By default it reads the longest.
func (r *Reader) useArrays(file *arrays.File) error {
	if len(file.Signals) == 0 {
		if what := file.Unusable[""]; what != "" {
			return errors.New("its array is " + what)
		}
		return errors.New("it holds no vector or matrix of real numbers" +
			listUnusable(file.Unusable))
	}
	const reason = "the file holds arrays"
	r.warnUnused("delimiter", r.options.Delimiter, reason)
	r.warnUnused("decimal mark", r.options.Decimal, reason)
	r.warnUnused("encoding", r.options.Encoding, reason)
	r.warnUnused("header", r.options.Header, reason)
	r.warnUnused("sheet", r.options.Sheet, reason)
	r.arrays = file.Signals
	r.width = len(r.arrays)
	r.unusable = file.Unusable
	longest := 0
	for _, a := range r.arrays {
		r.header = append(r.header, tidyName(a.Name))
		longest = max(longest, a.Len)
	}
	for column, a := range r.arrays {
		if a.Len == longest {
			r.numeric = append(r.numeric, column)
		}
	}
	return nil
}

// checkArrayLengths sets the length of the wanted arrays, and fails if they differ in it.
// An optional one may end sooner.
func (r *Reader) checkArrayLengths() error {
	longest := 0
	for i, column := range r.wanted {
		if column != absentColumn && r.arrays[column].Len > r.length {
			r.length = r.arrays[column].Len
			longest = i
		}
	}
	for i, column := range r.wanted {
		if !r.roles[i].optional && r.arrays[column].Len != r.length {
			return fmt.Errorf("%q has %d samples and %q has %d",
				r.names[longest], r.length, r.names[i], r.arrays[column].Len)
		}
	}
	return nil
}

// advanceInArrays is [Reader.advance] for a file of arrays.
func (r *Reader) advanceInArrays() (bool, error) {
	k := max(r.count, r.options.From)
	if r.options.To > 0 && k >= r.options.To {
		return false, nil
	}
	if k >= r.length {
		r.count = r.length
		return false, r.finish()
	}
	r.count = k + 1
	for i, column := range r.wanted {
		x := math.NaN()
		if column != absentColumn && k < r.arrays[column].Len {
			x = r.arrays[column].At(k)
		}
		if math.IsInf(x, 0) {
			err := fmt.Errorf("%v in row %d is %w", x, k, ErrNotNumber)
			return false, r.cellError(0, column, err)
		}
		if math.IsNaN(x) && !r.options.Gaps && !r.roles[i].optional {
			return false, r.cellError(0, column, fmt.Errorf("%w (row %d holds NaN)", ErrGap, k))
		}
		r.values[i] = x
	}
	return true, nil
}
