package lab

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
	"github.com/hotune/hotune/cmd/hotune/internal/workcopy"
)

// oldWorkingCopy writes into dir a working copy with no manifest, as the first
// release did, and with the given empty notebooks.
func oldWorkingCopy(t *testing.T, dir string, notebooks ...string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Join(dir, "notebooks"), 0o700); err != nil {
		t.Fatal(err)
	}
	files := map[string]string{"go.mod": "module github.com/hotune/hotune\n"}
	for _, name := range notebooks {
		files["notebooks/"+name] = emptyNotebook
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestFirstPageOfAWorkingCopy(t *testing.T) {
	notebooksByPage := map[string][]string{
		"/lab/tree/notebooks/00-contents.ipynb": {"00-contents.ipynb", "01-tour.ipynb"},
		"/lab/tree/notebooks/01-tour.ipynb":     {"01-tour.ipynb"},
		"/lab/tree":                             {},
	}
	for want, notebooks := range notebooksByPage {
		dir := t.TempDir()
		oldWorkingCopy(t, dir, notebooks...)
		got, err := findTarget(dir, io.Discard)
		if err != nil || got.page() != want {
			t.Errorf("got %s, %v; want %s", got.page(), err, want)
		}
	}
}

func TestOldWorkingCopyDrawsAWarningAndIsNotChanged(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	oldWorkingCopy(t, defaultDir)
	var said strings.Builder
	if _, err := findTarget("", &said); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(said.String(), "hotune init") {
		t.Errorf("it said %q", &said)
	}
	if exists(filepath.Join(defaultDir, "ht")) {
		t.Error("the new library was mixed in")
	}
}

func TestNotebookInAWorkingCopy(t *testing.T) {
	t.Setenv(workcopy.ModuleEnv, "")
	dir := t.TempDir()
	oldWorkingCopy(t, dir, "rig #2.ipynb")
	got, err := findTarget(filepath.Join(dir, "notebooks", "rig #2.ipynb"), io.Discard)
	want := target{root: dir, notebook: "notebooks/rig #2.ipynb", library: dir}
	if err != nil || got != want || got.page() != "/lab/tree/notebooks/rig%20%232.ipynb" {
		t.Errorf("got %+v at %s, %v", got, got.page(), err)
	}
}

func TestNewNotebookOutsideAnyWorkingCopy(t *testing.T) {
	library := t.TempDir()
	t.Setenv(workcopy.ModuleEnv, library)
	dir := t.TempDir()
	name := filepath.Join(dir, "study.ipynb")
	got, err := findTarget(name, io.Discard)
	want := target{root: dir, notebook: "study.ipynb", library: library}
	if err != nil || got != want {
		t.Errorf("got %+v, %v", got, err)
	}
	if _, err := ipynb.Load(name); err != nil {
		t.Error(err)
	}
	if _, err := findTarget(filepath.Join(dir, "typo", "study.ipynb"), io.Discard); err == nil {
		t.Error("a notebook in a missing folder was accepted")
	}
}
