// Package reach reads the source of a cell's program to find all that a call of
// nb.Keep depends on. It goes by names, not types, so it errs towards finding more.
// Where it cannot tell, it fails with a sentence for the notebook's author.
package reach

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"path"
	"regexp"
	"strconv"
	"strings"
)

const libraryPath = "github.com/hotune/hotune"

// decl is a declaration at the top level of the program.
type decl struct {
	kind token.Token // CONST, TYPE, VAR or FUNC
	node ast.Node
}

// Program is a parsed package main.
type Program struct {
	positions *token.FileSet
	sources   map[*token.File][]byte
	files     []*ast.File
	decls     []*decl
	named     map[string]*decl
	methods   map[string][]*decl  // by the name of their type
	imports   map[string][]string // paths by name; files may differ, and "_" has many
	assigned  map[any]bool        // the identities of the variables that may be given a new value
}

// File is one source file of a program.
type File struct {
	Name   string
	Source []byte
}

// Parse reads a program. It fails if that is not valid Go.
func Parse(files ...File) (*Program, error) {
	p := &Program{
		positions: token.NewFileSet(),
		sources:   map[*token.File][]byte{},
		named:     map[string]*decl{},
		methods:   map[string][]*decl{},
		imports:   map[string][]string{},
		assigned:  map[any]bool{},
	}
	for _, f := range files {
		file, err := parser.ParseFile(p.positions, f.Name, f.Source, 0)
		if err != nil {
			return nil, err
		}
		p.files = append(p.files, file)
		p.sources[p.positions.File(file.Pos())] = f.Source
		for _, d := range file.Decls {
			switch d := d.(type) {
			case *ast.FuncDecl:
				p.addFunc(d)
			case *ast.GenDecl:
				p.addGroup(d)
			}
		}
	}
	for _, file := range p.files {
		ast.Inspect(file, p.noteAssignments)
	}
	return p, nil
}

func (p *Program) add(kind token.Token, node ast.Node, names ...*ast.Ident) *decl {
	d := &decl{kind: kind, node: node}
	p.decls = append(p.decls, d)
	for _, name := range names {
		if name.Name != "_" {
			p.named[name.Name] = d
		}
	}
	return d
}

func (p *Program) addFunc(f *ast.FuncDecl) {
	if f.Recv == nil {
		p.add(token.FUNC, f, f.Name)
		return
	}
	receiver := p.tokens(f.Recv.List[0].Type)
	name := identifier.FindString(receiver)
	p.methods[name] = append(p.methods[name], p.add(token.FUNC, f))
}

var identifier = regexp.MustCompile(`[\pL_][\pL\pN_]*`)

func (p *Program) addGroup(group *ast.GenDecl) {
	var constants []*ast.Ident
	for _, spec := range group.Specs {
		switch spec := spec.(type) {
		case *ast.ImportSpec:
			p.addImport(spec)
		case *ast.TypeSpec:
			p.add(token.TYPE, spec, spec.Name)
		case *ast.ValueSpec:
			if group.Tok == token.VAR {
				p.add(token.VAR, spec, spec.Names...)
			} else {
				constants = append(constants, spec.Names...)
			}
		}
	}
	if group.Tok == token.CONST { // A constant's value may depend on its place in the group.
		p.add(token.CONST, group, constants...)
	}
}

var majorVersion = regexp.MustCompile(`[/.]v\d+$`)

func (p *Program) addImport(spec *ast.ImportSpec) {
	importPath, _ := strconv.Unquote(spec.Path.Value) // The parser has checked it.
	name := path.Base(majorVersion.ReplaceAllString(importPath, ""))
	if spec.Name != nil {
		name = spec.Name.Name
	}
	p.imports[name] = append(p.imports[name], importPath)
}

// noteAssignments is a visitor for ast.Inspect that fills p.assigned.
func (p *Program) noteAssignments(n ast.Node) bool {
	var targets []ast.Expr
	switch n := n.(type) {
	case *ast.AssignStmt:
		targets = n.Lhs
	case *ast.IncDecStmt:
		targets = []ast.Expr{n.X}
	case *ast.RangeStmt:
		targets = []ast.Expr{n.Key, n.Value}
	case *ast.UnaryExpr:
		if n.Op == token.AND {
			targets = []ast.Expr{n.X}
		}
	}
	for _, target := range targets {
		name, isName := ast.Unparen(target).(*ast.Ident)
		if isName && declaration(name) != n {
			p.assigned[p.identity(name)] = true
		}
	}
	return true
}

// declaration returns the node that declares a name in its own file, or nil.
func declaration(name *ast.Ident) ast.Node {
	if name.Obj == nil {
		return nil
	}
	node, _ := name.Obj.Decl.(ast.Node)
	return node
}

// isLocal reports whether a name is declared below the top level.
func (p *Program) isLocal(name *ast.Ident) bool {
	if name.Obj == nil {
		return false
	}
	for _, file := range p.files {
		//nolint:staticcheck // The type checker would have to load every imported package.
		if file.Scope.Lookup(name.Name) == name.Obj {
			return false
		}
	}
	return true
}

// identity returns a map key that is the same for all the uses of one variable.
func (p *Program) identity(name *ast.Ident) any {
	if p.isLocal(name) {
		return name.Obj
	}
	return name.Name
}

// topLevel returns the top-level declaration that a name refers to, or nil.
func (p *Program) topLevel(name *ast.Ident) *decl {
	if p.isLocal(name) {
		return nil
	}
	return p.named[name.Name]
}

// qualified splits an expression such as os.Open, or nb.Keep[int], into the
// package's path and the name. Both are empty for any other expression.
func (p *Program) qualified(n ast.Node) (importPath, name string) {
	if instance, ok := n.(*ast.IndexExpr); ok {
		n = instance.X
	}
	selector, ok := n.(*ast.SelectorExpr)
	if !ok {
		return "", ""
	}
	qualifier, ok := selector.X.(*ast.Ident)
	if !ok || p.isLocal(qualifier) || len(p.imports[qualifier.Name]) == 0 {
		return "", ""
	}
	return p.imports[qualifier.Name][0], selector.Sel.Name
}

// asKeep returns n if it is a call of nb.Keep, and else nil.
func (p *Program) asKeep(n ast.Node) *ast.CallExpr {
	call, ok := n.(*ast.CallExpr)
	if !ok || len(call.Args) == 0 {
		return nil
	}
	importPath, name := p.qualified(call.Fun)
	if importPath != libraryPath+"/notebooks/nb" || name != "Keep" {
		return nil
	}
	return call
}

// site is a call of nb.Keep.
type site struct {
	call  *ast.CallExpr
	owner *decl
	// once is true if the call is part of a top-level variable's initial value and
	// not inside a function, so that it runs one time, before main.
	once bool
}

// findSite returns the call of nb.Keep at a place that runtime.Caller has given.
func (p *Program) findSite(file string, line int) (site, error) {
	var found []site
	for _, d := range p.decls {
		ast.PreorderStack(d.node, nil, func(n ast.Node, stack []ast.Node) bool {
			call := p.asKeep(n)
			if call == nil {
				return true
			}
			at := p.positions.Position(call.Lparen)
			if at.Line == line && baseName(at.Filename) == baseName(file) {
				once := d.kind == token.VAR && !hasFunction(stack)
				found = append(found, site{call: call, owner: d, once: once})
			}
			return true
		})
	}
	if len(found) != 1 {
		return site{}, errors.New("its call was not found: write nb.Keep(…), and only one a line")
	}
	return found[0], nil
}

// Owner returns the name of the top-level variable in whose value a call of nb.Keep
// stands, or "" if there is none.
func (p *Program) Owner(c Call) string {
	s, err := p.findSite(c.File, c.Line)
	if err != nil || s.owner.kind != token.VAR {
		return ""
	}
	return firstName(s.owner)
}

// baseName returns the last element of a path with either kind of slash.
func baseName(file string) string { return file[strings.LastIndexAny(file, `/\`)+1:] }

func hasFunction(nodes []ast.Node) bool {
	for _, n := range nodes {
		if _, ok := n.(*ast.FuncLit); ok {
			return true
		}
	}
	return false
}

// tokens returns the code of a node without its comments and layout.
func (p *Program) tokens(n ast.Node) string {
	file := p.positions.File(n.Pos())
	source := p.sources[file][file.Offset(n.Pos()):file.Offset(n.End())]
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(source)), source, nil, 0)
	var text strings.Builder
	for {
		_, kind, literal := s.Scan()
		if kind == token.EOF {
			return text.String()
		}
		if !kind.IsLiteral() {
			literal = kind.String()
		}
		text.WriteString(literal + " ")
	}
}
