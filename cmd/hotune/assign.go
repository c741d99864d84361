package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/cmd/hotune/internal/course"
)

type assign struct{ output string }

func assignCommand() *cobra.Command {
	var a assign
	c := &cobra.Command{
		Use:     "assign SOURCE.ipynb…",
		Short:   "Write hand-outs without solutions, hidden tests or outputs",
		Example: "  hotune assign notebooks/assignments/*.ipynb -o handouts",
		Args:    cobra.MinimumNArgs(1),
		RunE:    untilInterrupted(a.run),
	}
	c.Flags().StringVarP(&a.output, "output", "o", "handouts",
		"the `folder` to write to, or for one source an .ipynb file")
	return c
}

func (a *assign) run(ctx context.Context, c *cobra.Command, sources []string) error {
	dir := a.output
	var targets []string
	for _, source := range sources {
		targets = append(targets, filepath.Join(dir, filepath.Base(source)))
	}
	if filepath.Ext(a.output) == ".ipynb" && len(sources) == 1 {
		dir = filepath.Dir(a.output)
		targets[0] = a.output
	}
	if err := checkOutputFolder(dir); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Clean(dir), 0o777); err != nil {
		return err
	}
	if err := checkOutputs(sources, targets...); err != nil {
		return err
	}
	for i, source := range sources {
		if err := writeHandout(ctx, source, targets[i]); err != nil {
			return err
		}
		fmt.Fprintln(c.OutOrStdout(), targets[i])
	}
	return nil
}

func writeHandout(ctx context.Context, source, target string) error {
	notebook, module, err := loadNotebook(source)
	if err != nil {
		return err
	}
	if err := course.Assign(ctx, notebook, filepath.Dir(source), module); err != nil {
		return fmt.Errorf("%s: %w", source, err)
	}
	return notebook.Save(target)
}
