// Package course hands out and marks assignments. An assignment has one source
// notebook, with nbgrader's cell metadata and its solution and hidden-test markers.
package course

import (
	"context"
	"errors"
	"fmt"
	"go/scanner"
	"go/token"
	"regexp"
	"strconv"
	"strings"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
	"github.com/hotune/hotune/cmd/hotune/internal/runner"
	"github.com/hotune/hotune/cmd/hotune/internal/workcopy"
)

// role is a cell's nbgrader metadata.
type role struct {
	id              string
	solution, grade bool
	points          float64
}

func roleOf(cell *ipynb.Cell) (r role) {
	m, _ := cell.Metadata["nbgrader"].(map[string]any)
	r.id, _ = m["grade_id"].(string)
	r.solution, r.grade = m["solution"] == true, m["grade"] == true
	r.points, _ = strconv.ParseFloat(fmt.Sprint(m["points"]), 64)
	return r
}

// isTest is false for a graded answer, which a person must mark.
func (r role) isTest(cell *ipynb.Cell) bool { return r.grade && !r.solution && cell.Type == ipynb.Code }

func checkSource(nb *ipynb.Notebook) error {
	seen, graded := map[string]bool{}, false
	for i, cell := range nb.Cells {
		r := roleOf(cell)
		if (r.solution || r.grade) && (r.id == "" || seen[r.id]) {
			return fmt.Errorf("cell %d needs a grade_id of its own", i+1)
		}
		if r.grade && !(r.points >= 0 && r.points < 1e9) {
			return fmt.Errorf("cell %d has %v points", i+1, r.points)
		}
		seen[r.id], graded = true, graded || r.grade
	}
	if !graded {
		return errors.New("no cell has nbgrader metadata that grades it")
	}
	return nil
}

var marker = regexp.MustCompile(`^\W*(BEGIN|END) (SOLUTION|HIDDEN TESTS|MARK SCHEME)\W*$`)

// stripped returns a cell's source without solutions and hidden tests.
func stripped(cell *ipynb.Cell) (string, error) {
	var kept strings.Builder
	r, open, replaced, number := roleOf(cell), "", false, 0
	for line := range strings.Lines(string(cell.Source)) {
		number++
		m := marker.FindStringSubmatch(line)
		switch {
		case m == nil && open == "":
			if upper := strings.ToUpper(line); strings.Contains(upper, "BEGIN SOLUTION") || strings.Contains(upper, "BEGIN HIDDEN TEST") {
				return "", fmt.Errorf("line %d looks like a marker, but one must stand alone and in capitals", number)
			}
			kept.WriteString(line)
		case m == nil:
		case m[1] == "END" && m[2] == open:
			open = ""
		case m[1] == "END" || open != "":
			return "", fmt.Errorf("line %d: %s %s is out of place", number, m[1], m[2])
		case m[2] == "SOLUTION" && !r.solution:
			return "", fmt.Errorf("line %d: a solution in a cell that is not marked as an answer", number)
		default:
			if open = m[2]; open == "SOLUTION" {
				kept.WriteString(stub(cell, kept.String(), line[:len(line)-len(strings.TrimLeft(line, " \t"))]))
				replaced = true
			}
		}
	}
	if open != "" {
		return "", fmt.Errorf("BEGIN %s is never ended", open)
	}
	if r.solution && !replaced { // the whole cell is the answer
		return stub(cell, "", ""), nil
	}
	return strings.TrimRight(kept.String(), "\n"), nil
}

func stub(cell *ipynb.Cell, before, indent string) string {
	if cell.Type != ipynb.Code {
		return "YOUR ANSWER HERE\n"
	}
	if inFunction(before) {
		return indent + "// YOUR CODE HERE\n" + indent + "panic(\"not implemented\")\n"
	}
	return indent + "// YOUR CODE HERE\n"
}

// inFunction reports whether code ends within the body of a function declaration,
// where a panic lets it compile without its return statement.
func inFunction(code string) bool {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(code)), []byte(code), nil, 0)
	for depth, function := 0, false; ; {
		switch _, t, _ := s.Scan(); {
		case t == token.EOF:
			return function && depth > 0
		case t == token.LBRACE:
			depth++
		case t == token.RBRACE:
			depth--
		case depth == 0 && (t == token.FUNC || t == token.SEMICOLON):
			function = t == token.FUNC
		}
	}
}

// Assign turns a source notebook into its hand-out, with no solution, hidden test
// or output, and checks that the hand-out compiles against the library in module.
func Assign(ctx context.Context, nb *ipynb.Notebook, dir, module string) error {
	if err := checkSource(nb); err != nil {
		return err
	}
	for i, cell := range nb.Cells {
		source, err := stripped(cell)
		if err != nil {
			return fmt.Errorf("cell %d: %w", i+1, err)
		}
		for name := range cell.Attachments {
			if !strings.Contains(source, "attachment:"+name) {
				delete(cell.Attachments, name)
			}
		}
		if cell.Source = ipynb.Text(source); roleOf(cell).id != "" {
			cell.Metadata["deletable"], cell.Metadata["editable"] = false, roleOf(cell).solution
		}
	}
	nb.ClearOutputs()
	delete(nb.Metadata, "widgets") // their saved state is output too
	if err := compiles(ctx, nb, dir, module); err != nil {
		return fmt.Errorf("the hand-out would be broken; move the markers inside function bodies: %w", err)
	}
	return nil
}

func compiles(ctx context.Context, nb *ipynb.Notebook, dir, module string) error {
	cells, err := runner.ParseNotebook(nb)
	if err != nil {
		return err
	}
	s, err := runner.NewSession(ctx, runner.Options{Dir: dir, Env: []string{workcopy.ModuleEnv + "=" + module}})
	if err != nil {
		return err
	}
	defer s.Close()
	for i, c := range cells {
		if err := s.Compile(ctx, c, cells[i+1:], new(runner.Collector)); err != nil {
			return err
		}
	}
	return nil
}
