package runner

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/hotune/hotune/internal/display"
)

// Sink receives a cell's output, one call at a time.
type Sink interface {
	// Stream receives text. The name is "stdout" or "stderr".
	Stream(name, text string)
	// Display receives a figure, a table or other rich output.
	Display(display.Message)
}

// writerFunc is an io.Writer that cannot fail.
type writerFunc func([]byte)

func (f writerFunc) Write(p []byte) (int, error) {
	f(p)
	return len(p), nil
}

// streams splits a process's output into text and messages. A message is the mark
// and the rest of that line of standard output.
type streams struct {
	sink      Sink
	mark      string
	remaining int    // the bytes that the process may still print
	overflow  func() // called when it prints more

	mutex    sync.Mutex
	out, err []byte // not yet passed on

	signals      []string // the marked lines that held nothing to display
	panicLine    string   // the first line of a stack trace
	failurePlace string   // the outermost place in it that lies in a cell
}

// withinLimit counts p against the output limit, and reports whether it is within that.
func (s *streams) withinLimit(p []byte) bool {
	s.remaining -= len(p)
	if s.remaining < 0 {
		s.overflow()
		return false
	}
	return true
}

func (s *streams) emit(name string, text []byte) {
	if len(text) > 0 {
		s.sink.Stream(name, strings.ToValidUTF8(string(text), "\uFFFD"))
	}
}

// writeOut passes on the text and the whole messages, and holds back the rest.
func (s *streams) writeOut(p []byte) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !s.withinLimit(p) {
		return
	}
	s.out = append(s.out, p...)
	for {
		textEnd := bytes.Index(s.out, []byte(s.mark))
		if textEnd < 0 {
			textEnd = s.completeTextEnd()
		}
		s.emit("stdout", s.out[:textEnd])
		s.out = s.out[textEnd:]
		line, rest, whole := bytes.Cut(s.out, []byte("\n"))
		if !whole {
			return
		}
		s.receive(line[len(s.mark):])
		s.out = rest
	}
}

// receive handles what follows the mark on a line.
func (s *streams) receive(line []byte) {
	var m display.Message
	if err := json.Unmarshal(line, &m); err != nil {
		s.signals = append(s.signals, string(line))
		return
	}
	s.sink.Display(m)
}

// completeTextEnd returns how much of the standard output is surely text. It leaves out a
// mark or a character that may be incomplete.
func (s *streams) completeTextEnd() int {
	for i := max(0, len(s.out)-len(s.mark)); i < len(s.out); i++ {
		tail := s.out[i:]
		if strings.HasPrefix(s.mark, string(tail)) || !utf8.FullRune(tail) {
			return i
		}
	}
	return len(s.out)
}

// writeErr passes on whole lines, so that the places in a stack trace can be renamed.
func (s *streams) writeErr(p []byte) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !s.withinLimit(p) {
		return
	}
	s.err = append(s.err, p...)
	end := bytes.LastIndexAny(s.err, "\r\n") + 1
	s.emitErr(string(s.err[:end]))
	s.err = s.err[end:]
}

// emitErr passes on lines of standard error, and records where a panic happened.
func (s *streams) emitErr(text string) {
	for line := range strings.Lines(text) {
		if s.panicLine == "" && startsTrace(line) {
			s.panicLine = strings.TrimSpace(line)
		} else if s.panicLine != "" && place.MatchString(line) {
			s.failurePlace = place.FindString(line)
		}
	}
	s.emit("stderr", []byte(withCellPlaces(text)))
}

func startsTrace(line string) bool {
	return strings.HasPrefix(line, "panic: ") || strings.HasPrefix(line, "fatal error: ")
}

// flush passes on what was held back, except a message that was cut short.
func (s *streams) flush() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !bytes.HasPrefix(s.out, []byte(s.mark)) {
		s.emit("stdout", s.out)
	}
	s.emitErr(string(s.err))
}

// explain adds to the error of a cell's process where it failed, and its panic if any.
func (s *streams) explain(c *Cell, err error) error {
	where := fmt.Sprint("cell ", c.number)
	if s.failurePlace != "" {
		where = withCellPlaces(s.failurePlace)
	}
	if s.panicLine == "" {
		return fmt.Errorf("%s: %w", where, err)
	}
	return fmt.Errorf("%s: %w, after %s", where, err, s.panicLine)
}
