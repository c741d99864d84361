package record

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
)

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

// scanLine is a [bufio.SplitFunc] that accepts all three line ends.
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
	// After a read error the scanner returns an incomplete line, which must not be used.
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

// readAhead reads up to so many lines of the preview, from which the delimiter is detected.
func (r *lineReader) readAhead(lines int) error {
	size := 0
	for len(r.ahead) < lines && size < previewBytes {
		l, err := r.scan()
		if endsPreview(err) {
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
