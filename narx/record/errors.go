package record

import (
	"errors"
	"fmt"
	"strings"

	"github.com/hotune/hotune/narx/record/internal/limit"
)

// Causes to match with [errors.Is].
var (
	ErrGap       = errors.New("a value is missing")
	ErrNotNumber = errors.New("not a number")
	ErrAmbiguous = errors.New("ambiguous")
	ErrNoColumn  = errors.New("no such column")
	ErrUneven    = errors.New("the times are uneven")
	ErrLimit     = limit.Err
)

// Error is a problem in a file, with its place.
type Error struct {
	File   string
	Line   int    // from 1; 0 for the whole file
	Column string // empty for the whole line
	Err    error
}

// Error gives the place and then the cause.
func (e *Error) Error() string {
	place := e.File
	if e.Line > 0 {
		place += fmt.Sprintf(", line %d", e.Line)
	}
	if e.Column != "" {
		place += ", column " + e.Column
	}
	return fmt.Sprintf("%s: %v", place, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// warnf adds a warning about the whole file.
func (r *Reader) warnf(format string, args ...any) {
	r.warnings = append(r.warnings, r.name+": "+fmt.Sprintf(format, args...))
}

// warnOnce adds a warning, unless the same one was given for an earlier line.
func (r *Reader) warnOnce(line int, text string) {
	for _, given := range r.warnings {
		if strings.HasSuffix(given, text) {
			return
		}
	}
	r.warnings = append(r.warnings, fmt.Sprintf("%s, line %d: %s", r.name, line, text))
}

// warnUnused warns that an option has no effect, if it was given.
func (r *Reader) warnUnused(option, value, reason string) {
	if value == "" {
		return
	}
	r.warnf("the %s %q is not used, since %s", option, value, reason)
}

// errorAt returns err as an [Error] with the file's name, and with the line unless it has
// a place already. Line 0 stands for the whole file.
func (r *Reader) errorAt(line int, err error) error {
	located, ok := errors.AsType[*Error](err)
	if !ok {
		located = &Error{Line: line, Err: err}
	}
	located.File = r.name
	return located
}

// cellError returns err as an [Error] that names one cell.
func (r *Reader) cellError(line, column int, err error) error {
	if column < 0 {
		return r.errorAt(line, err)
	}
	place := fmt.Sprint(column + 1)
	if r.heading(column) != "" {
		place += fmt.Sprintf(" (%q)", r.heading(column))
	}
	return &Error{File: r.name, Line: line, Column: place, Err: err}
}
