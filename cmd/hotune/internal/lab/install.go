package lab

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/hotune/hotune/cmd/hotune/internal/process"
	"github.com/hotune/hotune/internal/store"
)

// The versions that are installed where the user has none.
const (
	jupyterLabVersion = "4.7.0"
	gonbPackage       = "github.com/janpfeifer/gonb@v0.11.4"
	goimportsPackage  = "golang.org/x/tools/cmd/goimports@v0.50.0"
	goplsPackage      = "golang.org/x/tools/gopls@v0.23.0"
)

// installer finds the user's tools, or installs its own in the cache folder. Each
// step can be repeated, so an interrupted set-up resumes.
type installer struct {
	cache    string
	progress io.Writer
}

// run runs a program in the cache folder, with env added to its environment, and
// shows what it prints.
func (in installer) run(ctx context.Context, env []string, name string, args ...string) error {
	cmd := process.Command(ctx, 2*time.Second, name, args...)
	cmd.Dir = in.cache
	cmd.Env = append(os.Environ(), env...)
	cmd.Stdout = in.progress
	cmd.Stderr = in.progress
	return process.Run(ctx, cmd)
}

// outputOf returns what a program prints, whether or not it succeeds.
func outputOf(ctx context.Context, name string, args ...string) string {
	text, _ := exec.CommandContext(ctx, name, args...).Output()
	return strings.TrimSpace(string(text))
}

// jupyterLab returns the command that starts JupyterLab 4 or later: the user's own,
// or else a private one, which it installs if need be.
func (in installer) jupyterLab(ctx context.Context) ([]string, error) {
	own, err := exec.LookPath("jupyter-lab")
	if err == nil {
		if majorVersion(ctx, own) >= 4 {
			return []string{own}, nil
		}
		fmt.Fprintf(in.progress, "%s is not a working JupyterLab 4, so a private one is used.\n",
			own)
	}
	venv := filepath.Join(in.cache, "jupyterlab-"+jupyterLabVersion)
	python := filepath.Join(venv, "bin", "python")
	if runtime.GOOS == "windows" {
		python = filepath.Join(venv, "Scripts", "python.exe")
	}
	command := []string{python, "-m", "jupyterlab"}
	done := filepath.Join(venv, "installed")
	if exists(done) && exists(python) {
		return command, nil
	}
	if err := in.installJupyterLab(ctx, venv, python); err != nil {
		return nil, err
	}
	return command, store.WriteFile(done, nil)
}

// majorVersion returns the first number of a program's version, or 0 if it gives none.
func majorVersion(ctx context.Context, program string) int {
	first, _, _ := strings.Cut(outputOf(ctx, program, "--version"), ".")
	major, _ := strconv.Atoi(first)
	return major
}

// installJupyterLab makes the virtual environment venv, whose interpreter will be
// python, and installs JupyterLab in it.
func (in installer) installJupyterLab(ctx context.Context, venv, python string) error {
	system, err := findPython(ctx)
	if err != nil {
		return err
	}
	fmt.Fprintf(in.progress, "Installing JupyterLab %s in %s. This happens once.\n",
		jupyterLabVersion, venv)
	// --clear removes any half-unpacked package. pip's cache keeps the downloads.
	if err := in.run(ctx, nil, system, "-m", "venv", "--clear", venv); err != nil {
		return fmt.Errorf("no virtual environment could be made "+
			"(on Debian or Ubuntu, install python3-venv): %w", err)
	}
	requirement := "jupyterlab==" + jupyterLabVersion
	args := []string{"-m", "pip", "install", "--disable-pip-version-check", requirement}
	if err := in.run(ctx, nil, python, args...); err != nil {
		return fmt.Errorf("pip did not install JupyterLab "+
			"(check the network, then run this again to resume): %w", err)
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func findPython(ctx context.Context) (string, error) {
	for _, name := range []string{"python3", "python"} {
		if outputOf(ctx, name, "-c", "import sys; print(sys.version_info >= (3, 10))") == "True" {
			return name, nil
		}
	}
	return "", errors.New("JupyterLab needs Python 3.10 or later, and none is on PATH: " +
		"install it from https://www.python.org or your package manager")
}

// goTool returns the path of a Go program, which it installs from pkg if need be.
func (in installer) goTool(ctx context.Context, name, pkg string) (string, error) {
	bin := filepath.Join(in.cache, "bin")
	places := []string{name, filepath.Join(bin, name)}
	for line := range strings.Lines(outputOf(ctx, "go", "env", "GOBIN", "GOPATH")) {
		dir := strings.TrimSpace(line)
		if dir != "" {
			places = append(places, filepath.Join(dir, name), filepath.Join(dir, "bin", name))
		}
	}
	if name == "gonb" {
		places = append(places, registeredGoNB())
	}
	for _, place := range places {
		if path, err := exec.LookPath(place); err == nil {
			return path, nil
		}
	}
	fmt.Fprintf(in.progress, "Installing %s in %s.\n", pkg, bin)
	if err := in.run(ctx, []string{"GOBIN=" + bin}, "go", "install", pkg); err != nil {
		return "", fmt.Errorf("go install %s: %w", pkg, err)
	}
	return exec.LookPath(filepath.Join(bin, name))
}

// registeredGoNB returns the program that "gonb --install" told Jupyter of, if any.
func registeredGoNB() string {
	home, _ := os.UserHomeDir()
	dataDirs := []string{
		os.Getenv("JUPYTER_DATA_DIR"),
		filepath.Join(home, ".local/share/jupyter"),
		filepath.Join(home, "Library/Jupyter"),
	}
	for _, dir := range dataDirs {
		if dir == "" {
			continue
		}
		data, err := os.ReadFile(filepath.Join(dir, "kernels/gonb/kernel.json"))
		if err != nil {
			continue
		}
		var spec kernelSpec
		err = json.Unmarshal(data, &spec)
		if err == nil && len(spec.Argv) > 0 {
			return spec.Argv[0]
		}
	}
	return ""
}
