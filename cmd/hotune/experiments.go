package main

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/internal/order"
	"github.com/hotune/hotune/internal/provenance"
	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/narx/record"
)

// signalFlags name a plant's inputs and outputs in its files.
type signalFlags struct {
	fileFlags
	inputs, outputs []string
	join            bool
}

func (f *signalFlags) register(c *cobra.Command, byDefault string) {
	flags := c.Flags()
	flags.StringSliceVarP(&f.inputs, "input", "u", nil, "the input `columns`"+byDefault)
	flags.StringSliceVarP(&f.outputs, "target", "y", nil, "the output `columns`"+byDefault)
	flags.StringVar(&f.Time, "time", "",
		"order the rows by this `column`, and take missing samples for gaps")
	flags.Func("resample", "with --time, sample afresh at this `step`, such as 0.05 or 50ms",
		f.setResample)
	flags.BoolVar(&f.join, "join", false, "the files hold columns of one experiment")
	f.fileFlags.register(c)
}

func (f *signalFlags) setResample(text string) error {
	step, err := strconv.ParseFloat(text, 64)
	if err != nil {
		var duration time.Duration
		duration, err = time.ParseDuration(text)
		step = duration.Seconds()
	}
	positive := step > 0 && !math.IsInf(step, 0) // false for NaN
	if err != nil || !positive {
		return errors.New("want a positive time, in seconds or with a unit as in 50ms")
	}
	f.Resample = step
	return nil
}

// readTable reads the inputs and then the outputs from the files of one experiment, and
// prints its warnings.
func (f *signalFlags) readTable(c *cobra.Command, paths []string) (*record.Table, error) {
	if f.Resample > 0 && f.Time == "" {
		return nil, usagef("--resample needs --time")
	}
	var files []record.File
	for _, path := range paths {
		file, err := openInput(c, path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		files = append(files, file)
	}
	options := f.Options
	options.Columns = slices.Concat(f.inputs, f.outputs)
	options.Held = f.inputs
	table, err := record.Join(options, files...)
	if err != nil {
		return nil, withAdvice(c, err)
	}
	for i, warning := range table.Warnings {
		table.Warnings[i] += timeAdvice(warning)
	}
	warn(c, table.Warnings...)
	return table, nil
}

// dataOf returns the experiment in a table. A time column that was merely detected gives
// it no sample time, since it may count samples and not seconds.
func (f *signalFlags) dataOf(table *record.Table) narx.Data {
	n := len(f.inputs)
	data := narx.Data{
		U:       table.Columns[:n:n],
		Y:       table.Columns[n:],
		Inputs:  table.Names[:n:n],
		Outputs: table.Names[n:],
	}
	if f.Time != "" {
		data.SampleTime = table.SampleTime
	}
	return data
}

// measurements is what a command's data files hold.
type measurements struct {
	experiments []narx.Data
	files       []provenance.Entry
	warnings    []string // printed already
	skipGaps    bool     // the experiments may have gaps, which the user has accepted
}

// readExperiments reads each file as one experiment, or with --join all of them as one.
func (f *signalFlags) readExperiments(c *cobra.Command, paths []string) (measurements, error) {
	measured := measurements{skipGaps: f.Gaps || f.Time != ""}
	filesEach := 1
	if f.join {
		filesEach = len(paths)
	}
	var first *record.Table
	for group := range slices.Chunk(paths, filesEach) {
		table, err := f.readTable(c, group)
		if errors.Is(err, record.ErrNoColumn) && len(paths) > filesEach {
			err = fmt.Errorf("%w; if the files hold columns of one experiment, use --join", err)
		}
		if err != nil {
			return measurements{}, err
		}
		if first == nil {
			first = table
		} else if err := f.conform(c, table, group[0], first, paths[0]); err != nil {
			return measurements{}, err
		}
		data := f.dataOf(table)
		for _, name := range data.Outputs {
			if slices.Contains(data.Inputs, name) {
				return measurements{}, usagef("the column %q is both an input and an output", name)
			}
		}
		for i, checksum := range strings.Fields(table.SHA256) {
			file := provenance.Entry{File: filepath.Base(group[i]), SHA256: checksum}
			measured.files = append(measured.files, file)
		}
		measured.experiments = append(measured.experiments, data)
		measured.warnings = append(measured.warnings, table.Warnings...)
	}
	return measured, nil
}

// conform matches a later experiment's columns to the first's, and compares their sample
// times. It prints its warnings and adds them to the table's.
func (f *signalFlags) conform(
	c *cobra.Command, table *record.Table, path string, first *record.Table, firstPath string,
) error {
	var warnings []string
	places, warning := matchNames(first.Names, table.Names, firstPath)
	if warning != "" {
		warnings = append(warnings, path+" "+warning)
	}
	table.Columns = order.Apply(places, table.Columns)
	table.Names = first.Names
	if sampleTimesDiffer(table.SampleTime, first.SampleTime) {
		problem := fmt.Sprintf("%s has a sample time of %v s and %s of %v s, but a model has "+
			"only one; use --time with --resample",
			path, table.SampleTime, firstPath, first.SampleTime)
		if f.Time != "" {
			return errors.New(problem)
		}
		warnings = append(warnings, problem)
	}
	warn(c, warnings...)
	table.Warnings = append(table.Warnings, warnings...)
	return nil
}

// sampleTimesDiffer reports whether both are known, and further apart than clocks drift.
func sampleTimesDiffer(a, b float64) bool {
	return a > 0 && b > 0 && math.Abs(a/b-1) > 0.02
}

// placeholder matches the name that the reader gives to a column without one of its own.
var placeholder = regexp.MustCompile(`^column\d+$`)

// matchNames compares the given names of columns with as many that an owner knows. If they
// are the same in another order, it returns the places of the known among the given. Any
// difference gives the end of a warning. Placeholders say nothing of who a column is, so
// they are never reordered.
func matchNames(known, given []string, owner string) (places []int, warning string) {
	places = order.Matching(known, given)
	hasPlaceholder := slices.ContainsFunc(known, placeholder.MatchString)
	outcome := "taken in the order given"
	switch {
	case places != nil && !hasPlaceholder:
		outcome = "matched by name"
	case places == nil && slices.EqualFunc(known, given, mayBeSameColumn):
		return nil, ""
	default:
		places = nil
	}
	return places, fmt.Sprintf("gives the columns %q where %s has %q; they are %s",
		given, owner, known, outcome)
}

// mayBeSameColumn reports whether one name is a placeholder, or the other but for letter
// case or an added unit.
func mayBeSameColumn(a, b string) bool {
	return placeholder.MatchString(a) || placeholder.MatchString(b) || strings.EqualFold(a, b) ||
		strings.EqualFold(withoutUnit(a), b) || strings.EqualFold(a, withoutUnit(b))
}

func withoutUnit(name string) string {
	if start := strings.IndexAny(name, "[("); start > 0 {
		return strings.TrimSpace(name[:start])
	}
	return name
}
