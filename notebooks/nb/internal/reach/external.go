package reach

import (
	"fmt"
	"go/ast"
	"go/token"
	"path"
	"regexp"
	"slices"
	"strings"
)

// Each of these matches functions and variables by their import path and name.
var (
	// fileReader reads the file that its first argument names.
	fileReader = regexp.MustCompile(
		`^(os\.(Open|ReadFile)|io/ioutil\.ReadFile|` + libraryPath + `/.*\.(Read|Load|Open)\w*)$`)

	// externalInput may read input other than a named file, such as the environment or the network.
	externalInput = regexp.MustCompile(`^((os|io/ioutil|os/exec|os/user|flag|net|net/http|` +
		`database/sql|syscall|embed)\.|path/filepath\.(Glob|Walk)|fmt\.Scan)`)

	// notInput matches the exceptions to externalInput.
	notInput = regexp.MustCompile(
		`^os\.(Stdout|Stderr|Exit|File|Err\w+|Is\w+|WriteFile|Create|Mkdir|MkdirAll)$`)

	// nondeterministic may give another value in each run. deterministic matches the
	// exceptions: the types and constructors of the packages for random numbers.
	nondeterministic = regexp.MustCompile(
		`^(time\.(Now|Since|Until)$|(math/rand(/v2)?|crypto/rand)\.)`)
	deterministic = regexp.MustCompile(`^math/rand(/v2)?\.(New\w*|Rand|Source|PCG|ChaCha8|Zipf)$`)

	// generator makes a source of random numbers, which every draw changes.
	generator = regexp.MustCompile(`^(math/rand(/v2)?\.New\w*|` + libraryPath + `/ht\.NewRand)$`)
)

// fullName returns "os/exec.Command" for exec.Command, and "" for a node that is no
// name from a package.
func (p *Program) fullName(n ast.Node) string {
	importPath, name := p.qualified(n)
	if importPath == "" {
		return ""
	}
	return importPath + "." + name
}

// checkDeterministic fails if a variable's value may differ between two runs of the same
// code, or is a random number generator, whose state depends on earlier draws.
func (a *analysis) checkDeterministic(variable *decl) error {
	for _, value := range variable.Node.(*ast.ValueSpec).Values {
		call, isCall := value.(*ast.CallExpr)
		if isCall && generator.MatchString(a.fullName(call.Fun)) {
			return fmt.Errorf("the generator %s changes with every draw: "+
				"make it inside the function", variable.Names[0])
		}
	}
	dependencies := walk{Program: a.Program, skip: a.skip}
	dependencies.reach(variable)
	var err error
	dependencies.each(func(n ast.Node) {
		name := a.fullName(n)
		if nondeterministic.MatchString(name) && !deterministic.MatchString(name) {
			err = unlistedError(variable.Names[0])
		}
	})
	return err
}

// checkExternalInput fails if the reached code reads anything but files whose names are written
// in it or among the inputs.
func (a *analysis) checkExternalInput() error {
	var err error
	readsNamedFile := map[ast.Node]bool{} // the readers of such files
	a.each(func(n ast.Node) {
		call, isCall := n.(*ast.CallExpr)
		if isCall && len(call.Args) > 0 && fileReader.MatchString(a.fullName(call.Fun)) {
			readsNamedFile[call.Fun] = a.isKnownText(call.Args[0], nil)
		}
		name := a.fullName(n)
		if err != nil || readsNamedFile[n] || notInput.MatchString(name) {
			return
		}
		if fileReader.MatchString(name) && !isType(name) || externalInput.MatchString(name) {
			err = fmt.Errorf("it cannot see what %s reads: %s", path.Base(name), a.advice(n))
		}
	})
	return err
}

// advice says which variable to list as an input, so that what reader reads is compared by value.
// Of the variables that depend on reader, the first to be reached is the nearest to the function.
func (a *analysis) advice(reader ast.Node) string {
	for _, variable := range a.variables() {
		dependencies := walk{Program: a.Program, skip: a.skip}
		dependencies.reach(variable)
		depends := false
		dependencies.each(func(n ast.Node) { depends = depends || n == reader })
		if depends && variable != a.owner {
			return fmt.Sprintf("list %s, as in nb.Keep(function, %[1]s)", variable.Names[0])
		}
	}
	return "put the result in a variable and list that, as in nb.Keep(function, data)"
}

// isType tells a type such as record.Reader from the functions that fileReader means.
func isType(name string) bool {
	return strings.HasSuffix(name, "er") || strings.HasSuffix(name, "Options")
}

// isKnownText reports whether an expression can only be a string literal of the
// reached code, or a listed string. The names in asked are already being traced.
func (a *analysis) isKnownText(e ast.Expr, asked []any) bool {
	if _, isLiteral := e.(*ast.BasicLit); isLiteral {
		return true
	}
	name, isName := e.(*ast.Ident)
	if !isName {
		return false
	}
	identity := a.identity(name)
	if a.assigned[identity] && !a.isListed(name) || slices.Contains(asked, identity) {
		return false
	}
	if value, listed := a.listed[identity]; listed {
		_, isText := value.(string)
		return isText
	}
	origins := a.origins(name)
	for _, origin := range origins {
		if !a.isKnownText(origin, append(asked, identity)) {
			return false
		}
	}
	return len(origins) > 0
}

// origins returns the expressions from which a constant, variable or parameter gets
// its first value, or nil if they are not all known.
func (a *analysis) origins(name *ast.Ident) []ast.Expr {
	switch declared := declaration(name).(type) {
	case *ast.ValueSpec:
		at := slices.IndexFunc(declared.Names, func(n *ast.Ident) bool { return n.Obj == name.Obj })
		if at >= 0 && len(declared.Values) == len(declared.Names) {
			return declared.Values[at : at+1]
		}
	case *ast.AssignStmt:
		if len(declared.Lhs) == 1 {
			return declared.Rhs
		}
	case *ast.Field:
		for _, d := range a.reached {
			at := parameterIndex(d, name)
			if at >= 0 {
				return a.arguments(d, at)
			}
		}
	}
	return nil
}

// parameterIndex returns the place of name among the parameters of the function d,
// or -1 if it is none of them.
func parameterIndex(d *decl, name *ast.Ident) int {
	if d.Kind != token.FUNC {
		return -1
	}
	var parameters []*ast.Ident
	for _, field := range d.Node.(*ast.FuncDecl).Type.Params.List {
		parameters = append(parameters, field.Names...)
	}
	return slices.IndexFunc(parameters, func(n *ast.Ident) bool { return n.Obj == name.Obj })
}

// arguments returns what the reached code passes to a function at one place, or nil
// if it uses the function in any other way than by calling it.
func (a *analysis) arguments(function *decl, at int) []ast.Expr {
	declared := function.Node.(*ast.FuncDecl).Name
	var arguments []ast.Expr
	uses := 0
	a.each(func(n ast.Node) {
		switch n := n.(type) {
		case *ast.Ident:
			if n != declared && a.topLevel(n) == function {
				uses++
			}
		case *ast.CallExpr:
			name, isName := n.Fun.(*ast.Ident)
			if isName && a.topLevel(name) == function && at < len(n.Args) {
				arguments = append(arguments, n.Args[at])
			}
		}
	})
	if uses != len(arguments) {
		return nil
	}
	return arguments
}
