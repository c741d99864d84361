package runner

import (
	"fmt"
	"go/ast"
	"go/token"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// decl is one remembered declaration. A later one with any of its names replaces it.
type decl struct {
	names      []string
	text       string // starts with a line directive that points into the cell
	importPath string
	receiver   string
	runsCode   bool // something happens when a program that holds it starts
}

type parsed struct {
	files  *token.FileSet
	code   string
	number int
}

func (p parsed) between(from, to token.Pos) string {
	return p.code[p.files.Position(from).Offset:p.files.Position(to).Offset]
}

func (p parsed) text(n ast.Node) string { return p.between(n.Pos(), n.End()) }

func (p parsed) located(n ast.Node, text string) string {
	return fmt.Sprintf("//line /cell-%d:%d\n%s\n", p.number, p.files.Position(n.Pos()).Line, text)
}

// place matches what the compiler and a stack trace make of those directives.
var place = regexp.MustCompile(`[^\s:]*/cell-(\d+):(\d+)(:\d+)?`)

func withCellPlaces(text string) string { return place.ReplaceAllString(text, "cell $1, line $2") }

func mainName(number int) string { return fmt.Sprint("cell", number, "Main_") }

func (c *Cell) collect(p parsed, file *ast.File) error {
	c.mentions = map[string]bool{}
	var note func(ast.Node) bool
	note = func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			ast.Inspect(n.X, note)
			return false
		case *ast.Ident:
			c.mentions[n.Name] = true
		}
		return true
	}
	ast.Inspect(file, note)
	for _, d := range file.Decls {
		switch d := d.(type) {
		case *ast.FuncDecl:
			c.addFunc(p, d)
		case *ast.GenDecl:
			c.addGeneral(p, d)
		}
	}
	for _, spec := range file.Imports {
		if strings.Contains(spec.Path.Value, "github.com/janpfeifer/gonb") {
			return fmt.Errorf("cell %d, line %d: %s needs GoNB itself; the built-in runner has no widgets", c.number, p.files.Position(spec.Pos()).Line, spec.Path.Value)
		}
	}
	return nil
}

func (c *Cell) addFunc(p parsed, f *ast.FuncDecl) {
	renamed := func(name string) string { return p.located(f, "func "+name+p.between(f.Name.End(), f.End())) }
	d := decl{names: []string{f.Name.Name}, text: p.located(f, p.text(f))}
	switch name := f.Name.Name; {
	case f.Recv != nil && len(f.Recv.List) > 0:
		d.receiver, _, _ = strings.Cut(strings.Trim(p.text(f.Recv.List[0].Type), "*() "), "[")
		d.names[0] = d.receiver + "." + name
	case name == "main":
		c.main = &decl{text: renamed(mainName(c.number))}
		return
	case name == "init" || strings.HasPrefix(name, "init_"):
		d.text, d.runsCode = renamed("init"), true
	}
	c.decls = append(c.decls, d)
}

func (c *Cell) addGeneral(p parsed, g *ast.GenDecl) {
	add := func(n ast.Node, text string, names []*ast.Ident, values []ast.Expr) {
		d := decl{text: p.located(n, text), runsCode: g.Tok == token.VAR && slices.ContainsFunc(values, mayRunCode)}
		for _, name := range names {
			if name.Name != "_" {
				d.names = append(d.names, name.Name)
			}
		}
		if d.names == nil {
			d.names = []string{"_" + text}
		}
		c.decls = append(c.decls, d)
	}
	if g.Tok == token.CONST && dependsOnOrder(p, g) {
		var names []*ast.Ident
		for _, spec := range g.Specs {
			names = append(names, spec.(*ast.ValueSpec).Names...)
		}
		add(g, p.text(g), names, nil)
		return
	}
	for _, spec := range g.Specs {
		switch s := spec.(type) {
		case *ast.ImportSpec:
			c.decls = append(c.decls, importDecl(p, s))
		case *ast.TypeSpec:
			add(s, "type "+p.text(s), []*ast.Ident{s.Name}, nil)
		case *ast.ValueSpec:
			if len(s.Values) > 0 && len(s.Values) != len(s.Names) {
				add(s, g.Tok.String()+" "+p.text(s), s.Names, s.Values)
				continue
			}
			for i, name := range s.Names { // one each, so that each can be redefined alone
				text, values := g.Tok.String()+" "+name.Name, s.Values
				if s.Type != nil {
					text += " " + p.text(s.Type)
				}
				if len(values) > 0 {
					text, values = text+" = "+p.text(values[i]), values[i:i+1]
				}
				add(s, text, s.Names[i:i+1], values)
			}
		}
	}
}

func dependsOnOrder(p parsed, constants *ast.GenDecl) bool {
	return strings.Contains(p.text(constants), "iota") ||
		slices.ContainsFunc(constants.Specs, func(s ast.Spec) bool { return len(s.(*ast.ValueSpec).Values) == 0 })
}

// mayRunCode reports whether evaluating an initial value could print, wait or panic.
func mayRunCode(value ast.Expr) (found bool) {
	ast.Inspect(value, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.CallExpr, *ast.IndexExpr, *ast.SliceExpr, *ast.TypeAssertExpr, *ast.StarExpr:
			found = true
		case *ast.BinaryExpr:
			_, literal := n.Y.(*ast.BasicLit)
			found = found || !literal && (n.Op == token.QUO || n.Op == token.REM)
		case *ast.UnaryExpr:
			found = found || n.Op == token.ARROW
		}
		return !found
	})
	return found
}

var majorVersion = regexp.MustCompile(`[/.]v\d+$`)

func importDecl(p parsed, s *ast.ImportSpec) decl {
	importPath, _ := strconv.Unquote(s.Path.Value) // the parser has checked it
	d := decl{names: []string{path.Base(majorVersion.ReplaceAllString(importPath, ""))}, importPath: importPath, text: p.located(s, "import "+p.text(s))}
	if s.Name != nil {
		if d.names[0] = s.Name.Name; d.names[0] == "_" || d.names[0] == "." {
			d.names[0], d.runsCode = d.names[0]+importPath, true
		}
	}
	return d
}

// merged returns the declarations after those of a cell have replaced their namesakes.
func merged(known []decl, c *Cell) []decl {
	known = slices.Clone(known)
	for _, d := range c.decls {
		known = append(slices.DeleteFunc(known, func(old decl) bool { return sharesName(old, d) }), d)
	}
	return known
}

func sharesName(a, b decl) bool {
	return slices.ContainsFunc(a.names, func(name string) bool { return slices.Contains(b.names, name) })
}
