package runner

import (
	"bytes"
	"encoding/json"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/hotune/hotune/internal/display"
)

// Sink receives a cell's output, one call at a time.
type Sink interface {
	Stream(name, text string) // name is "stdout" or "stderr"
	Display(display.Message)
}

type writerFunc func([]byte)

func (f writerFunc) Write(p []byte) (int, error) {
	f(p)
	return len(p), nil
}

// streams splits a process's output into text and marked messages.
type streams struct {
	sink     Sink
	mark     string
	room     int
	overflow func()

	mutex    sync.Mutex
	out, err []byte // not yet passed on

	last                    string // the last marked line that was no message
	panicLine, failurePlace string // from a stack trace
}

// accept buffers p unless the output limit is spent.
func (s *streams) accept(buffer *[]byte, p []byte) bool {
	if s.room -= len(p); s.room < 0 {
		s.overflow()
		return false
	}
	*buffer = append(*buffer, p...)
	return true
}

func (s *streams) emit(name string, text []byte) {
	if len(text) > 0 {
		s.sink.Stream(name, strings.ToValidUTF8(string(text), "\uFFFD"))
	}
}

func (s *streams) writeOut(p []byte) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for more := s.accept(&s.out, p); more; {
		start := bytes.Index(s.out, []byte(s.mark))
		if start < 0 {
			start = s.safeEnd()
		}
		s.emit("stdout", s.out[:start])
		s.out = s.out[start:]
		var line, rest []byte
		if line, rest, more = bytes.Cut(s.out, []byte("\n")); more {
			var m display.Message
			if line = line[len(s.mark):]; json.Unmarshal(line, &m) == nil {
				s.sink.Display(m)
			} else {
				s.last = string(line)
			}
			s.out = rest
		}
	}
}

// safeEnd leaves out a mark or a character that may be only partly there.
func (s *streams) safeEnd() int {
	for i := max(0, len(s.out)-len(s.mark)); i < len(s.out); i++ {
		if strings.HasPrefix(s.mark, string(s.out[i:])) || !utf8.FullRune(s.out[i:]) {
			return i
		}
	}
	return len(s.out)
}

// writeErr passes on whole lines, so that the places in a stack trace can be renamed.
func (s *streams) writeErr(p []byte) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.accept(&s.err, p) {
		end := bytes.LastIndexAny(s.err, "\r\n") + 1
		s.emitErr(string(s.err[:end]))
		s.err = s.err[end:]
	}
}

func (s *streams) emitErr(text string) {
	for line := range strings.Lines(text) {
		if s.panicLine == "" && (strings.HasPrefix(line, "panic: ") || strings.HasPrefix(line, "fatal error: ")) {
			s.panicLine = ", after " + strings.TrimSpace(line)
		} else if s.panicLine != "" && place.MatchString(line) {
			s.failurePlace = withCellPlaces(place.FindString(line)) // the outermost frame is in the cell that ran
		}
	}
	s.emit("stderr", []byte(withCellPlaces(text)))
}

func (s *streams) flush() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !bytes.HasPrefix(s.out, []byte(s.mark)) {
		s.emit("stdout", s.out)
	}
	s.emitErr(string(s.err))
}
