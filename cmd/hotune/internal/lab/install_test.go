//go:build unix

package lab

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hotune/hotune/cmd/hotune/internal/kernel"
)

// machine has only the go command on PATH, and cannot download.
type machine struct {
	installer
	bin  string // the one folder on PATH
	said *strings.Builder
}

func bareMachine(t *testing.T) machine {
	t.Helper()
	goCommand, err := exec.LookPath("go")
	if err != nil {
		t.Fatal(err)
	}
	bin := t.TempDir()
	if err := os.Symlink(goCommand, filepath.Join(bin, "go")); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", bin)
	t.Setenv("HOME", bin)
	t.Setenv("GOBIN", bin)
	t.Setenv("GOPATH", t.TempDir())
	t.Setenv("GOPROXY", "off")
	t.Setenv("GOPRIVATE", "")
	t.Setenv("GONOPROXY", "none")
	t.Setenv("JUPYTER_DATA_DIR", "")
	said := new(strings.Builder)
	return machine{installer: installer{cache: t.TempDir(), progress: said}, bin: bin, said: said}
}

// addScript puts a shell script on PATH and returns its path.
func (m machine) addScript(t *testing.T, name, body string) string {
	t.Helper()
	path := filepath.Join(m.bin, name)
	os.Remove(path) // It may be a link to the real program.
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+body), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestKernelChoice(t *testing.T) {
	m := bareMachine(t)
	spec, err := m.kernel(t.Context(), "")
	if err != nil || spec.DisplayName != kernel.DisplayName {
		t.Errorf("without GoNB: %+v, %v", spec, err)
	}
	if !strings.Contains(m.said.String(), "GoNB could not be set up") {
		t.Errorf("without GoNB it said %q", m.said)
	}

	_, err = m.kernel(t.Context(), GoNB)
	if err == nil || !strings.Contains(err.Error(), "--kernel builtin") {
		t.Errorf("insisting on GoNB: %v", err)
	}

	gonb := m.addScript(t, "gonb", "")
	m.addScript(t, "goimports", "")
	spec, err = m.kernel(t.Context(), "")
	if err != nil || spec.Argv[0] != gonb {
		t.Errorf("with GoNB on PATH: %+v, %v", spec, err)
	}
}

func TestMissingToolsGoIntoTheCache(t *testing.T) {
	m := bareMachine(t)
	m.addScript(t, "go", `
		[ "$1" = install ] || exit
		name=${2%@*}
		/bin/mkdir -p "$GOBIN"
		/bin/cp "$0" "$GOBIN/${name##*/}"`)
	spec, err := m.kernel(t.Context(), GoNB)
	if err != nil || spec.Argv[0] != filepath.Join(m.cache, "bin", "gonb") {
		t.Errorf("got %+v, %v", spec, err)
	}
	if !exists(filepath.Join(m.cache, "bin", "gopls")) {
		t.Error("gopls was not installed")
	}
}

func TestJupyterLabSetUpResumes(t *testing.T) {
	m := bareMachine(t)
	_, err := m.jupyterLab(t.Context())
	if err == nil || !strings.Contains(err.Error(), "Python 3.10") {
		t.Errorf("without Python: %v", err)
	}

	m.addScript(t, "python3", `
		case $2 in
		venv) /bin/mkdir -p "$4/bin"; /bin/cp "$0" "$4/bin/python";;
		pip) exit $PIP_STATUS;;
		*) echo True;;
		esac`)
	steps := []struct {
		pipStatus string
		works     bool
	}{
		{pipStatus: "1", works: false},
		{pipStatus: "1", works: false},
		{pipStatus: "0", works: true},
		{pipStatus: "1", works: true}, // Once installed, it needs no pip.
	}
	for i, step := range steps {
		t.Setenv("PIP_STATUS", step.pipStatus)
		_, err := m.jupyterLab(t.Context())
		if (err == nil) != step.works {
			t.Errorf("step %d: %v", i, err)
		}
	}

	own := m.addScript(t, "jupyter-lab", "echo 4.1.0")
	command, err := m.jupyterLab(t.Context())
	if err != nil || command[0] != own {
		t.Errorf("with the user's own: %v, %v", command, err)
	}
}
