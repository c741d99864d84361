// Package gosource analyses the source of a Go package: its top-level declarations, their
// names, and the names that they use. The notebook runner, the grader and nb.Keep share it.
//
// It works on syntax and scopes alone. Type checking would have to load every imported
// package, and the imports of a notebook's cell are not yet known when it is read.
package gosource

import (
	"go/ast"
	"go/parser"
	"go/token"
)

// File is a source file.
type File struct {
	Name   string
	Source string
}

// Package is the parsed files of one package.
type Package struct {
	Files []*ast.File

	positions *token.FileSet
	sources   map[*token.File]string
}

// Parse reads a package. If a file is not valid Go, the error is a scanner.ErrorList.
func Parse(files ...File) (*Package, error) {
	p := &Package{positions: token.NewFileSet(), sources: map[*token.File]string{}}
	for _, f := range files {
		syntax, err := parser.ParseFile(p.positions, f.Name, f.Source, 0)
		if err != nil {
			return nil, err
		}
		p.Files = append(p.Files, syntax)
		p.sources[p.positions.File(syntax.Pos())] = f.Source
	}
	return p, nil
}

// clause is put before code on its first line, so that line numbers do not change.
const clause = "package main;"

// ParseDecls is Parse for one file without a package clause, such as a notebook's cell.
func ParseDecls(code string) (*Package, error) {
	return Parse(File{Source: clause + code})
}

// Position returns the file and line of pos, as line directives have adjusted them.
func (p *Package) Position(pos token.Pos) token.Position { return p.positions.Position(pos) }

// Between returns the source between two positions of one file.
func (p *Package) Between(from, to token.Pos) string {
	file := p.positions.File(from)
	return p.sources[file][file.Offset(from):file.Offset(to)]
}

// Text returns the source of a node.
func (p *Package) Text(n ast.Node) string { return p.Between(n.Pos(), n.End()) }
