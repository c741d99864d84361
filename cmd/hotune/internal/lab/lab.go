// Package lab sets up JupyterLab with a Go kernel and runs it. All that Jupyter
// would write goes to hotune's cache folder, so the user's own settings are
// neither read nor changed.
package lab

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"

	"github.com/hotune/hotune/cmd/hotune/internal/kernel"
	"github.com/hotune/hotune/cmd/hotune/internal/workcopy"
)

// Options says how to run the lab.
type Options struct {
	// Path is a notebook, a folder in a checkout or working copy, or the place for a
	// new working copy. The default is the one around the current folder, or else a
	// new ./hotune-notebooks.
	Path      string
	Kernel    string           // GoNB, Builtin, or empty
	Port      int              // default: any free one
	NoBrowser bool             // whether to leave opening the address to the user
	Progress  io.Writer        // gets messages and the installers' output
	Ready     func(url string) // called once the server listens
}

// Run serves JupyterLab on the loopback address until ctx ends or it is shut down.
// It first installs what is missing, and fails if that cannot be done.
func Run(ctx context.Context, o Options) error {
	if _, err := exec.LookPath("go"); err != nil {
		return errors.New("cells are compiled by the go command, which is not on PATH: " +
			"install Go from https://go.dev/dl")
	}
	cache, err := workcopy.CacheDir()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(cache, 0o700); err != nil {
		return err
	}
	in := installer{cache: cache, progress: o.Progress}
	jupyter, err := in.jupyterLab(ctx)
	if err != nil {
		return err
	}
	spec, err := in.kernel(ctx, o.Kernel)
	if err != nil {
		return err
	}
	target, err := findTarget(o.Path, o.Progress)
	if err != nil {
		return err
	}
	session, err := os.MkdirTemp(cache, "lab-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(session)
	s := server{Options: o, jupyter: jupyter, target: target, cache: cache, session: session}
	if spec.DisplayName != kernel.DisplayName {
		if err := joinLibrary(ctx, &spec, target.library, session); err != nil {
			return err
		}
	}
	if err := s.configure(spec); err != nil {
		return err
	}
	fmt.Fprintf(o.Progress, "Starting JupyterLab in %s with the kernel %s. Ctrl-C stops it.\n",
		target.root, spec.DisplayName)
	return s.run(ctx)
}
