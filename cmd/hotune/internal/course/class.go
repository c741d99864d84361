package course

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
	"github.com/hotune/hotune/internal/parallel"
	"github.com/hotune/hotune/internal/store"
)

// Submission is a student's notebook file.
type Submission struct{ Student, Path string }

// Submissions lists a folder's STUDENT.ipynb files and its STUDENT/ folders. In a
// folder it takes the notebook of the assignment's name, or else the only one.
func Submissions(dir, assignment string) (all []Submission, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		student, isNotebook := strings.CutSuffix(entry.Name(), ".ipynb")
		path := filepath.Join(dir, entry.Name())
		if strings.HasPrefix(entry.Name(), ".") || !isNotebook && !entry.IsDir() {
			continue
		}
		if entry.IsDir() {
			inside, _ := fs.Glob(os.DirFS(path), "*.ipynb") // the pattern is valid
			if len(inside) != 1 {
				inside = []string{assignment}
			}
			path = filepath.Join(path, inside[0])
		}
		if slices.ContainsFunc(all, func(s Submission) bool { return s.Student == student }) {
			return nil, fmt.Errorf("%s has two submissions from %q", dir, student)
		}
		all = append(all, Submission{student, path})
	}
	if all == nil {
		return nil, fmt.Errorf("%s holds no notebooks", dir)
	}
	return all, nil
}

// GradeAll marks a class. It first requires full marks for the source itself, so
// that a broken set-up cannot pass for a class that failed.
func (g Grader) GradeAll(ctx context.Context, submissions []Submission, progress func(done, total int)) ([]Result, error) {
	if err := checkSource(g.Source); err != nil {
		return nil, err
	}
	reference, err := g.Grade(ctx, g.Source)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(reference.Marks, func(m Mark) bool { return m.Failure != "" }) {
		reference.Student = "The source"
		return nil, errors.New("its own solution does not get full marks; is this the hand-out?\n" + reference.Feedback())
	}
	results := make([]Result, len(submissions))
	count := parallel.Counter(func(done int) { progress(done, len(submissions)) })
	err = parallel.For(ctx, len(submissions), 0, func(i int) (err error) {
		if nb, unreadable := ipynb.Load(submissions[i].Path); unreadable != nil {
			results[i] = g.zero("the submission could not be read")
			results[i].Notes = []string{unreadable.Error()}
		} else {
			results[i], err = g.Grade(ctx, nb)
		}
		results[i].Student = submissions[i].Student
		count()
		return err
	})
	return results, err
}

// Feedback is the text for the student.
func (r Result) Feedback() string {
	indented := func(text string) string { return "    " + strings.ReplaceAll(text, "\n", "\n    ") + "\n" }
	var b strings.Builder
	points, possible := r.Total()
	fmt.Fprintf(&b, "%s: %g of %g points\n", r.Student, points, possible)
	for _, note := range r.Notes {
		b.WriteString("\nIn your notebook:\n" + indented(note))
	}
	for _, m := range r.Marks {
		if fmt.Fprintf(&b, "\n%s: %g of %g\n", m.ID, m.Points(), m.Possible); m.Failure != "" {
			b.WriteString(indented(m.Failure))
		}
	}
	return strings.Map(func(r rune) rune { // a student's output must not steer a terminal
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, b.String())
}

// Write saves the marks as a CSV file, and each student's feedback in a folder.
func Write(results []Result, csvPath, feedbackDir string) error {
	for _, dir := range []string{filepath.Dir(csvPath), feedbackDir} {
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return err
		}
	}
	rows := [][]string{{"student", "points", "possible"}}
	for _, m := range results[0].Marks {
		rows[0] = append(rows[0], store.TextCell(m.ID))
	}
	for _, r := range results {
		points, possible := r.Total()
		row := []string{store.TextCell(r.Student), fmt.Sprint(points), fmt.Sprint(possible)}
		for _, m := range r.Marks {
			row = append(row, fmt.Sprint(m.Points()))
		}
		rows = append(rows, row)
		if err := store.WriteFile(filepath.Join(feedbackDir, r.Student+".txt"), []byte(r.Feedback())); err != nil {
			return err
		}
	}
	return store.WriteFile(csvPath, store.CSV(rows))
}
