// Package reach reads the source of a cell's program to find all that a call of
// nb.Keep depends on. It follows names, not types, so it may find more than is used.
// Where it cannot tell, it fails with a sentence for the notebook's author.
package reach

import (
	"errors"
	"go/ast"
	"go/token"
	"strings"

	"github.com/hotune/hotune/internal/gosource"
)

const libraryPath = "github.com/hotune/hotune"

// decl is a declaration at the top level of the program.
type decl = gosource.Decl

// Program is a parsed package main.
type Program struct {
	code     *gosource.Package
	decls    []*decl // without the imports
	named    map[string]*decl
	methods  map[string][]*decl  // by the name of their type
	imports  map[string][]string // paths by name; files may differ, and "_" has many
	assigned map[any]bool        // the identities of the variables that may be given a new value
}

// Parse reads a program. It fails if that is not valid Go.
func Parse(files ...gosource.File) (*Program, error) {
	code, err := gosource.Parse(files...)
	if err != nil {
		return nil, err
	}
	p := &Program{
		code:     code,
		named:    map[string]*decl{},
		methods:  map[string][]*decl{},
		imports:  map[string][]string{},
		assigned: map[any]bool{},
	}
	for _, d := range code.Decls() {
		p.add(&d)
	}
	for _, file := range code.Files {
		ast.Inspect(file, p.noteAssignments)
	}
	return p, nil
}

func (p *Program) add(d *decl) {
	if d.Kind == token.IMPORT {
		p.imports[d.Names[0]] = append(p.imports[d.Names[0]], d.ImportPath)
		return
	}
	p.decls = append(p.decls, d)
	if d.Receiver != "" {
		p.methods[d.Receiver] = append(p.methods[d.Receiver], d)
	}
	for _, name := range d.Names {
		if name != "_" {
			p.named[name] = d
		}
	}
}

// noteAssignments is a visitor for ast.Inspect that fills p.assigned.
func (p *Program) noteAssignments(n ast.Node) bool {
	for _, target := range gosource.Assigned(n) {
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

// identity returns a map key that is the same for all the uses of one variable.
func (p *Program) identity(name *ast.Ident) any {
	if p.code.IsLocal(name) {
		return name.Obj
	}
	return name.Name
}

// topLevel returns the top-level declaration that a name refers to, or nil.
func (p *Program) topLevel(name *ast.Ident) *decl {
	if p.code.IsLocal(name) {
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
	if !ok || p.code.IsLocal(qualifier) || len(p.imports[qualifier.Name]) == 0 {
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
		ast.PreorderStack(d.Node, nil, func(n ast.Node, stack []ast.Node) bool {
			call := p.asKeep(n)
			if call == nil {
				return true
			}
			at := p.code.Position(call.Lparen)
			if at.Line == line && baseName(at.Filename) == baseName(file) {
				once := d.Kind == token.VAR && !hasFunction(stack)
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

// Owner returns the name of the top-level variable whose value holds a call of
// nb.Keep, or "" if there is none.
func (p *Program) Owner(c Call) string {
	s, err := p.findSite(c.File, c.Line)
	if err != nil || s.owner.Kind != token.VAR {
		return ""
	}
	return s.owner.Names[0]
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
func (p *Program) tokens(n ast.Node) string { return gosource.Normalize(p.code.Text(n)) }
