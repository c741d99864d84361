package course

import (
	"errors"
	"fmt"
	"go/token"
	"regexp"
	"strings"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
	"github.com/hotune/hotune/internal/gosource"
)

// stubMessage is what a function of the hand-out panics with.
const stubMessage = "not implemented"

var (
	marker     = regexp.MustCompile(`^\W*(BEGIN|END) (SOLUTION|HIDDEN TESTS|MARK SCHEME)\W*$`)
	nearMarker = regexp.MustCompile(`(?i)BEGIN (SOLUTION|HIDDEN TEST)`)
	autotest   = regexp.MustCompile(`^\W*(HASHED )?AUTOTEST\b`)
)

// stripped returns a cell's source without solutions and hidden tests. It fails at a
// marker that is misspelt, out of place or not supported.
func stripped(cell *ipynb.Cell) (string, error) {
	s := stripper{cell: cell}
	number := 0
	for line := range strings.Lines(string(cell.Source)) {
		number++
		if err := s.read(line); err != nil {
			return "", fmt.Errorf("line %d: %w", number, err)
		}
	}
	if s.region != "" {
		return "", fmt.Errorf("BEGIN %s is never ended", s.region)
	}
	if roleOf(cell).isAnswer && !s.hasStub { // The whole cell is the answer.
		return strings.TrimSpace(stub(cell, "", "")), nil
	}
	return strings.TrimRight(s.kept.String(), "\n"), nil
}

// stripper makes the hand-out's version of a cell, a line at a time.
type stripper struct {
	cell    *ipynb.Cell
	kept    strings.Builder
	region  string // the kind of region that is open, if any
	hasStub bool
}

func (s *stripper) read(line string) error {
	if s.cell.Type == ipynb.Code && autotest.MatchString(line) {
		return errors.New("nbgrader's AUTOTEST is not supported: write the test out in Go")
	}
	match := marker.FindStringSubmatch(line)
	if match == nil {
		if s.region != "" {
			return nil
		}
		if nearMarker.MatchString(line) {
			return errors.New("this looks like a marker, but one must stand alone and in capitals")
		}
		s.kept.WriteString(line)
		return nil
	}
	edge := match[1]
	region := match[2]
	switch {
	case edge == "END" && region == s.region:
		s.region = ""
		return nil
	case edge == "END" || s.region != "":
		return fmt.Errorf("%s %s is out of place", edge, region)
	case region == "SOLUTION" && !roleOf(s.cell).isAnswer:
		return errors.New("a solution in a cell that is not marked as an answer")
	case region == "SOLUTION":
		indent := strings.TrimSuffix(line, strings.TrimLeft(line, " \t"))
		s.kept.WriteString(stub(s.cell, s.kept.String(), indent))
		s.hasStub = true
	}
	s.region = region
	return nil
}

// stub returns the hand-out's replacement for a solution, given the text that precedes it.
func stub(cell *ipynb.Cell, before, indent string) string {
	if cell.Type != ipynb.Code {
		return "YOUR ANSWER HERE\n"
	}
	text := indent + "// YOUR CODE HERE\n"
	if inFunction(before) {
		text += fmt.Sprintf("%spanic(%q)\n", indent, stubMessage)
	}
	return text
}

// inFunction reports whether code ends within the body of a function declaration,
// where a panic lets it compile without its return statement.
func inFunction(code string) bool {
	depth := 0
	isFunction := false
	for kind := range gosource.Tokens(code) {
		switch {
		case kind == token.LBRACE:
			depth++
		case kind == token.RBRACE:
			depth--
		case depth == 0 && (kind == token.FUNC || kind == token.SEMICOLON):
			isFunction = kind == token.FUNC
		}
	}
	return isFunction && depth > 0
}

// withoutMarkers blanks the lines of markers, since nbgrader's "###" is not Go.
func withoutMarkers(code string) string {
	lines := strings.Split(code, "\n")
	for i, line := range lines {
		if marker.MatchString(line) {
			lines[i] = ""
		}
	}
	return strings.Join(lines, "\n")
}
