package record

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
)

var (
	// Arduino's serial monitor writes "10:15:00.120 -> ", and PlatformIO's a bare ">".
	monitorStamp = regexp.MustCompile(`^(\d\d:\d\d:\d\d(?:\.\d+)?) -?>(?: |$)`)

	labelledValue = regexp.MustCompile(`([\pL_][^:=,;|\t]*)[:=][ \t]*` +
		`([-+]?[\d.]+(?:,\d+)?(?:[eE][-+]?\d+)?|(?i:-?nan|-?inf|ovf)\b)`)
	// The unit of one value stands before the label of the next.
	leadingUnit = regexp.MustCompile(
		`^(?:.*  +|(?:[mµuk]?[VAWsmg]|[CFKN]|cm|k?Hz|[hk]?Pa|rpm|RPM|deg|rad|lux|ppm) )`)
)

// withoutStamp moves a serial monitor's time from the line's text to its stamp.
func withoutStamp(l line) line {
	match := monitorStamp.FindStringSubmatch(l.text)
	if match != nil {
		l.stamp = match[1]
		l.text = l.text[len(match[0]):]
	}
	return l
}

// removeStamps removes the serial monitor's time from every line, if most have one. Where
// blanks separate the cells it stays, and is read as an ordinary cell.
func (r *lineReader) removeStamps() {
	stamped := 0
	filled := 0
	for _, l := range r.ahead {
		bare := withoutStamp(l)
		if strings.TrimSpace(bare.text) != "" {
			filled++
		}
		if bare.stamp != "" && strings.ContainsAny(bare.text, ",;|\t:=") {
			stamped++
		}
	}
	r.stamped = 2*stamped > filled
	if !r.stamped {
		return
	}
	for i, l := range r.ahead {
		r.ahead[i] = withoutStamp(l)
	}
}

// reading is a value with its label.
type reading struct{ label, value string }

// readings returns the values in a line such as "u:0.25, y = 3 V". It returns nil if the
// line has a digit anywhere else.
func readings(text string) []reading {
	const digits = "0123456789"
	if !strings.ContainsAny(text, ":=") || isComment(text) {
		return nil
	}
	var found []reading
	end := 0
	for _, match := range labelledValue.FindAllStringSubmatchIndex(text, MaxColumns) {
		if strings.ContainsAny(text[end:match[0]], digits) {
			return nil
		}
		label := strings.Trim(text[match[2]:match[3]], ` "'`) // JSON quotes its labels
		if end > 0 {
			label = leadingUnit.ReplaceAllString(label, "")
		}
		found = append(found, reading{label: label, value: text[match[4]:match[5]]})
		end = match[1]
	}
	if strings.ContainsAny(text[end:], digits) {
		return nil
	}
	return found
}

// labelledLog turns lines of labelled values into a header and rows. A sample may take
// several lines; it ends where a label comes again.
type labelledLog struct {
	lines  *lineReader
	live   bool // a sample also ends once it has every label
	warn   func(line int, text string)
	labels []string
	rows   int // yielded so far, with the header
	sample row // being collected
}

// newLabelledLog returns nil unless most of the later lines with digits hold labelled
// values. A label that only one of many lines has is a message, not a column.
func newLabelledLog(lines *lineReader, live bool, warn func(int, string)) *labelledLog {
	uses := map[string]int{}
	score := 0
	for i, l := range lines.ahead {
		found := readings(l.text)
		for _, r := range found {
			uses[r.label]++
			if live && i == len(lines.ahead)-1 && len(found) > 1 {
				uses[r.label]++ // the lines that would repeat it have not come yet
			}
		}
		switch {
		case i < len(lines.ahead)/2:
		case found != nil:
			score++
		case strings.ContainsAny(l.text, "0123456789"):
			score -= 2
		}
	}
	if score <= 0 {
		return nil
	}
	log := &labelledLog{lines: lines, live: live, warn: warn}
	// The line with the most values gives the order, since the first may be incomplete.
	var fullest, all []reading
	for _, l := range lines.ahead {
		found := slices.DeleteFunc(readings(l.text), func(r reading) bool {
			return uses[r.label] < 2
		})
		if len(found) > len(fullest) {
			fullest = found
		}
		all = append(all, found...)
	}
	for _, r := range slices.Concat(fullest, all) {
		if len(log.labels) < MaxColumns && uses[r.label] > 0 {
			log.labels = append(log.labels, r.label)
			uses[r.label] = 0
		}
	}
	if len(log.labels) == 0 {
		return nil
	}
	if len(fullest) == 1 && len(log.labels) > 1 {
		warn(1, "each value has a line of its own, and a sample is taken to start at "+
			log.labels[0])
	}
	return log
}

func (g *labelledLog) next() (row, error) {
	if g.rows == 0 {
		g.rows++
		return row{line: 1, fields: g.labels}, nil
	}
	for {
		if g.live && g.sample.fields != nil && !slices.Contains(g.sample.fields, "") {
			return g.take(), nil
		}
		l, err := g.lines.next()
		if errors.Is(err, io.EOF) && g.sample.fields != nil {
			return g.take(), nil
		}
		if err != nil {
			return row{}, err
		}
		found := slices.DeleteFunc(readings(l.text), g.isUnknown)
		if len(found) == 0 {
			if g.rows > 1 && strings.ContainsAny(l.text, "0123456789") && !isComment(l.text) {
				g.warn(l.number, "lines that are not labelled values are passed over, "+
					"from here on; if one was a sample, the later ones are shifted")
			}
			continue
		}
		var finished row
		if slices.ContainsFunc(found, g.isRepeat) {
			finished = g.take()
		}
		if err := g.add(l, found); err != nil {
			return row{}, err
		}
		if finished.fields != nil {
			return finished, nil
		}
	}
}

func (g *labelledLog) isUnknown(r reading) bool {
	return !slices.Contains(g.labels, r.label)
}

// isRepeat reports whether the sample has a value with that label already.
func (g *labelledLog) isRepeat(r reading) bool {
	return g.sample.cell(slices.Index(g.labels, r.label)) != ""
}

// add puts a line's values in the sample.
func (g *labelledLog) add(l line, found []reading) error {
	if g.sample.fields == nil {
		g.sample = row{line: l.number, fields: make([]string, len(g.labels)), stamp: l.stamp}
	}
	for _, r := range found {
		if g.isRepeat(r) {
			err := errors.New("the label " + r.label + " stands twice in the line")
			return &Error{Line: l.number, Err: err}
		}
		g.sample.fields[slices.Index(g.labels, r.label)] = r.value
	}
	return nil
}

// take returns the sample and starts the next.
func (g *labelledLog) take() row {
	sample := g.sample
	sample.fields = trimEnd(sample.fields)
	g.sample = row{}
	g.rows++
	return sample
}
