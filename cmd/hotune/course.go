package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/cmd/hotune/internal/course"
	"github.com/hotune/hotune/viz"
)

func assignCommand() *cobra.Command {
	var dir string
	c := &cobra.Command{
		Use: "assign SOURCE.ipynb…", Short: "Write hand-outs without solutions, hidden tests or outputs",
		Example: "  hotune assign notebooks/assignments/*.ipynb -o handouts",
		Args:    cobra.MinimumNArgs(1),
		RunE: untilInterrupted(func(ctx context.Context, c *cobra.Command, sources []string) error {
			for _, source := range sources {
				target := filepath.Join(dir, filepath.Base(source))
				if filepath.Ext(dir) == ".ipynb" && len(sources) == 1 {
					target = dir
				}
				if err := assign(ctx, source, target); err != nil {
					return err
				}
				fmt.Fprintln(c.OutOrStdout(), target)
			}
			return nil
		}),
	}
	c.Flags().StringVarP(&dir, "output", "o", "handouts", "the `folder` to write to, or for one source an .ipynb file")
	return c
}

func assign(ctx context.Context, source, target string) error {
	nb, module, err := loadNotebook(source)
	if err != nil {
		return err
	}
	if err := cmp.Or(os.MkdirAll(filepath.Dir(target), 0o777), checkOutputs([]string{source}, target)); err != nil {
		return err
	}
	if err := course.Assign(ctx, nb, filepath.Dir(source), module); err != nil {
		return fmt.Errorf("%s: %w", source, err)
	}
	return nb.Save(target)
}

type grade struct {
	course.Grader
	csvPath, feedback string
}

func gradeCommand() *cobra.Command {
	var g grade
	c := &cobra.Command{
		Use: "grade SOURCE.ipynb FOLDER", Short: "Mark a folder of submissions against the source's own tests",
		Long: "Mark each STUDENT.ipynb, or the notebook in each STUDENT folder.\n\n" +
			"This runs the students' code with your rights. It is no sandbox.",
		Example: "  hotune grade notebooks/assignments/a1-tuners.ipynb submitted -o grades.csv",
		Args:    cobra.ExactArgs(2), RunE: untilInterrupted(g.run),
	}
	c.Flags().StringVarP(&g.csvPath, "output", "o", "grades.csv", "write the marks to this `file`")
	c.Flags().StringVar(&g.feedback, "feedback", "", "write a text file a student in this `folder` (default: feedback, beside the marks)")
	c.Flags().DurationVar(&g.Timeout, "timeout", 30*time.Second, "the time limit for one test cell")
	return c
}

func (g *grade) run(ctx context.Context, c *cobra.Command, args []string) (err error) {
	if g.Source, g.Module, err = loadNotebook(args[0]); err != nil {
		return err
	}
	submissions, err := course.Submissions(args[1], filepath.Base(args[0]))
	if err := cmp.Or(err, checkOutputs(args, g.csvPath)); err != nil {
		return err
	}
	g.Dir = filepath.Dir(args[0])
	bar := newProgress(c)
	results, err := g.GradeAll(ctx, submissions, func(done, total int) { bar.update("submissions", done, total) })
	if bar.clear(); err != nil {
		return fmt.Errorf("%s: %w", args[0], err)
	}
	if err := course.Write(results, g.csvPath, cmp.Or(g.feedback, filepath.Join(filepath.Dir(g.csvPath), "feedback"))); err != nil {
		return err
	}
	table := viz.NewTable("", "student", "points", "possible")
	for _, r := range results {
		points, possible := r.Total()
		table.Row(r.Student, points, possible)
	}
	_, err = fmt.Fprintln(c.OutOrStdout(), table)
	return err
}
