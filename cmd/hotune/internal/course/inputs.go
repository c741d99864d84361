package course

import (
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/hotune/hotune/cmd/hotune/internal/intake"
	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
	"github.com/hotune/hotune/cmd/hotune/internal/runner"
	"github.com/hotune/hotune/cmd/hotune/internal/workcopy"
	"github.com/hotune/hotune/internal/gosource"
)

// testInputs lists all that a student's program is given: the data files and the environment
// variables that the source names.
type testInputs struct {
	dir   string   // the source's folder
	files []string // relative to dir
	env   []string
}

// basicEnv lists the variables that any program may need.
var basicEnv = []string{"LANG", "PATH", "SYSTEMROOT", "TZ"}

// newTestInputs selects the files and variables that the strings in the source's code name. It
// leaves out notebooks, and everything at or below the private paths.
func (a *assignment) newTestInputs(session *runner.Session, private []string) testInputs {
	var named []string
	for _, c := range a.cells {
		if c.Type == ipynb.Code {
			named = appendNew(named, stringsIn(string(c.Source))...)
		}
	}
	in := testInputs{dir: session.Dir}
	inherited := len(os.Environ()) // The session appends its own settings to these.
	for i, setting := range session.Env {
		name, _, _ := strings.Cut(setting, "=")
		isFromKernel := name == workcopy.ModuleEnv || strings.HasPrefix(name, "GONB_")
		isWanted := slices.Contains(named, name) || slices.Contains(basicEnv, strings.ToUpper(name))
		isFromSource := i >= inherited && !strings.HasPrefix(name, "HOTUNE_")
		if !isFromKernel && (isWanted || isFromSource) {
			in.env = append(in.env, setting)
		}
	}
	for _, text := range named {
		in.addFiles(text, private)
	}
	return in
}

// stringsIn returns the contents of the string literals in some code.
func stringsIn(code string) []string {
	var found []string
	for kind, text := range gosource.Tokens(code) {
		if kind == token.STRING {
			found = append(found, strings.Trim(text, "\"`"))
		}
	}
	return found
}

var (
	formatVerb = regexp.MustCompile(`%[-+# \d.]*[a-zA-Z]`)
	someName   = regexp.MustCompile(`[\pL\d]{2}`)
)

// addFiles adds what a string could name: as a path, as the start of one, or as a format.
func (in *testInputs) addFiles(text string, private []string) {
	pattern := formatVerb.ReplaceAllString(text, "*")
	if !someName.MatchString(pattern) || filepath.IsAbs(pattern) {
		return
	}
	visit := func(path string, entry fs.DirEntry, _ error) error {
		if entry == nil || isWithin(path, private) || intake.IsNotebookName(path) {
			return nil
		}
		info, err := os.Stat(path)
		if err == nil && info.Mode().IsRegular() {
			name, _ := filepath.Rel(in.dir, path) // Both are absolute.
			in.files = appendNew(in.files, name)
		}
		return nil
	}
	dir := strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]").Replace(in.dir)
	matches, _ := filepath.Glob(filepath.Join(dir, pattern+"*")) // Most strings name no file.
	for _, match := range matches {
		if info, err := os.Stat(match); err == nil && info.IsDir() {
			match += string(filepath.Separator) // This follows a link to a folder.
		}
		_ = filepath.WalkDir(match, visit) // It fails only if visit does.
	}
}

// isWithin reports whether path is at or below one of the others.
func isWithin(path string, others []string) bool {
	path, _ = filepath.Abs(path)
	return slices.ContainsFunc(others, func(other string) bool {
		other, _ = filepath.Abs(other)
		relative, err := filepath.Rel(other, path)
		return err == nil && filepath.IsLocal(relative)
	})
}

// copyTo copies the files into the folder root, and returns the folder in which the program is
// to run. That lies deep enough for paths that start with "..".
func (in testInputs) copyTo(root string) (dir string, err error) {
	depth := 0
	for _, name := range in.files {
		depth = max(depth, strings.Count(filepath.ToSlash(name), "../"))
	}
	dir = filepath.Join(root, strings.Repeat("work/", depth+1))
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", err
	}
	for _, name := range in.files {
		data, err := os.ReadFile(filepath.Join(in.dir, name))
		if err != nil {
			return "", err
		}
		target := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(target), 0o700); err != nil {
			return "", err
		}
		if err := os.WriteFile(target, data, 0o600); err != nil {
			return "", err
		}
	}
	return dir, nil
}
