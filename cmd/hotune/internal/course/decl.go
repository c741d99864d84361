package course

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/hotune/hotune/cmd/hotune/internal/runner"
)

// author says who wrote a declaration. It is also the start of the file name by which
// the compiler and a stack trace refer to it.
type author string

const (
	byInstructor author = "given"
	byStudent    author = "cell"
	byHandout    author = "stub" // a stand-in for what the student has not written
)

// decl is a top-level declaration, with the names that it takes from outside itself.
type decl struct {
	runner.Declaration
	author    author
	tokens    string    // the text without comments and layout, for comparing
	signature string    // a function's types, without the names of its parameters
	mentions  []mention // in the order of the text
	writes    []string  // the outside variables that it assigns to or takes the address of

	hidden      bool   // an instructor's, which the hand-out lacks
	untouched   bool   // a student's, which is as it was handed out
	syntaxError string // a student's, of which only the name could be read
}

// mention is an identifier that no local declaration explains.
type mention struct {
	name   string
	member string // what follows the dot, if anything does
	offset int    // of the name in the declaration's text
	isKey  bool   // it may only be the name of a field in a struct literal
}

func newDecls(cell *runner.Cell, by author) []*decl {
	var decls []*decl
	for _, d := range cell.Outline() {
		decls = append(decls, newDecl(d, by))
	}
	return decls
}

func newDecl(outline runner.Declaration, by author) *decl {
	d := &decl{Declaration: outline, author: by, tokens: tokensOf(outline.Text)}
	if d.Kind != token.IMPORT {
		d.inspect()
	}
	return d
}

func tokensOf(code string) string {
	var words strings.Builder
	s := newScanner(code)
	for {
		_, t, literal := s.Scan()
		if t == token.EOF {
			return words.String()
		}
		if t != token.SEMICOLON && t != token.COMMA {
			fmt.Fprint(&words, t, " ", literal, " ")
		}
	}
}

const packageClause = "package main;"

// inspect fills signature, mentions and writes. It goes by scopes alone, because the types
// are unknown until the mentioned declarations have been chosen.
func (d *decl) inspect() {
	file, err := parser.ParseFile(token.NewFileSet(), "", packageClause+d.Text, 0)
	if err != nil {
		return // Checking the program will report it.
	}
	if function, isFunc := file.Decls[0].(*ast.FuncDecl); isFunc {
		d.signature = fmt.Sprint(typesOf(function.Type.Params), typesOf(function.Type.Results))
	}
	isOutside := func(id *ast.Ident) bool {
		//nolint:staticcheck // The parser's resolution is wrong only for keys: see isKey.
		return id.Name != "_" && (id.Obj == nil || id.Obj == file.Scope.Lookup(id.Name))
	}
	ast.PreorderStack(file.Decls[0], nil, func(n ast.Node, stack []ast.Node) bool {
		for _, target := range changedBy(n) {
			root := rootOf(target)
			if root != nil && isOutside(root) {
				d.writes = append(d.writes, root.Name)
			}
		}
		id, isIdent := n.(*ast.Ident)
		if isIdent && isOutside(id) {
			d.addMention(id, int(id.Pos()-file.FileStart)-len(packageClause), stack)
		}
		return true
	})
}

func typesOf(fields *ast.FieldList) []string {
	if fields == nil {
		return nil
	}
	var texts []string
	for _, field := range fields.List {
		for range max(1, len(field.Names)) {
			texts = append(texts, types.ExprString(field.Type))
		}
	}
	return texts
}

func (d *decl) addMention(id *ast.Ident, offset int, stack []ast.Node) {
	m := mention{name: id.Name, offset: offset}
	switch parent := stack[len(stack)-1].(type) {
	case *ast.SelectorExpr:
		if parent.Sel == id {
			return
		}
		m.member = parent.Sel.Name
	case *ast.FuncDecl:
		if parent.Recv != nil || id.Name == "init" {
			return
		}
	case *ast.KeyValueExpr:
		literal, _ := stack[len(stack)-2].(*ast.CompositeLit)
		m.isKey = parent.Key == id && literal != nil && mayBeStruct(literal.Type)
	}
	d.mentions = append(d.mentions, m)
}

func mayBeStruct(typ ast.Expr) bool {
	switch typ.(type) {
	case *ast.MapType, *ast.ArrayType:
		return false
	}
	return true
}

// changedBy returns what a node assigns to, overwrites or takes the address of.
func changedBy(n ast.Node) []ast.Expr {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return n.Lhs
	case *ast.IncDecStmt:
		return []ast.Expr{n.X}
	case *ast.RangeStmt:
		return []ast.Expr{n.Key, n.Value}
	case *ast.UnaryExpr:
		if n.Op == token.AND {
			return []ast.Expr{n.X}
		}
	case *ast.CallExpr:
		name, _ := n.Fun.(*ast.Ident)
		overwriting := []string{"clear", "copy", "delete"}
		if name != nil && len(n.Args) > 0 && slices.Contains(overwriting, name.Name) {
			return n.Args[:1]
		}
	}
	return nil
}

// rootOf returns the x of an expression such as x.a[i], or nil if it has none.
func rootOf(e ast.Expr) *ast.Ident {
	switch e := e.(type) {
	case *ast.Ident:
		return e
	case *ast.SelectorExpr:
		return rootOf(e.X)
	case *ast.IndexExpr:
		return rootOf(e.X)
	case *ast.SliceExpr:
		return rootOf(e.X)
	case *ast.StarExpr:
		return rootOf(e.X)
	case *ast.ParenExpr:
		return rootOf(e.X)
	}
	return nil
}

func (d *decl) name() string { return d.Names[0] }

// isInit reports whether d is a function that runs when its program starts.
func (d *decl) isInit() bool { return d.Kind == token.FUNC && d.RunsCode }

// label names a declaration for a person.
func (d *decl) label() string {
	name := d.name()
	if strings.Contains(name, " ") { // A blank is known by its whole text.
		name = d.Kind.String() + " _"
	}
	return fmt.Sprintf("%s (cell %d)", name, d.Cell)
}

// holds reports whether a line of a cell by some author lies within d.
func (d *decl) holds(by author, cell, line int) bool {
	lastLine := d.Line + strings.Count(d.Text, "\n")
	return by == d.author && cell == d.Cell && d.Line <= line && line <= lastLine
}
