package gosource

import (
	"go/ast"
	"go/token"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Decl is a top-level declaration.
type Decl struct {
	Kind token.Token // IMPORT, CONST, TYPE, VAR or FUNC

	// Names lists what it declares, blanks included. A method is named "Type.Method", and an
	// import has the name by which the code refers to it.
	Names []string

	Node       ast.Node // a FuncDecl, a Spec, or the GenDecl of a group of constants
	Text       string   // source that can stand alone, with a final newline
	Line       int      // of the start of Node
	ImportPath string   // empty unless it is an import
	Receiver   string   // the name of a method's type

	// RunsCode is true if the declaration may have an effect when a program starts: it is an
	// init function, a blank or dot import, or a variable whose value may print, wait or panic.
	RunsCode bool
}

// Decls returns the declarations in the order of the source. Each member of a group is a
// declaration of its own, except that a group of constants is one declaration.
func (p *Package) Decls() []Decl {
	var decls []Decl
	for _, file := range p.Files {
		for _, d := range file.Decls {
			switch d := d.(type) {
			case *ast.FuncDecl:
				decls = append(decls, p.function(d))
			case *ast.GenDecl:
				decls = append(decls, p.group(d)...)
			}
		}
	}
	return decls
}

func (p *Package) newDecl(kind token.Token, n ast.Node, text string, names ...*ast.Ident) Decl {
	d := Decl{Kind: kind, Node: n, Text: text + "\n", Line: p.Position(n.Pos()).Line}
	for _, name := range names {
		d.Names = append(d.Names, name.Name)
	}
	return d
}

func (p *Package) function(f *ast.FuncDecl) Decl {
	d := p.newDecl(token.FUNC, f, p.Text(f), f.Name)
	if f.Recv.NumFields() > 0 {
		d.Receiver = p.TypeName(f.Recv.List[0].Type)
		d.Names[0] = d.Receiver + "." + f.Name.Name
	}
	d.RunsCode = d.Names[0] == "init"
	return d
}

// TypeName returns the T of a type such as *T or T[E].
func (p *Package) TypeName(typ ast.Expr) string {
	typ = ast.Unparen(typ)
	if pointer, isPointer := typ.(*ast.StarExpr); isPointer {
		return p.TypeName(pointer.X)
	}
	name, _, _ := strings.Cut(p.Text(typ), "[")
	return strings.TrimSpace(name)
}

func (p *Package) group(group *ast.GenDecl) []Decl {
	if group.Tok == token.CONST {
		var names []*ast.Ident
		for _, spec := range group.Specs {
			names = append(names, spec.(*ast.ValueSpec).Names...)
		}
		return []Decl{p.newDecl(token.CONST, group, p.Text(group), names...)}
	}
	var decls []Decl
	for _, spec := range group.Specs {
		switch spec := spec.(type) {
		case *ast.ImportSpec:
			decls = append(decls, p.importDecl(spec))
		case *ast.TypeSpec:
			decls = append(decls, p.newDecl(token.TYPE, spec, "type "+p.Text(spec), spec.Name))
		case *ast.ValueSpec:
			decls = append(decls, p.values(token.VAR, spec))
		}
	}
	return decls
}

// values returns the declaration of one line of constants or variables.
func (p *Package) values(kind token.Token, spec *ast.ValueSpec) Decl {
	d := p.newDecl(kind, spec, kind.String()+" "+p.Text(spec), spec.Names...)
	d.RunsCode = kind == token.VAR && slices.ContainsFunc(spec.Values, mayRunCode)
	return d
}

func (p *Package) importDecl(spec *ast.ImportSpec) Decl {
	d := p.newDecl(token.IMPORT, spec, "import "+p.Text(spec))
	d.ImportPath, _ = strconv.Unquote(spec.Path.Value) // The parser has checked it.
	name := PackageName(d.ImportPath)
	if spec.Name != nil {
		name = spec.Name.Name
	}
	d.Names = []string{name}
	d.RunsCode = name == "_" || name == "."
	return d
}

var majorVersion = regexp.MustCompile(`[/.]v\d+$`)

// PackageName returns the name that the package at an import path has by convention.
func PackageName(importPath string) string {
	return path.Base(majorVersion.ReplaceAllString(importPath, ""))
}

// Split divides one of the results of Decls into the smallest declarations that together mean
// the same. For example, var a, b = 1, 2 becomes two, and var a, b = f() stays whole.
func (p *Package) Split(d Decl) []Decl {
	switch node := d.Node.(type) {
	case *ast.ValueSpec:
		return p.splitValues(token.VAR, node)
	case *ast.GenDecl:
		if p.dependsOnOrder(node) {
			return []Decl{d}
		}
		var parts []Decl
		for _, spec := range node.Specs {
			parts = append(parts, p.splitValues(token.CONST, spec.(*ast.ValueSpec))...)
		}
		return parts
	}
	return []Decl{d}
}

// dependsOnOrder reports whether a constant's value may depend on its place in the group.
func (p *Package) dependsOnOrder(constants *ast.GenDecl) bool {
	for _, spec := range constants.Specs {
		if len(spec.(*ast.ValueSpec).Values) == 0 {
			return true
		}
	}
	return strings.Contains(p.Text(constants), "iota")
}

func (p *Package) splitValues(kind token.Token, spec *ast.ValueSpec) []Decl {
	if len(spec.Values) > 0 && len(spec.Values) != len(spec.Names) {
		return []Decl{p.values(kind, spec)}
	}
	var parts []Decl
	for i, name := range spec.Names {
		text := kind.String() + " " + name.Name
		if spec.Type != nil {
			text += " " + p.Text(spec.Type)
		}
		runsCode := false
		if len(spec.Values) > 0 {
			text += " = " + p.Text(spec.Values[i])
			runsCode = kind == token.VAR && mayRunCode(spec.Values[i])
		}
		d := p.newDecl(kind, spec, text, name)
		d.RunsCode = runsCode
		parts = append(parts, d)
	}
	return parts
}

// mayRunCode reports whether evaluating an initial value could print, wait or panic.
func mayRunCode(value ast.Expr) bool {
	found := false
	ast.Inspect(value, func(n ast.Node) bool {
		if mayHaveEffect(n) {
			found = true
		}
		_, isFunction := n.(*ast.FuncLit) // Its body does not run until it is called.
		return !found && !isFunction
	})
	return found
}

// mayHaveEffect is mayRunCode for one node, without its operands. Having no
// types, it counts whatever could fail for some type.
func mayHaveEffect(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.CallExpr, *ast.IndexExpr, *ast.SliceExpr, *ast.TypeAssertExpr, *ast.StarExpr:
		return true
	case *ast.SelectorExpr: // It may follow a nil pointer.
		return true
	case *ast.KeyValueExpr: // A map's key may be of a type that cannot be compared.
		_, isComposite := n.Key.(*ast.CompositeLit)
		return isComposite
	case *ast.BinaryExpr:
		_, byLiteral := n.Y.(*ast.BasicLit)
		mayPanic := []token.Token{token.QUO, token.REM, token.SHL, token.SHR, token.EQL, token.NEQ}
		return !byLiteral && slices.Contains(mayPanic, n.Op)
	case *ast.UnaryExpr:
		return n.Op == token.ARROW
	}
	return false
}
