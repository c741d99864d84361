package record

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
)

type line struct {
	number int
	text   string
}

// lineReader yields lines ended by LF, CRLF or a bare CR.
type lineReader struct {
	scanner *bufio.Scanner
	count   int
	ahead   []line
}

func scanLine(data []byte, atEOF bool) (advance int, token []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	if end < 0 {
		if atEOF && len(data) > 0 {
			return len(data), data, nil
		}
		return 0, nil, nil
	}
	switch rest := bytes.TrimLeft(data[end:], "\r"); {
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
	switch err := r.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return line{}, &Error{Line: r.count, Err: fmt.Errorf("%w: the line is longer than %d bytes", ErrLimit, MaxLineBytes)}
	case err != nil:
		return line{}, &Error{Line: r.count, Err: err}
	case !scanned:
		return line{}, io.EOF
	}
	// A byte-order mark starts each part of joined files; Ctrl-Z ends a DOS file.
	return line{r.count, strings.TrimSuffix(strings.TrimLeft(r.scanner.Text(), "\ufeff"), "\x1a")}, nil
}

func (r *lineReader) next() (line, error) {
	if len(r.ahead) == 0 {
		return r.scan()
	}
	first := r.ahead[0]
	r.ahead = r.ahead[1:]
	return first, nil
}

func openText(text io.Reader, options Options) (source, delimiter, error) {
	lines := &lineReader{scanner: bufio.NewScanner(text)}
	lines.scanner.Buffer(make([]byte, 1<<16), MaxLineBytes)
	lines.scanner.Split(scanLine)
	for size := 0; len(lines.ahead) < sampleRows && size < sampleBytes; {
		l, err := lines.scan()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, 0, err
		}
		lines.ahead, size = append(lines.ahead, l), size+len(l.text)
	}
	name := options.Delimiter
	if len(lines.ahead) > 0 { // Excel's way to declare it
		if declared, ok := strings.CutPrefix(strings.Trim(lines.ahead[0].text, `"`), "sep="); ok && len(declared) == 1 {
			if lines.ahead = lines.ahead[1:]; name == "" {
				name = declared
			}
		}
	}
	d, err := chooseDelimiter(name, lines.ahead)
	return lines.rows(d), d, err
}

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
			if fields, closed = d.split(fields[:0], l.text); closed || comment {
				break
			}
			more, err := r.next() // a quoted cell may hold line breaks
			if err != nil || joined == 100 || len(l.text) > MaxLineBytes {
				return row{}, &Error{Line: l.number, Err: errors.New("a quotation mark is never closed")}
			}
			l.text += "\n" + more.text
		}
		if len(fields) > MaxColumns && !comment {
			return row{}, &Error{Line: l.number, Err: fmt.Errorf("%w: the line has more than %d columns", ErrLimit, MaxColumns)}
		}
		return row{l.number, fields, comment}, nil
	}
}

// isComment tells a comment from a row that starts with a spreadsheet's error value.
func isComment(text string) bool {
	text = strings.TrimLeft(text, " \t")
	if !strings.HasPrefix(text, "#") {
		return strings.HasPrefix(text, "%") || strings.HasPrefix(text, "//")
	}
	first, rest := text, ""
	if end := strings.IndexAny(text, ",;|\t "); end >= 0 {
		first, rest = text[:end], text[end:]
	}
	overflowed := len(first) > 3 && strings.Trim(first, "#") == "" && strings.IndexAny(rest, ",;|\t") == 0
	return !isMissing(first) && !overflowed
}
