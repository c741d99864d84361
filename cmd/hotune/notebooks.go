package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
	"github.com/hotune/hotune/cmd/hotune/internal/report"
	"github.com/hotune/hotune/cmd/hotune/internal/workcopy"
)

func reproduceCommand() *cobra.Command {
	var dir string
	c := &cobra.Command{
		Use: "reproduce", Short: "Run every notebook, and write their pages and the paper's figures", Args: cobra.NoArgs,
		RunE: untilInterrupted(func(ctx context.Context, c *cobra.Command, _ []string) error {
			if dir == "" {
				return usagef("-o cannot be empty")
			}
			bar := newProgress(c)
			_, err := report.Reproduce(ctx, dir, func(done, total int) { bar.update("cells", done, total) })
			if bar.clear(); err == nil {
				fmt.Fprintln(c.OutOrStdout(), filepath.Join(dir, "index.html"))
			}
			return err
		}),
	}
	c.Flags().StringVarP(&dir, "output", "o", "report", "the `folder` to write to")
	return c
}

type runNotebook struct {
	report.Job
	output   string
	hideCode bool
}

func runCommand() *cobra.Command {
	var r runNotebook
	c := &cobra.Command{
		Use: "run NOTEBOOK", Short: "Run one notebook, and print or export its outputs",
		Example: "  hotune run notebooks/12-report.ipynb -o report.html --hide-code",
		Args:    cobra.ExactArgs(1), RunE: untilInterrupted(r.run),
	}
	c.Flags().StringVarP(&r.output, "output", "o", "", "write this .ipynb or .html `file` (default: print the outputs as text)")
	c.Flags().BoolVar(&r.hideCode, "hide-code", false, "open the page with its code hidden")
	c.Flags().StringVar(&r.Figures, "figures", "", "save the figures named by viz.ShowAs in this `folder`")
	c.Flags().DurationVar(&r.Timeout, "timeout", 0, "stop a cell that runs longer than this, such as 30s")
	return c
}

func (r *runNotebook) run(ctx context.Context, c *cobra.Command, args []string) (err error) {
	kind := strings.ToLower(filepath.Ext(r.output))
	if r.output != "" && kind != ".ipynb" && kind != ".html" {
		return usagef("-o must end in .ipynb or .html")
	}
	if err := checkOutputs(nil, r.output); err != nil {
		return err
	}
	r.Path = args[0]
	if r.Notebook, r.Module, err = loadNotebook(r.Path); err != nil {
		return err
	}
	bar, done := newProgress(c), 0
	r.Progress = func() {
		done++
		bar.update("cells", done, r.CodeCells())
	}
	page, err := r.Run(ctx)
	switch bar.clear(); {
	case err != nil:
		return err
	case kind == ".ipynb":
		return r.Notebook.Save(r.output)
	case kind == ".html":
		warn(c, page.Warnings...)
		page.HideCode = r.hideCode
		return page.Save(r.output)
	}
	for _, cell := range r.Notebook.Cells {
		for _, output := range cell.Outputs {
			fmt.Fprintln(c.OutOrStdout(), strings.TrimSuffix(string(output.Text)+output.Data.Get("text/plain"), "\n"))
		}
	}
	return nil
}

// loadNotebook also returns the library that the notebook should import.
func loadNotebook(path string) (nb *ipynb.Notebook, module string, err error) {
	if nb, err = ipynb.Load(path); err == nil {
		module, err = workcopy.ModuleFor(filepath.Dir(path))
	}
	return nb, module, err
}

func initCommand() *cobra.Command {
	return &cobra.Command{
		Use: "init DIR", Short: "Write a working copy of the notebooks with all that they need",
		Long: "Write the notebooks and the library that they import. Existing files are never overwritten.",
		Args: cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			kept, err := workcopy.Write(args[0])
			for _, name := range kept {
				warn(c, "kept your version of "+name)
			}
			if err == nil {
				fmt.Fprintln(c.OutOrStdout(), "Ready. Open it with:", shellWords([]string{"hotune", "lab", args[0]}))
			}
			return err
		},
	}
}
