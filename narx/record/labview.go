package record

import (
	"errors"
	"slices"
	"strconv"
	"strings"
)

const labVIEWMark = "LabVIEW Measurement"

func isLabVIEW(lines []line) bool {
	return len(lines) > 0 && strings.HasPrefix(lines[0].text, labVIEWMark)
}

// labVIEWDelimiter returns the delimiter that stands between the keys and values of the
// file's header, or "" if that does not show.
func labVIEWDelimiter(lines []line) string {
	for _, l := range lines {
		value, found := strings.CutPrefix(l.text, "Separator")
		if found && strings.IndexAny(value, "\t,;") == 0 {
			return value[:1]
		}
	}
	return ""
}

// labVIEWFile turns the segments of an .lvm file into one table. It leaves out their
// headers, and fills an empty time column from their X0 and Delta_X.
type labVIEWFile struct {
	rows   source
	reader *Reader

	inHeader    bool
	inSpecial   bool
	names       []string // of the first segment's columns
	start, step float64  // the segment's X0 and Delta_X; 0 if unknown
	count       int      // of its rows so far
}

func (f *labVIEWFile) next() (row, error) {
	for {
		current, err := f.rows()
		if err != nil {
			return row{}, err
		}
		key := current.cell(0)
		switch {
		case len(current.fields) == 0:
		case key == "***Start_Special***" || f.inSpecial:
			f.inSpecial = key != "***End_Special***"
		case key == "***End_of_Header***":
			f.inHeader = false
		case key == "X_Value" && f.names == nil:
			f.inHeader = false
			f.names = slices.Clone(current.fields)
			return current, nil
		case key == "X_Value":
			if err := f.checkSegment(current); err != nil {
				return row{}, err
			}
		case f.inHeader || slices.Contains(segmentKeys, key):
			f.inHeader = true
			f.note(key, current.cell(1))
		default:
			f.fillTime(current)
			return current, nil
		}
	}
}

// segmentKeys are the keys with which a segment's header may start.
var segmentKeys = []string{
	"Channels", "Notes", "Test_Name", "Test_Series", "Test_Numbers",
	"UUT_Name", "UUT_M/N", "UUT_S/N", labVIEWMark,
}

// note records the decimal mark or the time base from a line of a header.
func (f *labVIEWFile) note(key, value string) {
	number, _ := parseSimple(strings.Replace(value, ",", ".", 1))
	switch key {
	case "Decimal_Separator":
		known := value == "." || value == ","
		if known && f.reader.options.Decimal == "" {
			f.reader.options.Decimal = value
		}
	case "Channels":
		f.count = 0
		f.start = 0
		f.step = 0
	case "X0":
		f.start = number
	case "Delta_X":
		f.step = number
	}
}

// checkSegment fails unless a later segment has the columns of the first.
func (f *labVIEWFile) checkSegment(names row) error {
	f.inHeader = false
	if !slices.Equal(names.fields, f.names) {
		err := errors.New("this segment has other channels than the first; split the file")
		return &Error{Line: names.line, Err: err}
	}
	if f.step == 0 {
		f.reader.warnOnce(names.line, "a segment starts, and is taken to continue the last")
	}
	return nil
}

// fillTime writes the sample's time into its first cell, if that is empty.
func (f *labVIEWFile) fillTime(sample row) {
	if sample.fields[0] == "" && f.step > 0 {
		text := strconv.FormatFloat(f.start+float64(f.count)*f.step, 'e', 14, 64)
		if f.reader.options.Decimal == "," {
			text = strings.Replace(text, ".", ",", 1)
		}
		sample.fields[0] = text
	}
	f.count++
}
