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

// bareMachine has only the go command on PATH, and cannot download.
func bareMachine(t *testing.T) (in installer, bin string, said *strings.Builder) {
	goCommand, err := exec.LookPath("go")
	bin, said = t.TempDir(), new(strings.Builder)
	if err != nil || os.Symlink(goCommand, filepath.Join(bin, "go")) != nil {
		t.Fatal("no go command")
	}
	for name, value := range map[string]string{"PATH": bin, "GOPROXY": "off", "GOPRIVATE": "", "GONOPROXY": "none", "GOPATH": t.TempDir(), "GOBIN": bin, "JUPYTER_DATA_DIR": "", "HOME": bin} {
		t.Setenv(name, value)
	}
	return installer{t.TempDir(), said}, bin, said
}

func script(t *testing.T, dir, name, body string) {
	if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+body), 0o700); err != nil {
		t.Fatal(err)
	}
}

func TestKernelChoice(t *testing.T) {
	in, bin, said := bareMachine(t)
	if spec, err := in.kernel(t.Context(), ""); err != nil || spec.DisplayName != kernel.DisplayName || !strings.Contains(said.String(), "GoNB could not be set up") {
		t.Errorf("without GoNB: %+v, %v, %q", spec, err, said)
	}
	if _, err := in.kernel(t.Context(), GoNB); err == nil || !strings.Contains(err.Error(), "--kernel builtin") {
		t.Errorf("insisting on GoNB: %v", err)
	}
	script(t, bin, "gonb", "")
	script(t, bin, "goimports", "")
	if spec, err := in.kernel(t.Context(), ""); err != nil || spec.Argv[0] != filepath.Join(bin, "gonb") {
		t.Errorf("with GoNB on PATH: %+v, %v", spec, err)
	}
}

func TestMissingToolsGoIntoTheCache(t *testing.T) {
	in, bin, _ := bareMachine(t)
	os.Remove(filepath.Join(bin, "go"))
	script(t, bin, "go", `[ "$1" = install ] || exit; name=${2%@*}; /bin/mkdir -p "$GOBIN"; /bin/cp "$0" "$GOBIN/${name##*/}"`)
	if spec, err := in.kernel(t.Context(), GoNB); err != nil || spec.Argv[0] != filepath.Join(in.cache, "bin", "gonb") || !exists(filepath.Join(in.cache, "bin", "gopls")) {
		t.Errorf("got %+v, %v", spec, err)
	}
}

func TestJupyterLabSetUpResumes(t *testing.T) {
	in, bin, _ := bareMachine(t)
	if _, err := in.jupyterLab(t.Context()); err == nil || !strings.Contains(err.Error(), "Python 3.10") {
		t.Errorf("without Python: %v", err)
	}
	script(t, bin, "python3", `case $2 in venv) /bin/mkdir -p "$4/bin"; /bin/cp "$0" "$4/bin/python";; pip) exit $PIP_STATUS;; *) echo True;; esac`)
	for i, step := range []struct {
		pipStatus string
		works     bool
	}{{"1", false}, {"1", false}, {"0", true}, {"1", true}} { // the last needs no pip
		t.Setenv("PIP_STATUS", step.pipStatus)
		if _, err := in.jupyterLab(t.Context()); (err == nil) != step.works {
			t.Errorf("step %d: %v", i, err)
		}
	}
	script(t, bin, "jupyter-lab", "echo 4.1.0")
	if command, _ := in.jupyterLab(t.Context()); command[0] != filepath.Join(bin, "jupyter-lab") {
		t.Errorf("with the user's own: %v", command)
	}
}
