package course

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/hotune/hotune/cmd/hotune/internal/intake"
	"github.com/hotune/hotune/internal/store"
)

// Status says whether a result's points can be taken as they are.
type Status string

// These are the statuses. Work that is simply wrong is Marked.
const (
	Marked          Status = "marked"
	Unreadable      Status = "unreadable"
	WrongAssignment Status = "wrong assignment"
	TimedOut        Status = "timed out"
	NeedsReview     Status = "needs review"
)

// Mark is the result of one test cell, which gets all its points or none.
type Mark struct {
	ID       string
	Possible float64
	Failure  string // empty if it passed

	timedOut, outOfMemory, notStarted bool
}

// Points returns the points awarded.
func (m Mark) Points() float64 {
	if m.Failure != "" {
		return 0
	}
	return m.Possible
}

// ManualAnswer is a cell for a person to mark.
type ManualAnswer struct {
	ID       string
	Possible float64
	Text     string
}

// Result is one student's marks.
type Result struct {
	Student  string
	File     string // the notebook that was marked
	Status   Status
	Marks    []Mark
	Manual   []ManualAnswer
	Notes    []string // for the student, on what was left out or chosen
	Review   []string // for the instructor, what to look at, and why
	Warnings []string // for the instructor, on files that were passed over
}

func (r *Result) review(reasons ...string) { r.Review = appendNew(r.Review, reasons...) }

// Total returns the points awarded and possible in the tests.
func (r Result) Total() (points, possible float64) {
	for _, m := range r.Marks {
		points += m.Points()
		possible += m.Possible
	}
	return points, possible
}

// Feedback returns the text for the student.
func (r Result) Feedback() string {
	var text strings.Builder
	points, possible := r.Total()
	fmt.Fprintf(&text, "%s: %g of %g points\n", r.Student, points, possible)
	if len(r.Notes) > 0 {
		text.WriteString("\nIn your notebook:\n" + indented(strings.Join(r.Notes, "\n")))
	}
	for _, m := range r.Marks {
		fmt.Fprintf(&text, "\n%s: %g of %g\n", m.ID, m.Points(), m.Possible)
		if m.Failure != "" {
			text.WriteString(indented(m.Failure))
		}
	}
	for _, answer := range r.Manual {
		fmt.Fprintf(&text, "\n%s: marked by hand, out of %g\n", answer.ID, answer.Possible)
		if answer.Text != "" {
			text.WriteString(indented(answer.Text))
		}
	}
	return intake.Printable(text.String())
}

func indented(text string) string {
	return "    " + strings.ReplaceAll(text, "\n", "\n    ") + "\n"
}

// WriteMarks saves the marks of at least one student as a CSV file. The columns of cells
// that a person marks are left empty.
func WriteMarks(results []Result, path string) error {
	header := []string{"student", "points", "possible"}
	for _, m := range results[0].Marks {
		header = append(header, store.TextCell(m.ID))
	}
	for _, answer := range results[0].Manual {
		header = append(header, store.TextCell(answer.ID))
	}
	rows := [][]string{append(header, "status", "review", "file")}
	for _, r := range results {
		points, possible := r.Total()
		row := []string{store.TextCell(r.Student), fmt.Sprint(points), fmt.Sprint(possible)}
		for _, m := range r.Marks {
			row = append(row, fmt.Sprint(m.Points()))
		}
		row = append(row, make([]string, len(r.Manual))...)
		review := intake.Printable(strings.Join(r.Review, "; "))
		row = append(row, string(r.Status), store.TextCell(review), store.TextCell(r.File))
		rows = append(rows, row)
	}
	return store.WriteFile(path, store.CSV(rows))
}

// FeedbackFiles returns the path in dir of each student's feedback.
func FeedbackFiles(submissions []intake.Submission, dir string) []string {
	var paths []string
	names := fileNamer{}
	for _, s := range submissions {
		paths = append(paths, filepath.Join(dir, names.next(s.Student)))
	}
	return paths
}

// ByHandFolder is the folder, within the feedback, of the answers that a person marks.
const ByHandFolder = "by-hand"

// WriteFeedback saves a file for each of at least one student in dir. For each cell that
// a person marks, it saves the answers of the whole class in a file in ByHandFolder.
func WriteFeedback(results []Result, dir string) error {
	names := fileNamer{}
	for _, r := range results {
		if err := writeText(dir, names.next(r.Student), r.Feedback()); err != nil {
			return err
		}
	}
	names = fileNamer{}
	for i, cell := range results[0].Manual {
		var text strings.Builder
		fmt.Fprintf(&text, "%s, out of %g\n", cell.ID, cell.Possible)
		for _, r := range results {
			fmt.Fprintf(&text, "\n%s:\n%s", r.Student, indented(r.Manual[i].Text))
		}
		folder := filepath.Join(dir, ByHandFolder)
		printable := intake.Printable(text.String())
		if err := writeText(folder, names.next(cell.ID), printable); err != nil {
			return err
		}
	}
	return nil
}

func writeText(dir, name, text string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	return store.WriteFile(filepath.Join(dir, name), []byte(text))
}
