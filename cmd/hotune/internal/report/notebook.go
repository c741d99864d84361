package report

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
	"github.com/hotune/hotune/cmd/hotune/internal/page"
	"github.com/hotune/hotune/cmd/hotune/internal/runner"
	"github.com/hotune/hotune/cmd/hotune/internal/workcopy"
	"github.com/hotune/hotune/viz"
)

// Job is one notebook to run.
type Job struct {
	Path     string // names it in errors; cells run in its folder
	Notebook *ipynb.Notebook
	Module   string        // the library that it imports
	Figures  string        // where viz.ShowAs saves; empty for nowhere
	Timeout  time.Duration // for one cell
	Progress func()        // called after each cell; may be nil
}

// Run executes the notebook, which gets its new outputs, and returns what those depend on. It
// fails if the folder for figures cannot be made, and at the first cell that fails.
func (j Job) Run(ctx context.Context) ([]page.Fact, error) {
	figures := ""
	if j.Figures != "" {
		var err error
		figures, err = filepath.Abs(j.Figures)
		if err != nil {
			return nil, err
		}
		if err := os.MkdirAll(figures, 0o777); err != nil {
			return nil, err
		}
	}
	options := runner.Options{
		Dir:     filepath.Dir(j.Path),
		Timeout: j.Timeout,
		Env:     []string{workcopy.ModuleEnv + "=" + j.Module, viz.FiguresEnv + "=" + figures},
	}
	used, err := runner.Run(ctx, j.Notebook, options, j.Progress)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", j.Path, err)
	}
	return facts(os.DirFS(j.Module), toolchain(ctx), used), nil
}

// Page renders the notebook as it stands, with the facts that Run returned at its foot.
func (j Job) Page(facts []page.Fact) page.Page {
	p := page.Notebook(j.Notebook, filepath.Dir(j.Path))
	if p.Title == "" {
		p.Title = filepath.Base(j.Path)
	}
	p.Facts = facts
	return p
}

// SavedFacts returns the foot of a page whose notebook was not run. It says that the origin of
// the outputs is unknown.
func (j Job) SavedFacts() []page.Fact {
	const outputs = "as saved in the notebook; it was not executed for this page, " +
		"so they may not match its code"
	facts := []page.Fact{
		{Name: "Outputs", Value: outputs},
		{Name: "Versions, seeds and data", Value: "not known"},
	}
	if cells := j.NeverRun(); cells != "" {
		facts = append(facts, page.Fact{Name: "Never run", Value: cells})
	}
	return facts
}

// NeverRun names the code cells that were saved without having run, as in "cells 2, 5". It
// passes over those whose outputs are removed, and returns "" if that leaves none.
func (j Job) NeverRun() string {
	var numbers []string
	for i, cell := range j.Notebook.Cells {
		hasCode := cell.Type == ipynb.Code && strings.TrimSpace(string(cell.Source)) != ""
		hasCount := len(cell.Count) > 0 && string(cell.Count) != "null"
		if hasCode && !hasCount && len(cell.Outputs) == 0 && !cell.OutputRemoved() {
			numbers = append(numbers, strconv.Itoa(i+1))
		}
	}
	switch len(numbers) {
	case 0:
		return ""
	case 1:
		return "cell " + numbers[0]
	}
	return "cells " + strings.Join(numbers, ", ")
}

// CodeCells counts the calls that Progress will get.
func (j Job) CodeCells() int {
	count := 0
	for _, cell := range j.Notebook.Cells {
		if cell.Type == ipynb.Code {
			count++
		}
	}
	return count
}
