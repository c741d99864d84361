// Package lab sets up JupyterLab with a Go kernel and runs it. All that Jupyter
// would write goes to hotune's cache folder, so the user's own settings are
// neither read nor changed.
package lab

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/hotune/hotune/cmd/hotune/internal/process"
	"github.com/hotune/hotune/cmd/hotune/internal/workcopy"
	"github.com/hotune/hotune/internal/store"
)

// Options says how to run the lab.
type Options struct {
	Dir       string // default: the checkout or working copy around the current folder, else a new one
	Kernel    string // GoNB, Builtin, or empty
	Port      int    // default: any free one
	NoBrowser bool
	Progress  io.Writer
	Ready     func(url string)
}

const (
	defaultDir = "hotune-notebooks"
	tour       = "/lab/tree/notebooks/01-tour.ipynb"
)

// Run serves JupyterLab on the loopback address until ctx ends or it is shut down.
func Run(ctx context.Context, o Options) error {
	if _, err := exec.LookPath("go"); err != nil {
		return errors.New("cells are compiled by the go command, which is not on PATH: install Go from https://go.dev/dl")
	}
	cache, err := workcopy.CacheDir()
	if err == nil {
		err = os.MkdirAll(cache, 0o700)
	}
	if err != nil {
		return err
	}
	in := installer{cache, o.Progress}
	jupyter, err := in.jupyterLab(ctx)
	if err != nil {
		return err
	}
	spec, err := in.kernel(ctx, o.Kernel)
	if err != nil {
		return err
	}
	root, err := o.workingCopy()
	if err != nil {
		return err
	}
	session, err := os.MkdirTemp(cache, "lab-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(session)
	// Either kernel takes the name that the notebooks ask for, so that they open without a prompt.
	specDir := filepath.Join(session, "kernels", "gonb")
	if err := errors.Join(os.MkdirAll(specDir, 0o700), store.Save(filepath.Join(specDir, "kernel.json"), spec)); err != nil {
		return err
	}
	fmt.Fprintf(o.Progress, "Starting JupyterLab in %s with the kernel %s. Ctrl-C stops it.\n", root, spec.DisplayName)
	return o.serve(ctx, jupyter, root, cache, session)
}

func (o Options) workingCopy() (string, error) {
	if root, found := workcopy.Find(o.Dir); found {
		return root, nil
	}
	dir := cmp.Or(o.Dir, defaultDir)
	if _, err := workcopy.Write(dir); err != nil {
		return "", err
	}
	return filepath.Abs(dir)
}

func (o Options) serve(ctx context.Context, jupyter []string, root, cache, session string) error {
	listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", o.Port))
	if err != nil {
		return fmt.Errorf("choose another port: %w", err)
	}
	address := listener.Addr().(*net.TCPAddr)
	listener.Close()
	logPath := filepath.Join(cache, "jupyterlab.log")
	log, err := os.OpenFile(logPath, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	defer log.Close()

	args := append(jupyter[1:], "--ip=127.0.0.1", fmt.Sprint("--port=", address.Port), "--ServerApp.port_retries=0",
		"--LabApp.default_url="+tour, fmt.Sprint("--LabApp.open_browser=", !o.NoBrowser),
		"--LabApp.news_url=", "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate", "--LabApp.extension_manager=readonly")
	if os.Geteuid() == 0 {
		args = append(args, "--allow-root")
	}
	token, settings := rand.Text(), filepath.Join(cache, "jupyter")
	cmd := process.Command(ctx, 15*time.Second, jupyter[0], args...) // Jupyter stops its kernels in that time
	cmd.Dir, cmd.Stdout, cmd.Stderr = root, log, log
	cmd.Env = append(cmd.Environ(), "JUPYTER_TOKEN="+token, "JUPYTER_PATH="+session, workcopy.ModuleEnv+"="+root,
		"JUPYTER_CONFIG_DIR="+settings, "JUPYTER_DATA_DIR="+settings, "JUPYTER_RUNTIME_DIR="+session,
		"JUPYTERLAB_SETTINGS_DIR="+filepath.Join(settings, "lab"), "JUPYTERLAB_WORKSPACES_DIR="+session)

	exited := make(chan error, 1)
	go func() { exited <- process.Run(ctx, cmd) }()
	for poll := time.Tick(100 * time.Millisecond); ; {
		select {
		case err := <-exited:
			if err != nil && ctx.Err() == nil {
				return fmt.Errorf("JupyterLab failed (see %s): %w", logPath, err)
			}
			return nil
		case <-poll:
			if connection, err := net.DialTCP("tcp", nil, address); err == nil {
				connection.Close()
				o.Ready(fmt.Sprintf("http://%s%s?token=%s", address, tour, token))
				poll = nil
			}
		}
	}
}
