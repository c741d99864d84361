package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
)

// A mutant is a source file with one deliberate fault: source[start:end] is replaced.
type mutant struct {
	pkg         string         // import path
	position    token.Position // of the replaced text
	change      string         // the fault, in words
	source      []byte
	start, end  int
	replacement string
}

func (m mutant) String() string {
	return fmt.Sprintf("%s: %s", m.position, m.change)
}

// mutated returns the text of the file with the fault in it.
func (m mutant) mutated() []byte {
	return slices.Concat(m.source[:m.start], []byte(m.replacement), m.source[m.end:])
}

// opposites maps an operator or a built-in function to the one that replaces it.
var opposites = map[string]string{
	"+": "-", "-": "+", "*": "/", "/": "*",
	"+=": "-=", "-=": "+=", "*=": "/=", "/=": "*=",
	"<": ">=", ">=": "<", ">": "<=", "<=": ">", "==": "!=", "!=": "==",
	"&&": "||", "||": "&&",
	"min": "max", "max": "min",
}

// mutantsOf lists every mutant of one file of the package pkg.
func mutantsOf(pkg, path string, source []byte) ([]mutant, error) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, path, source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}

	var mutants []mutant
	replace := func(from, to token.Pos, change, replacement string) {
		position := files.Position(from)
		mutants = append(mutants, mutant{
			pkg:         pkg,
			position:    position,
			change:      change,
			source:      source,
			start:       position.Offset,
			end:         files.Position(to).Offset,
			replacement: replacement,
		})
	}
	text := func(node ast.Node) string {
		return string(source[files.Position(node.Pos()).Offset:files.Position(node.End()).Offset])
	}
	swap := func(at token.Pos, name string) {
		if opposite, ok := opposites[name]; ok {
			// The space keeps a/*p from starting a comment, and a- -b from becoming a--b.
			replace(at, at+token.Pos(len(name)), name+" to "+opposite, opposite+" ")
		}
	}
	// Code is disabled rather than removed, so that its variables and imports stay in use.
	deleteEach := func(statements []ast.Stmt) {
		for _, s := range statements {
			if isDeletable(s) {
				replace(s.Pos(), s.End(), "statement deleted", "if false { "+text(s)+" }")
			}
		}
	}

	for node := range ast.Preorder(file) {
		switch n := node.(type) {
		case *ast.BinaryExpr:
			swap(n.OpPos, n.Op.String())
		case *ast.AssignStmt:
			swap(n.TokPos, n.Tok.String())
		case *ast.CallExpr:
			if function, ok := n.Fun.(*ast.Ident); ok {
				swap(function.Pos(), function.Name)
			}
		case *ast.UnaryExpr:
			if n.Op == token.SUB || n.Op == token.NOT {
				replace(n.OpPos, n.OpPos+1, n.Op.String()+" dropped", " ")
			}
		case *ast.IfStmt:
			replace(n.Cond.Pos(), n.Cond.End(), "condition false", "false && ("+text(n.Cond)+")")
		case *ast.BlockStmt:
			deleteEach(n.List)
		case *ast.CaseClause:
			deleteEach(n.Body)
		}
	}
	return mutants, nil
}

// isDeletable reports whether s is a call or an assignment that declares nothing.
func isDeletable(s ast.Stmt) bool {
	switch s := s.(type) {
	case *ast.ExprStmt, *ast.IncDecStmt:
		return true
	case *ast.AssignStmt:
		return s.Tok != token.DEFINE
	}
	return false
}
