package course

import (
	"context"
	"errors"
	"fmt"
	"go/types"
	"slices"
	"strings"
	"time"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
	"github.com/hotune/hotune/cmd/hotune/internal/runner"
	"github.com/hotune/hotune/cmd/hotune/internal/workcopy"
)

// Grader marks submissions of one assignment. It runs students' code with the
// user's own rights, and is no sandbox.
type Grader struct {
	Source  *ipynb.Notebook
	Dir     string        // where the cells run: the source's folder
	Module  string        // the library
	Timeout time.Duration // for one test
}

// Mark is the result of one test cell, which earns all its points or none.
type Mark struct {
	ID       string
	Possible float64
	Failure  string // empty if it passed
}

// Points returns the points earned.
func (m Mark) Points() float64 {
	if m.Failure != "" {
		return 0
	}
	return m.Possible
}

// Result is one student's marks.
type Result struct {
	Student string
	Marks   []Mark
	Notes   []string // faults outside the tests, such as an answer that does not compile
}

// Total returns the points earned and possible.
func (r Result) Total() (points, possible float64) {
	for _, m := range r.Marks {
		points, possible = points+m.Points(), possible+m.Possible
	}
	return points, possible
}

// zero returns the result in which every test has failed for one reason.
func (g Grader) zero(reason string) (r Result) {
	for _, cell := range g.Source.Cells {
		if role := roleOf(cell); role.isTest(cell) {
			r.Marks = append(r.Marks, Mark{role.id, role.points, reason})
		}
	}
	return r
}

// task is a cell of the notebook that is really run: the instructor's, with the
// declarations of the student's answers and extra cells put in.
type task struct {
	cell     *runner.Cell
	test     bool
	fallback *runner.Cell // the hand-out's stub, so that a broken answer costs only its own tests
}

// Grade marks one submission. Its error is the instructor's or the machine's
// fault, never the student's.
func (g Grader) Grade(ctx context.Context, submission *ipynb.Notebook) (Result, error) {
	result := g.zero("")
	tasks, notes, err := g.plan(submission)
	if err != nil {
		return result, err
	}
	s, err := runner.NewSession(ctx, runner.Options{Dir: g.Dir, Env: []string{workcopy.ModuleEnv + "=" + g.Module}, Timeout: g.Timeout, OutputLimit: 8 << 20})
	if err != nil {
		return result, err
	}
	defer s.Close()
	var cells []*runner.Cell
	for _, t := range tasks {
		cells = append(cells, t.cell)
	}
	marks := result.Marks
	for i, t := range tasks {
		var out runner.Collector
		if t.test {
			finished, err := s.Execute(ctx, t.cell, cells[i+1:], &out)
			if err == nil && !finished {
				err = errors.New("the program exited before the test had finished")
			}
			marks[0].Failure, marks = describe(err, out.Outputs()), marks[1:]
		} else if err := s.Compile(ctx, t.cell, cells[i+1:], &out); err != nil {
			if notes = append(notes, describe(err, nil)); t.fallback != nil {
				_ = s.Compile(ctx, t.fallback, nil, &out) // if it fails too, so will its tests
			}
		}
	}
	result.Notes = notes
	return result, context.Cause(ctx)
}

func describe(err error, outputs []ipynb.Output) string {
	if err == nil {
		return ""
	}
	text := fmt.Sprintf("%.1500s", err)
	for _, output := range outputs {
		complaint, _, _ := strings.Cut(string(output.Text), "\ngoroutine ")
		if output.Name == "stderr" && len(text) < 3000 && !strings.Contains(text, strings.TrimSpace(complaint)) {
			text += fmt.Sprintf("\n%.1500s", strings.TrimSpace(complaint))
		}
	}
	return text
}

func (g Grader) plan(submission *ipynb.Notebook) (tasks []task, notes []string, err error) {
	own, err := runner.ParseNotebook(g.Source)
	if err != nil {
		return nil, nil, err
	}
	reserved := g.reservedNames(own)
	answers, extras := g.sort(submission)
	addStudents := func(index int, fallback *runner.Cell) {
		// Students' cells are numbered as in their notebook.
		c, err := runner.Parse(index+1, string(submission.Cells[index].Source))
		if err != nil {
			if notes, c = append(notes, err.Error()), fallback; c == nil {
				return
			}
		}
		tasks = append(tasks, task{cell: c.Declarations(reserved), fallback: fallback})
	}
	for i, cell := range g.Source.Cells {
		r := roleOf(cell)
		for _, index := range extras[r.id] {
			addStudents(index, nil)
		}
		if cell.Type != ipynb.Code {
			continue
		}
		instructors := own[0]
		if own = own[1:]; !r.solution {
			tasks = append(tasks, task{cell: instructors, test: r.isTest(cell)})
			continue
		}
		source, err := stripped(cell)
		var blank *runner.Cell
		if err == nil {
			blank, err = runner.Parse(i+1, source)
		}
		if err != nil {
			return nil, nil, fmt.Errorf("cell %d: %w", i+1, err)
		}
		if index, found := answers[r.id]; found {
			addStudents(index, blank.Declarations(reserved))
		} else {
			notes = append(notes, fmt.Sprintf("the answer cell %q is missing", r.id))
			tasks = append(tasks, task{cell: blank.Declarations(reserved)})
		}
	}
	return tasks, notes, nil
}

// reservedNames tells which names a student may not redefine, since the tests rely
// on them: the instructor's, methods of the instructor's types, and Go's own.
func (g Grader) reservedNames(own []*runner.Cell) func(string) bool {
	names := []string{"flag", "fmt", "log", "math", "os", "floats", "slices"}
	for _, cell := range g.Source.Cells {
		if cell.Type == ipynb.Code {
			if !roleOf(cell).solution {
				names = append(names, own[0].Names()...)
			}
			own = own[1:]
		}
	}
	return func(name string) bool {
		receiver, _, _ := strings.Cut(name, ".")
		return slices.Contains(names, receiver) || types.Universe.Lookup(name) != nil
	}
}

// sort finds a submission's answer cells by grade_id, and the code cells that the
// student added, by the grade_id of the instructor's cell that follows them.
func (g Grader) sort(submission *ipynb.Notebook) (answers map[string]int, extras map[string][]int) {
	answers, extras = map[string]int{}, map[string][]int{}
	var waiting []int
	for i, cell := range submission.Cells {
		id := roleOf(cell).id
		at := slices.IndexFunc(g.Source.Cells, func(c *ipynb.Cell) bool {
			return id != "" && roleOf(c).id == id || id == "" && c.Source == cell.Source && !roleOf(c).solution
		})
		_, duplicate := answers[id]
		switch {
		case cell.Type != ipynb.Code:
		case at < 0 || duplicate && roleOf(g.Source.Cells[at]).solution:
			waiting = append(waiting, i)
		case id != "":
			answers[id], extras[id], waiting = i, append(extras[id], waiting...), nil
		}
	}
	return answers, extras
}
