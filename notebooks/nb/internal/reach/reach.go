package reach

import (
	"fmt"
	"go/ast"
	"go/token"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Call is what the running program knows of one call of nb.Keep.
type Call struct {
	File   string // as runtime.Caller gives it
	Line   int
	Inputs []any    // the values listed after the function
	Types  []string // the names of the program's own types that occur in them or in the result
}

// Sources is all that decides the result of a call, beside its inputs.
type Sources struct {
	Code     string   // what it reaches of the program, without comments or layout
	Packages []string // the import paths that this code uses
	Texts    []string // any of these may name a file that it reads
}

// analysis is the walk from one call.
type analysis struct {
	walk
	site
	listed map[any]any // the values of the listed variables, by their identities
}

// Sources returns what the call depends on. It fails if the function could give
// another result although the sources and the inputs are the same.
func (p *Program) Sources(c Call) (Sources, error) {
	s, err := p.findSite(c.File, c.Line)
	if err != nil {
		return Sources{}, err
	}
	a := &analysis{walk: walk{Program: p}, site: s, listed: map[any]any{}}
	a.skip = a.isListed
	for i, input := range s.call.Args[1:] {
		name, isName := input.(*ast.Ident)
		if isName && !s.call.Ellipsis.IsValid() && i < len(c.Inputs) {
			a.listed[p.identity(name)] = c.Inputs[i]
		}
	}
	compute := s.call.Args[0]
	a.enter(compute)
	for _, name := range c.Types {
		a.reach(p.named[name])
	}
	if err := a.checkCaptured(compute); err != nil {
		return Sources{}, err
	}
	if err := a.checkVariables(); err != nil {
		return Sources{}, err
	}
	if err := a.checkExternalInput(); err != nil {
		return Sources{}, err
	}

	var code strings.Builder
	code.WriteString(p.tokens(s.call))
	for _, d := range p.decls { // Their order decides that of the variables.
		if a.has(d) {
			code.WriteString("\n" + p.tokens(d.Node))
		}
	}
	packages := a.packages()
	fmt.Fprint(&code, "\n", packages) // fmt sorts a map.
	paths := slices.Concat(slices.Collect(maps.Values(packages))...)
	return Sources{Code: code.String(), Packages: paths, Texts: a.texts()}, nil
}

// isListed reports whether n names a variable that is known by its value, so that
// the code that sets it does not matter.
func (a *analysis) isListed(n ast.Node) bool {
	name, isName := n.(*ast.Ident)
	if !isName {
		return false
	}
	_, listed := a.listed[a.identity(name)]
	return listed
}

// unlistedError returns the error for a variable that has to be listed as an input.
func unlistedError(name string) error {
	return fmt.Errorf("it cannot see the value of %s: list it, as in nb.Keep(function, %[1]s)",
		name)
}

// checkCaptured fails if compute uses something unlisted of the function around it.
func (a *analysis) checkCaptured(compute ast.Expr) error {
	var err error
	a.inspect(compute, func(n ast.Node) {
		name, isName := n.(*ast.Ident)
		if err != nil || !isName || !a.code.IsLocal(name) {
			return
		}
		declared := name.Obj.Pos()
		if compute.Pos() <= declared && declared < compute.End() {
			return
		}
		err = unlistedError(name.Name)
		if name.Obj.Kind == ast.Typ {
			err = fmt.Errorf("the type %s must be declared outside any function", name.Name)
		}
	})
	return err
}

// checkVariables fails unless the code determines the values of the unlisted
// variables. That can be known only before main begins.
func (a *analysis) checkVariables() error {
	variables := a.variables()
	if len(variables) == 0 {
		return nil
	}
	if !a.once {
		return unlistedError(variables[0].Names[0])
	}
	for a.addPossibleWriter() {
	}
	for _, d := range a.variables() {
		if err := a.checkDeterministic(d); err != nil {
			return err
		}
	}
	return nil
}

// addPossibleWriter looks for another variable whose initial value may be worked out
// before the call, by code that could change a reached variable on the way, as
// var clean = detrendInPlace(data) does. It reports whether it added one.
func (a *analysis) addPossibleWriter() bool {
	shared := a.variables()
	for _, d := range a.decls {
		if d.Kind != token.VAR || a.has(d) {
			continue
		}
		needs := walk{Program: a.Program, initOrder: true}
		needs.reach(d)
		if needs.has(a.owner) && d != a.owner {
			continue // It comes after the call.
		}
		// A function given to nb.Keep must change nothing.
		touches := walk{Program: a.Program}
		touches.skip = func(n ast.Node) bool { return a.asKeep(n) != nil }
		touches.reach(d)
		if slices.ContainsFunc(shared, touches.has) {
			a.reach(d)
			return true
		}
	}
	return false
}

// packages returns the paths of the imports that the reached code uses, by name.
func (a *analysis) packages() map[string][]string {
	used := map[string][]string{}
	for _, always := range []string{".", "_"} {
		if a.imports[always] != nil {
			used[always] = a.imports[always]
		}
	}
	a.each(func(n ast.Node) {
		selector, ok := n.(*ast.SelectorExpr)
		if !ok {
			return
		}
		qualifier, ok := selector.X.(*ast.Ident)
		if !ok || a.code.IsLocal(qualifier) || a.topLevel(qualifier) != nil {
			return
		}
		paths, known := a.imports[qualifier.Name]
		if known {
			used[qualifier.Name] = paths
		} else { // Some package is not named as its path suggests.
			maps.Copy(used, a.imports)
		}
	})
	return used
}

// texts returns the string literals of the reached code.
func (a *analysis) texts() []string {
	var texts []string
	a.each(func(n ast.Node) {
		literal, ok := n.(*ast.BasicLit)
		if ok && literal.Kind == token.STRING {
			text, _ := strconv.Unquote(literal.Value) // The parser has checked it.
			texts = append(texts, text)
		}
	})
	return texts
}
