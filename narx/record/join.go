package record

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/hotune/hotune/narx/record/internal/timing"
)

// File is an open file with a name for messages, such as an [os.File].
type File interface {
	io.Reader
	Name() string
}

// Join reads files that each hold some columns of one record. A column is found by its
// name in whichever file has it, and positions count through the files as if they lay
// side by side. From, To and Time apply to each file. The table's SHA256 holds the
// files' checksums in order, with a blank between them.
//
// Without [Options.Time], rows are matched by their number, and Join fails if the files
// differ in length or evidently in their times. With it, rows are matched by time over
// the span that the files share, and Join fails with [ErrUneven] if that needs
// resampling. It also fails as [Read] does, and if a file has none of the columns.
func Join(options Options, files ...File) (*Table, error) {
	if len(files) == 0 {
		return nil, errors.New("there is nothing to read from")
	}
	if len(files) == 1 {
		return readOne(files[0], options)
	}
	var readers []*Reader
	var paths []string
	for _, file := range files {
		r, err := openReader(file, file.Name(), options)
		if err != nil {
			return nil, err
		}
		readers = append(readers, r)
		paths = append(paths, file.Name())
	}
	table, err := join(readers, options)
	if err == nil {
		return table, nil
	}
	if _, located := errors.AsType[*Error](err); !located {
		err = &Error{File: strings.Join(paths, " with "), Err: err}
	}
	return nil, err
}

func readOne(file File, options Options) (*Table, error) {
	r, err := NewReader(file, file.Name(), options)
	if err != nil {
		return nil, err
	}
	return r.ReadAll()
}

func join(readers []*Reader, options Options) (*Table, error) {
	chosen, err := sideBySide(readers).resolve(options)
	if err != nil {
		return nil, err
	}
	parts, places, err := readShares(readers, chosen)
	if err != nil {
		return nil, err
	}
	var all *series
	switch {
	case options.Resample > 0:
		all, err = resample(parts, options.Resample)
	case options.Time != "":
		all, err = matchTimes(parts)
	default:
		all, err = matchRows(parts)
	}
	if err != nil {
		return nil, err
	}
	table := &Table{
		Names:      chosen.names,
		Columns:    make([][]float64, len(places)),
		Time:       all.times,
		SampleTime: all.spacing.Step,
	}
	for i, place := range places {
		table.Columns[place] = all.columns[i]
	}
	if chosen.doubt != "" {
		table.Warnings = append(table.Warnings, chosen.doubt)
	}
	var checksums []string
	for _, r := range readers {
		checksums = append(checksums, r.checksum())
		table.Warnings = append(table.Warnings, r.warnings...)
	}
	table.SHA256 = strings.Join(checksums, " ")
	return table, nil
}

// sideBySide returns the layout of one table that has the columns of all the files.
func sideBySide(readers []*Reader) *layout {
	whole := &layout{}
	for _, r := range readers {
		for column := range r.width {
			whole.header = append(whole.header, r.heading(column))
		}
		for _, column := range r.numeric {
			whole.numeric = append(whole.numeric, whole.width+column)
		}
		whole.width += r.width
		whole.numbered = whole.numbered || r.numbered
		if whole.unusable == nil {
			whole.unusable = maps.Clone(r.unusable)
		} else {
			maps.Copy(whole.unusable, r.unusable)
		}
	}
	return whole
}

// readShares reads from each file its share of the chosen columns; the absent ones fall
// to the first. For each column read, file after file, it returns its place among them.
func readShares(readers []*Reader, chosen selection) (parts []*series, places []int, err error) {
	offset := 0
	for _, r := range readers {
		var share selection
		for place, column := range chosen.columns {
			isOwn := column >= offset && column < offset+r.width
			if isOwn || (column == absentColumn && offset == 0) {
				share.add(column-offset, chosen.names[place], chosen.roles[place])
				places = append(places, place)
			}
		}
		offset += r.width
		if len(share.columns) == 0 || slices.Max(share.columns) == absentColumn {
			return nil, nil, r.fault(0, errors.New("it has none of the columns asked for; "+
				"positions count through all the files that are joined"))
		}
		if err := r.choose(share); err != nil {
			return nil, nil, r.fault(0, err)
		}
		part, err := r.readSeries()
		if err != nil {
			return nil, nil, err
		}
		parts = append(parts, part)
	}
	return parts, places, nil
}

// matchRows puts the parts side by side as they are.
func matchRows(parts []*series) (*series, error) {
	all := &series{}
	first := parts[0]
	var timed *series // the first part that has times
	for _, part := range parts {
		if len(part.columns[0]) != len(first.columns[0]) {
			return nil, fmt.Errorf("they have %d and %d rows; match them by a time column, "+
				"or choose the rows", len(first.columns[0]), len(part.columns[0]))
		}
		all.columns = append(all.columns, part.columns...)
		if part.times == nil {
			continue
		}
		if timed == nil {
			timed = part
			all.spacing.Step = part.spacing.Step
		}
		if err := timed.checkSameTimes(part); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// checkSameTimes fails if two series of one length differ in a row's time. If they share
// no time at all, their clocks may merely start elsewhere, which draws a warning.
func (s *series) checkSameTimes(other *series) error {
	start := slices.Min(s.times)
	end := slices.Max(s.times)
	tolerance := (end - start) / float64(len(s.times)) / 2
	offset := 0.0
	if slices.Min(other.times) > end || slices.Max(other.times) < start {
		offset = other.times[0] - s.times[0]
		other.reader.warnf("its times lie %.4g s from those of %s, yet the rows are matched "+
			"by their number", offset, s.reader.name)
	}
	for k, t := range s.times {
		if math.Abs(other.times[k]-offset-t) > tolerance {
			return fmt.Errorf("their times differ at %s; match them by the time column",
				s.clock.place(k))
		}
	}
	return nil
}

// matchTimes puts parts of one sample time side by side, on the times of the first that
// is needed. Where another has no sample, it has a gap.
func matchTimes(parts []*series) (*series, error) {
	from, to, err := commonSpan(parts)
	if err != nil {
		return nil, err
	}
	lead, err := leadOf(parts).withGaps()
	if err != nil {
		return nil, err
	}
	step := lead.spacing.Step
	tolerance := 0.4 * step
	all := &series{spacing: timing.Spacing{Step: step}}
	for _, t := range lead.times {
		if t >= from-tolerance && t <= to+tolerance {
			all.times = append(all.times, t)
		}
	}
	for _, part := range parts {
		if math.Abs(part.spacing.Step/step-1) > 0.01 {
			return nil, fmt.Errorf("%w: their sample times are %v s and %v s",
				ErrUneven, step, part.spacing.Step)
		}
		rows, offset := timing.NearestRows(part.times, all.times)
		if offset > 2*timing.JitterLimit*step {
			return nil, fmt.Errorf("%w: the samples of one lie about %.3g s from the other's",
				ErrUneven, offset)
		}
		for _, column := range part.columns {
			values := slices.Repeat([]float64{math.NaN()}, len(rows))
			for i, k := range rows {
				if math.Abs(part.times[k]-all.times[i]) <= tolerance {
					values[i] = column[k]
				}
			}
			all.columns = append(all.columns, values)
		}
	}
	return all, nil
}
