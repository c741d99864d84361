package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/cmd/hotune/internal/course"
	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
	"github.com/hotune/hotune/cmd/hotune/internal/page"
	"github.com/hotune/hotune/cmd/hotune/internal/report"
	"github.com/hotune/hotune/cmd/hotune/internal/workcopy"
)

// reproduce holds the flags of "hotune reproduce".
type reproduce struct{ dir string }

func reproduceCommand() *cobra.Command {
	var r reproduce
	c := &cobra.Command{
		Use:   "reproduce",
		Short: "Run every notebook, and write their pages and the paper's figures",
		Args:  cobra.NoArgs,
		RunE:  untilInterrupted(r.run),
	}
	c.Flags().StringVarP(&r.dir, "output", "o", "report", "the `folder` to write to")
	return c
}

func (r *reproduce) run(ctx context.Context, c *cobra.Command, _ []string) error {
	if r.dir == "" {
		return usagef("-o cannot be empty")
	}
	if err := checkOutputFolder(r.dir); err != nil {
		return err
	}
	if err := os.MkdirAll(r.dir, 0o777); err != nil {
		return err
	}
	if err := checkOutputs(nil, report.ReproducedFiles(r.dir)...); err != nil {
		return err
	}
	bar := newProgress(c)
	chapters, err := report.Reproduce(ctx, r.dir, func(done, total int) {
		bar.update("cells", done, total)
	})
	bar.clear()
	if err != nil {
		return err
	}
	for _, chapter := range chapters {
		warnAbout(c, chapter.Name, chapter.Warnings)
	}
	fmt.Fprintln(c.OutOrStdout(), filepath.Join(r.dir, "index.html"))
	return nil
}

// warnAbout prints warnings that start with the name of their file.
func warnAbout(c *cobra.Command, file string, warnings []string) {
	for _, warning := range warnings {
		warn(c, file+": "+warning)
	}
}

// runNotebook holds the flags of "hotune run".
type runNotebook struct {
	job       report.Job
	output    string
	hideCode  bool
	noExecute bool
}

func runCommand() *cobra.Command {
	var r runNotebook
	c := &cobra.Command{
		Use:     "run NOTEBOOK",
		Short:   "Run one notebook, and print or export its outputs",
		Example: "  hotune run notebooks/12-report.ipynb -o report.html --hide-code",
		Args:    cobra.ExactArgs(1),
		RunE:    untilInterrupted(r.run),
	}
	flags := c.Flags()
	flags.StringVarP(&r.output, "output", "o", "",
		"write this .ipynb or .html `file` (default: print the outputs as text)")
	flags.BoolVar(&r.hideCode, "hide-code", false, "open the page with its code hidden")
	flags.BoolVar(&r.noExecute, "no-execute", false,
		"run nothing, and use the outputs that are saved in the notebook")
	flags.StringVar(&r.job.Figures, "figures", "",
		"save the figures named by viz.ShowAs in this `folder`")
	flags.DurationVar(&r.job.Timeout, "timeout", 0,
		"stop a cell that runs longer than this, such as 30s")
	return c
}

// outputKind returns the extension of -o in lower case.
func (r *runNotebook) outputKind() string {
	return strings.ToLower(filepath.Ext(r.output))
}

func (r *runNotebook) run(ctx context.Context, c *cobra.Command, args []string) error {
	r.job.Path = args[0]
	if err := r.checkFlags(c); err != nil {
		return err
	}
	if err := r.checkFiles(); err != nil {
		return err
	}
	var facts []page.Fact
	var err error
	if r.noExecute {
		facts, err = r.loadSaved(c)
	} else {
		facts, err = r.execute(ctx, c)
	}
	if err != nil {
		return err
	}

	switch r.outputKind() {
	case ".ipynb":
		return r.job.Notebook.Save(r.output)
	case ".html":
		p := r.job.Page(facts)
		p.HideCode = r.hideCode
		warnAbout(c, r.job.Path, p.Warnings)
		return p.Save(r.output)
	}
	for _, cell := range r.job.Notebook.Cells {
		for _, output := range cell.Outputs {
			fmt.Fprintln(c.OutOrStdout(), strings.TrimSuffix(output.PlainText(), "\n"))
		}
	}
	return nil
}

// checkFlags refuses flags that cannot be obeyed, and warns of those that have no effect.
func (r *runNotebook) checkFlags(c *cobra.Command) error {
	kind := r.outputKind()
	if r.output != "" && kind != ".ipynb" && kind != ".html" {
		return usagef("-o must end in .ipynb or .html")
	}
	if r.noExecute && r.job.Figures != "" {
		return usagef("--figures cannot go with --no-execute: only a running cell saves a figure")
	}
	warnEmpty(c, "output", "figures")
	if kind != ".html" {
		warnIgnored(c, "an output that is not .html", "hide-code")
	}
	if r.noExecute {
		warnIgnored(c, "--no-execute", "timeout")
	}
	return nil
}

// checkFiles refuses an -o or --figures that cannot be written, and any spelling of them by
// which the output, the notebook and a figure would be the same file. Only a notebook may
// replace the notebook.
func (r *runNotebook) checkFiles() error {
	var kept []string
	if r.outputKind() != ".ipynb" {
		kept = append(kept, r.job.Path)
	}
	if r.job.Figures != "" {
		if err := checkOutputFolder(r.job.Figures); err != nil {
			return err
		}
		figures := figuresIn(r.job.Figures)
		for _, figure := range figures {
			if sameTarget(figure, r.job.Path) {
				return usagef("writing %s would overwrite %s", figure, r.job.Path)
			}
		}
		kept = append(kept, r.job.Figures)
		kept = append(kept, figures...)
	}
	return checkOutputs(kept, r.output)
}

// figuresIn lists the files in a folder that may be figures. The folder need not exist.
func figuresIn(dir string) []string {
	entries, _ := os.ReadDir(dir)
	var figures []string
	for _, entry := range entries {
		if slices.Contains(report.FigureExtensions, filepath.Ext(entry.Name())) {
			figures = append(figures, filepath.Join(dir, entry.Name()))
		}
	}
	return figures
}

// loadSaved reads the notebook for its saved outputs, which needs neither Go nor the library.
func (r *runNotebook) loadSaved(c *cobra.Command) ([]page.Fact, error) {
	nb, err := ipynb.Load(r.job.Path)
	if err != nil {
		return nil, err
	}
	r.job.Notebook = nb
	if cells := r.job.NeverRun(); cells != "" {
		warn(c, r.job.Path+": "+cells+" had not been run when the notebook was saved")
	}
	return r.job.SavedFacts(), nil
}

// execute reads the notebook and runs it.
func (r *runNotebook) execute(ctx context.Context, c *cobra.Command) ([]page.Fact, error) {
	var err error
	r.job.Notebook, r.job.Module, err = loadNotebook(r.job.Path)
	if err != nil {
		return nil, err
	}
	bar := newProgress(c)
	defer bar.clear()
	done := 0
	r.job.Progress = func() {
		done++
		bar.update("cells", done, r.job.CodeCells())
	}
	facts, err := r.job.Run(ctx)
	if err != nil {
		return nil, err
	}
	return facts, r.checkFiles() // Only the run tells what its figures are called.
}

// loadNotebook reads a notebook, and also returns the library that it should import.
func loadNotebook(path string) (nb *ipynb.Notebook, module string, err error) {
	nb, err = ipynb.Load(path)
	if err != nil {
		return nil, "", err
	}
	module, err = workcopy.ModuleFor(filepath.Dir(path))
	return nb, module, err
}

// initCopy holds the flags of "hotune init".
type initCopy struct{ forStudent bool }

func initCommand() *cobra.Command {
	var i initCopy
	c := &cobra.Command{
		Use:   "init DIR",
		Short: "Write a working copy of the notebooks with all that they need",
		Long: "Write the notebooks and the library that they import. In an existing copy,\n" +
			"update the library unless you have edited it. No notebook is ever overwritten.",
		Args: cobra.ExactArgs(1),
		RunE: i.run,
	}
	c.Flags().BoolVar(&i.forStudent, "student", false,
		"write the assignments as hand-outs, with no solutions; the copy stays that way")
	return c
}

func (i *initCopy) run(c *cobra.Command, args []string) error {
	dir := args[0]
	if err := checkOutputFolder(dir); err != nil {
		return err
	}
	if i.forStudent {
		if err := course.CheckNoSolutions(dir); err != nil {
			return err
		}
		if err := workcopy.MarkAsStudents(dir); err != nil {
			return err
		}
	}
	kept, err := workcopy.Write(dir)
	for _, name := range kept {
		warn(c, "kept your version of "+name)
	}
	if err != nil {
		return err
	}
	if workcopy.IsStudents(dir) {
		if err := course.WriteHandouts(dir); err != nil {
			return err
		}
	}
	command := shellWords([]string{"hotune", "lab", dir})
	fmt.Fprintln(c.OutOrStdout(), "Ready. Open it with:", command)
	return nil
}
