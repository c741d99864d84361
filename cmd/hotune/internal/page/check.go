package page

import (
	"strings"
	"sync"

	"github.com/dop251/goja"
)

// checkScript evaluates to a function that returns KaTeX's error for a formula, or "".
const checkScript = `
var console = {warn() {}, error() {}, log() {}};
const options = newOptions();
(tex, display) => {
  try {
    katex.renderToString(tex, options(display));
    return "";
  } catch (error) {
    return error.message;
  }
}`

// A checker returns KaTeX's error for the next formula of a page, or "" if it has none.
type checker func(tex string, display bool) (string, error)

// compiledKaTeX is the installed script, which the checkers of all pages share.
var compiledKaTeX = sync.OnceValues(func() (*goja.Program, error) {
	return goja.Compile("katex.min.js", installedKaTeX().script, false)
})

// newChecker loads KaTeX into a JavaScript interpreter. It fails if the script does not run.
func newChecker() (checker, error) {
	program, err := compiledKaTeX()
	if err != nil {
		return nil, err
	}
	interpreter := goja.New()
	interpreter.SetMaxCallStackSize(5000)
	if _, err := interpreter.RunProgram(program); err != nil {
		return nil, err
	}
	function, err := interpreter.RunString(typesetScript + checkScript)
	if err != nil {
		return nil, err
	}
	var check checker
	err = interpreter.ExportTo(function, &check)
	return check, err
}

// checkFormulas warns of each formula that the page will fail to typeset. It runs the same
// copy of KaTeX that the page will include, so it can do nothing where none is installed.
func (r *renderer) checkFormulas() {
	if len(r.formulas) == 0 || installedKaTeX().script == "" {
		return
	}
	check, err := newChecker()
	if err != nil {
		r.warnAt(r.formulas[0].cell, "formulas are not checked, as KaTeX does not load: %v", err)
		return
	}
	for _, f := range r.formulas {
		message, err := check(f.tex, f.display)
		if err != nil {
			message = "it is nested too deeply"
		}
		if message == "" {
			continue
		}
		message = strings.TrimPrefix(message, "KaTeX parse error: ")
		message, _, _ = strings.Cut(message, " at position ")
		message, _, _ = strings.Cut(message, " at end of input")
		r.warnAt(f.cell, "the formula %s cannot be typeset: %s", excerpt(f.source), message)
	}
}
