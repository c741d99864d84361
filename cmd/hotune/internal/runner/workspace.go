package runner

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/hotune/hotune/cmd/hotune/internal/workcopy"
)

// library returns the folder of the library that cells import, or "" for none.
func (s *Session) library() string {
	for _, setting := range slices.Backward(s.Env) {
		if dir, found := strings.CutPrefix(setting, workcopy.ModuleEnv+"="); found {
			return dir
		}
	}
	return ""
}

// newWorkspace makes the session's module and joins the library to it, as GoNB's
// flag --go_work does. The go command downloads no module that is in its workspace.
func (s *Session) newWorkspace(ctx context.Context) error {
	if err := s.newModule(ctx); err != nil {
		return err
	}
	if s.library() == "" {
		return nil
	}
	library, err := filepath.Abs(s.library())
	if err != nil {
		return err
	}
	if _, err := os.Stat(filepath.Join(library, "go.mod")); err != nil {
		return fmt.Errorf("%s names %s, which holds no library: unset it, or write one there "+
			"with hotune init", workcopy.ModuleEnv, library)
	}
	s.madeWorkspace = true
	return s.goCommand(ctx, "work", "init", ".", library)
}

// newModule gives the session a go.mod that requires nothing.
func (s *Session) newModule(ctx context.Context) error {
	err := os.Remove(filepath.Join(s.work, "go.mod"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return s.goCommand(ctx, "mod", "init", "notebook")
}

// missingPackage matches how the go command names a package that it cannot find.
var missingPackage = regexp.MustCompile(`(?:providing|provides) package ([^\s:;]+)`)

// These match the compile errors for a gonum value passed where viz takes one of its own.
var (
	gonumPlotInViz   = regexp.MustCompile(`type \*plot\.Plot\) as \*?viz\.`)
	gonumMatrixInViz = regexp.MustCompile(`type \*?mat\.\w+\) as viz\.Displayable`)
)

// advice says what to do about a compile error that may come from a missing
// module, an old library, or one of gonum's values given to viz. It returns "" for
// any other.
func (s *Session) advice(message string) string {
	if gonumPlotInViz.MatchString(message) {
		return "wrap a plot from gonum/plot, as in viz.Gonum(p)"
	}
	if gonumMatrixInViz.MatchString(message) {
		return "make a table of the matrix, as in viz.Matrix(title, m)"
	}
	missing := ""
	if match := missingPackage.FindStringSubmatch(message); match != nil {
		missing = match[1]
	}
	if missing != "" && !strings.HasPrefix(missing, libraryPath) {
		return "the built-in runner downloads nothing by itself: add the line !*go get " + missing
	}
	library := s.library()
	if missing != "" && library == "" {
		return fmt.Sprintf("the library was not found: set %s to a folder that hotune init "+
			"has written", workcopy.ModuleEnv)
	}
	lacksSomething := missing != "" || strings.Contains(message, "undefined")
	if lacksSomething && library != "" && workcopy.Outdated(library) {
		return workcopy.UpdateAdvice(library)
	}
	return ""
}
