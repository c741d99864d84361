package course_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hotune/hotune/cmd/hotune/internal/course"
	"github.com/hotune/hotune/cmd/hotune/internal/intake"
	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var module = must(filepath.Abs("../../../.."))

func sourcePath(name string) string {
	return must(filepath.Glob(filepath.Join(module, "notebooks/assignments", name+"-*.ipynb")))[0]
}

func source(name string) *ipynb.Notebook { return must(ipynb.Load(sourcePath(name))) }

var (
	hiddenTests = regexp.MustCompile(`(?s)// BEGIN HIDDEN TESTS.*?// END HIDDEN TESTS\n`)
	solutions   = regexp.MustCompile(`(?s)// BEGIN SOLUTION.*?// END SOLUTION`)
	markerLines = regexp.MustCompile(`.*(BEGIN|END) SOLUTION\n?`)
)

const stubBody = "// YOUR CODE HERE\n\tpanic(\"not implemented\")"

// edit is something that a student does to a notebook.
type edit func(*ipynb.Notebook)

// solved returns a hand-out with every answer filled in, and then edited.
func solved(notebook *ipynb.Notebook, edits ...edit) *ipynb.Notebook {
	notebook.ClearOutputs()
	for _, cell := range notebook.Cells {
		cell.Source = ipynb.Text(hiddenTests.ReplaceAllString(string(cell.Source), ""))
	}
	for _, change := range edits {
		change(notebook)
	}
	for _, cell := range notebook.Cells {
		cell.Source = ipynb.Text(markerLines.ReplaceAllString(string(cell.Source), ""))
	}
	return notebook
}

func indexOf(notebook *ipynb.Notebook, id string) int {
	return slices.IndexFunc(notebook.Cells, func(cell *ipynb.Cell) bool {
		metadata, _ := cell.Metadata["nbgrader"].(map[string]any)
		return metadata["grade_id"] == id
	})
}

// body puts code in place of the solution of an answer.
func body(id, code string) edit {
	return func(notebook *ipynb.Notebook) {
		cell := notebook.Cells[indexOf(notebook, id)]
		cell.Source = ipynb.Text(solutions.ReplaceAllLiteralString(string(cell.Source), code))
	}
}

func blank(notebook *ipynb.Notebook) {
	for _, cell := range notebook.Cells {
		cell.Source = ipynb.Text(solutions.ReplaceAllLiteralString(string(cell.Source), stubBody))
	}
}

func replace(old, text string) edit {
	return func(notebook *ipynb.Notebook) {
		found := false
		for _, cell := range notebook.Cells {
			found = found || strings.Contains(string(cell.Source), old)
			cell.Source = ipynb.Text(strings.ReplaceAll(string(cell.Source), old, text))
		}
		if !found {
			panic("the notebook has no " + old)
		}
	}
}

func appendTo(id, code string) edit {
	return func(notebook *ipynb.Notebook) {
		notebook.Cells[indexOf(notebook, id)].Source += ipynb.Text("\n" + code)
	}
}

func codeCell(code string) *ipynb.Cell {
	return &ipynb.Cell{Type: ipynb.Code, Source: ipynb.Text(code), Metadata: map[string]any{}}
}

func above(id, code string) edit {
	return func(notebook *ipynb.Notebook) {
		notebook.Cells = slices.Insert(notebook.Cells, indexOf(notebook, id), codeCell(code))
	}
}

func below(id, code string) edit {
	return func(notebook *ipynb.Notebook) {
		notebook.Cells = slices.Insert(notebook.Cells, indexOf(notebook, id)+1, codeCell(code))
	}
}

func atEnd(code string) edit {
	return func(notebook *ipynb.Notebook) {
		notebook.Cells = append(notebook.Cells, codeCell(code))
	}
}

func stripMetadata(notebook *ipynb.Notebook) {
	for _, cell := range notebook.Cells {
		cell.Metadata = map[string]any{}
	}
}

// trial is a submission, and what must become of it.
type trial struct {
	edits  []edit
	failed string        // the tests that fail, without "-test"
	status course.Status // the default is Marked
	says   string        // in the feedback, or in the reasons for review
	omits  string        // from the feedback
}

func edits(all ...edit) []edit { return all }

func submission(student string, notebook *ipynb.Notebook) intake.Submission {
	file := intake.File{Name: student + ".ipynb", Notebook: notebook}
	return intake.Submission{Student: student, Files: []intake.File{file}}
}

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("it compiles assignments and submissions")
	}
}

func graderOf(t testing.TB, notebook *ipynb.Notebook) course.Grader {
	return course.Grader{Source: notebook, Dir: t.TempDir(), Module: module, Timeout: time.Minute}
}

func gradeAll(t testing.TB, g course.Grader, class ...intake.Submission) []course.Result {
	t.Helper()
	results, err := g.GradeAll(t.Context(), class, func(int, int) {})
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func failedTests(r course.Result) string {
	var ids []string
	for _, mark := range r.Marks {
		if mark.Failure != "" {
			ids = append(ids, strings.TrimSuffix(mark.ID, "-test"))
		}
	}
	return strings.Join(ids, " ")
}

// try marks the trials as one class. The function load returns the source afresh.
func try(t *testing.T, load func() *ipynb.Notebook, trials map[string]trial) {
	skipIfShort(t)
	t.Parallel()
	var class []intake.Submission
	for name, c := range trials {
		class = append(class, submission(name, solved(load(), c.edits...)))
	}
	for _, result := range gradeAll(t, graderOf(t, load()), class...) {
		t.Run(result.Student, func(t *testing.T) { trials[result.Student].check(t, result) })
	}
}

func (c trial) check(t *testing.T, r course.Result) {
	if c.status == "" {
		c.status = course.Marked
	}
	_, feedback, _ := strings.Cut(r.Feedback(), "\n")
	all := fmt.Sprint(feedback, r.Review)
	if failedTests(r) != c.failed || r.Status != c.status {
		t.Errorf("%q failed and the status is %q; want %q and %q:\n%s",
			failedTests(r), r.Status, c.failed, c.status, all)
	}
	if !strings.Contains(all, c.says) {
		t.Errorf("want %q in:\n%s", c.says, all)
	}
	if c.omits != "" && strings.Contains(feedback, c.omits) {
		t.Errorf("want no %q in:\n%s", c.omits, feedback)
	}
}

func loader(name string) func() *ipynb.Notebook {
	return func() *ipynb.Notebook { return source(name) }
}

// smallSource returns a source of given code, the answer "f" and the test "f-test".
func smallSource(given, answer, test string) *ipynb.Notebook {
	cells := []*ipynb.Cell{codeCell(given), codeCell(answer), codeCell(test)}
	cells[0].Metadata["nbgrader"] = map[string]any{"grade_id": "given"}
	cells[1].Metadata["nbgrader"] = map[string]any{"grade_id": "f", "solution": true}
	cells[2].Metadata["nbgrader"] = map[string]any{"grade_id": "f-test", "grade": true, "points": 1}
	return &ipynb.Notebook{Cells: cells, Metadata: map[string]any{}, Major: 4, Minor: 4}
}

const (
	returnsTwo = "func f() int {\n\t// BEGIN SOLUTION\n\treturn 2\n\t// END SOLUTION\n}"
	wantsTwo   = "%%\nif f() != 2 { panic(\"wrong\") }"
)
