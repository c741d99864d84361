package record

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
)

// maxJoinedLines is the most line breaks that a row's quoted cells may hold.
const maxJoinedLines = 100

// line is a line of text with its number, from 1.
type line struct {
	number int
	text   string
	stamp  string // a serial monitor's, taken off the text
}

// lineReader yields lines ended by LF, CRLF or a bare CR.
type lineReader struct {
	scanner *bufio.Scanner
	count   int
	ahead   []line
	stamped bool // a serial monitor has put the time before each line
}

// scanLine is a [bufio.SplitFunc] that knows all three line ends.
func scanLine(data []byte, atEOF bool) (advance int, token []byte, err error) {
	end := 0
	for end < len(data) && data[end] != '\n' && data[end] != '\r' {
		end++
	}
	if end == len(data) {
		if atEOF && len(data) > 0 {
			return len(data), data, nil
		}
		return 0, nil, nil
	}
	rest := bytes.TrimLeft(data[end:], "\r")
	switch {
	case len(rest) == 0 && !atEOF:
		return 0, nil, nil
	case len(rest) > 0 && rest[0] == '\n': // also CR CR LF, from converting twice
		return len(data) - len(rest) + 1, data[:end], nil
	}
	return end + 1, data[:end], nil
}

func (r *lineReader) scan() (line, error) {
	r.count++
	// After a read error the scanner hands out the broken line's start; it is no line.
	scanned := r.scanner.Scan()
	err := r.scanner.Err()
	switch {
	case errors.Is(err, bufio.ErrTooLong):
		err = fmt.Errorf("%w: the line is longer than %d bytes", ErrLimit, MaxLineBytes)
		return line{}, &Error{Line: r.count, Err: err}
	case err != nil:
		return line{}, &Error{Line: r.count, Err: err}
	case !scanned:
		return line{}, io.EOF
	}
	// A byte-order mark starts each part of joined files; Ctrl-Z ends a DOS file.
	text := r.scanner.Text()
	for strings.HasPrefix(text, utf8Mark) {
		text = text[len(utf8Mark):]
	}
	text = strings.TrimSuffix(text, "\x1a")
	if r.stamped {
		return withoutStamp(line{number: r.count, text: text}), nil
	}
	return line{number: r.count, text: text}, nil
}

func (r *lineReader) next() (line, error) {
	if len(r.ahead) == 0 {
		return r.scan()
	}
	first := r.ahead[0]
	r.ahead = r.ahead[1:]
	return first, nil
}

// openText sets the reader's rows to those of decoded text, and its delimiter.
func (r *Reader) openText(text io.Reader) error {
	lines := &lineReader{scanner: bufio.NewScanner(text)}
	lines.scanner.Buffer(make([]byte, bufferSize), MaxLineBytes)
	lines.scanner.Split(scanLine)
	if err := lines.readAhead(); err != nil {
		return err
	}
	name := lines.takeDeclaredDelimiter()
	lines.takeStamps()
	if log := newLabelledLog(lines, r.warnOnce); log != nil {
		r.warnUnused("delimiter", r.options.Delimiter, "the file's numbers have labels")
		r.next = log.next
		return nil
	}
	labVIEW := isLabVIEW(lines.ahead)
	if labVIEW {
		name = labVIEWDelimiter(lines.ahead)
	}
	if r.options.Delimiter != "" {
		name = r.options.Delimiter
	}
	if name == "" {
		r.delimiter = detectDelimiter(lines.ahead)
	} else {
		var err error
		r.delimiter, err = namedDelimiter(name)
		if err != nil {
			return err
		}
	}
	r.next = lines.rows(r.delimiter)
	if labVIEW {
		file := &labVIEWFile{rows: r.next, reader: r, inHeader: true}
		r.next = file.next
	}
	return nil
}

// readAhead reads the lines that decide the delimiter.
func (r *lineReader) readAhead() error {
	size := 0
	for len(r.ahead) < sampleRows && size < sampleBytes {
		l, err := r.scan()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		r.ahead = append(r.ahead, l)
		size += len(l.text)
	}
	return nil
}

// takeDeclaredDelimiter removes a first line such as Excel's "sep=;" and returns the
// delimiter that it declares, or "" if there is no such line.
func (r *lineReader) takeDeclaredDelimiter() string {
	if len(r.ahead) == 0 {
		return ""
	}
	first := strings.Trim(r.ahead[0].text, `"`)
	declared, found := strings.CutPrefix(first, "sep=")
	if !found || len(declared) != 1 {
		return ""
	}
	r.ahead = r.ahead[1:]
	return declared
}

// rows returns the lines split into cells.
func (r *lineReader) rows(d delimiter) source {
	var fields []string
	return func() (row, error) {
		l, err := r.next()
		if err != nil {
			return row{}, err
		}
		comment := isComment(l.text)
		for joined := 0; ; joined++ {
			var closed bool
			fields, closed = d.split(fields[:0], l.text)
			if closed || comment {
				break
			}
			more, err := r.next() // a quoted cell may hold line breaks
			if err != nil || joined == maxJoinedLines || len(l.text) > MaxLineBytes {
				err = errors.New("a quotation mark is never closed")
				return row{}, &Error{Line: l.number, Err: err}
			}
			l.text += "\n" + more.text
		}
		if len(fields) > MaxColumns && !comment {
			err = fmt.Errorf("%w: the line has more than %d columns", ErrLimit, MaxColumns)
			return row{}, &Error{Line: l.number, Err: err}
		}
		return row{line: l.number, fields: fields, comment: comment, stamp: l.stamp}, nil
	}
}

// isComment tells a comment from a row that starts with a spreadsheet's error value.
func isComment(text string) bool {
	if text != "" && text[0] >= '0' { // most rows are ruled out quickly
		return false
	}
	text = strings.TrimLeft(text, " \t")
	if !strings.HasPrefix(text, "#") {
		return strings.HasPrefix(text, "%") || strings.HasPrefix(text, "//")
	}
	end := strings.IndexAny(text, ",;|\t ")
	if end < 0 {
		return !isMissing(text)
	}
	first := text[:end]
	// A spreadsheet shows a number that is too wide for its cell as ####.
	overflowed := len(first) > 3 && strings.Trim(first, "#") == "" && text[end] != ' '
	return !isMissing(first) && !overflowed
}
