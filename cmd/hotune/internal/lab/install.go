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

func (in installer) run(ctx context.Context, env []string, name string, args ...string) error {
	cmd := process.Command(ctx, 2*time.Second, name, args...)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = in.cache, append(os.Environ(), env...), in.progress, in.progress
	return process.Run(ctx, cmd)
}

func outputOf(ctx context.Context, name string, args ...string) string {
	text, _ := exec.CommandContext(ctx, name, args...).Output() // callers check what it printed
	return strings.TrimSpace(string(text))
}

// jupyterLab returns the command that starts JupyterLab 4 or later.
func (in installer) jupyterLab(ctx context.Context) ([]string, error) {
	if path, err := exec.LookPath("jupyter-lab"); err == nil {
		var major int
		if _, err := fmt.Sscanf(outputOf(ctx, path, "--version"), "%d.", &major); err == nil && major >= 4 {
			return []string{path}, nil
		}
		fmt.Fprintf(in.progress, "%s is not a working JupyterLab 4, so a private one is used.\n", path)
	}
	venv := filepath.Join(in.cache, "jupyterlab-"+jupyterLabVersion)
	python, done := filepath.Join(venv, "bin", "python"), filepath.Join(venv, "installed")
	if runtime.GOOS == "windows" {
		python = filepath.Join(venv, "Scripts", "python.exe")
	}
	command := []string{python, "-m", "jupyterlab"}
	if exists(done) && exists(python) {
		return command, nil
	}
	system, err := findPython(ctx)
	if err != nil {
		return nil, err
	}
	fmt.Fprintf(in.progress, "Installing JupyterLab %s in %s. This happens once.\n", jupyterLabVersion, venv)
	// pip's cache keeps the downloads; a package that was half unpacked must go.
	if err := in.run(ctx, nil, system, "-m", "venv", "--clear", venv); err != nil {
		return nil, fmt.Errorf("no virtual environment could be made (on Debian or Ubuntu, install python3-venv): %w", err)
	}
	if err := in.run(ctx, nil, python, "-m", "pip", "install", "--disable-pip-version-check", "jupyterlab=="+jupyterLabVersion); err != nil {
		return nil, fmt.Errorf("pip did not install JupyterLab (check the network, then run this again to resume): %w", err)
	}
	return command, store.WriteFile(done, nil)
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
	return "", errors.New("JupyterLab needs Python 3.10 or later, and none is on PATH: install it from https://www.python.org or your package manager")
}

// goTool returns the path of a Go program, which it installs if need be.
func (in installer) goTool(ctx context.Context, name, pkg string) (string, error) {
	bin := filepath.Join(in.cache, "bin")
	places := []string{name, filepath.Join(bin, name)}
	for dir := range strings.Lines(outputOf(ctx, "go", "env", "GOBIN", "GOPATH")) {
		if dir = strings.TrimSpace(dir); dir != "" {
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
	for _, dir := range []string{os.Getenv("JUPYTER_DATA_DIR"), filepath.Join(home, ".local/share/jupyter"), filepath.Join(home, "Library/Jupyter")} {
		var spec kernelSpec
		if data, err := os.ReadFile(filepath.Join(dir, "kernels/gonb/kernel.json")); err == nil && dir != "" && json.Unmarshal(data, &spec) == nil && len(spec.Argv) > 0 {
			return spec.Argv[0]
		}
	}
	return ""
}
