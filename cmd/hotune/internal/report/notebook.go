package report

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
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

// Run executes the notebook, which gets its new outputs, and returns its page.
func (j Job) Run(ctx context.Context) (p page.Page, err error) {
	if j.Figures != "" {
		if j.Figures, err = filepath.Abs(j.Figures); err == nil {
			err = os.MkdirAll(j.Figures, 0o777)
		}
		if err != nil {
			return p, err
		}
	}
	used, err := runner.Run(ctx, j.Notebook, runner.Options{
		Dir: filepath.Dir(j.Path), Timeout: j.Timeout, Env: []string{workcopy.ModuleEnv + "=" + j.Module, viz.FiguresEnv + "=" + j.Figures},
	}, j.Progress)
	if err != nil {
		return p, fmt.Errorf("%s: %w", j.Path, err)
	}
	p = page.Notebook(j.Notebook, filepath.Dir(j.Path))
	p.Title = cmp.Or(p.Title, filepath.Base(j.Path))
	p.Facts = facts(os.DirFS(j.Module), toolchain(ctx), used)
	return p, nil
}

// CodeCells counts the calls that Progress will get.
func (j Job) CodeCells() (count int) {
	for _, cell := range j.Notebook.Cells {
		if cell.Type == ipynb.Code {
			count++
		}
	}
	return count
}
