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

// parsed gives the source text of the nodes of a cell's syntax tree.
type parsed struct {
	files  *token.FileSet
	code   string
	number int // of the cell
}

func (p parsed) between(from, to token.Pos) string {
	return p.code[p.files.Position(from).Offset:p.files.Position(to).Offset]
}

func (p parsed) text(n ast.Node) string { return p.between(n.Pos(), n.End()) }

func (p parsed) line(n ast.Node) int { return p.files.Position(n.Pos()).Line }

// declare returns a declaration, as yet without names, whose text the compiler will
// take to stand where n does in the cell.
func (p parsed) declare(kind token.Token, n ast.Node, text string) decl {
	line := p.line(n)
	return decl{
		kind:      kind,
		text:      fmt.Sprintf("//line /cell-%d:%d\n%s\n", p.number, line, text),
		cell:      p.number,
		firstLine: line,
		lastLine:  line + strings.Count(text, "\n"),
	}
}

// renamed returns the declaration of a function under another name.
func (p parsed) renamed(f *ast.FuncDecl, name string) decl {
	return p.declare(token.FUNC, f, "func "+name+p.between(f.Name.End(), f.End()))
}

// mainName is what a cell's main function is called in a program of several cells.
func mainName(number int) string { return fmt.Sprint("cell", number, "Main_") }

// collect fills the cell from its syntax tree. It fails if the cell imports GoNB.
func (c *Cell) collect(p parsed, file *ast.File) error {
	c.mentions = map[string]bool{}
	ast.Inspect(file, c.noteMention)
	for _, d := range file.Decls {
		switch d := d.(type) {
		case *ast.FuncDecl:
			c.addFunc(p, d)
		case *ast.GenDecl:
			c.addGeneral(p, d)
		}
	}
	for _, spec := range file.Imports {
		quoted := spec.Path.Value
		if strings.Contains(quoted, "github.com/janpfeifer/gonb") {
			err := fmt.Errorf("%s needs GoNB itself; the built-in runner has no widgets", quoted)
			return c.errorAt(p.line(spec), err)
		}
	}
	return nil
}

// noteMention is a visitor for ast.Inspect. It passes over the name after a dot,
// which cannot refer to a declaration of the notebook.
func (c *Cell) noteMention(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.SelectorExpr:
		ast.Inspect(n.X, c.noteMention)
		return false
	case *ast.Ident:
		c.mentions[n.Name] = true
	}
	return true
}

func (c *Cell) addFunc(p parsed, f *ast.FuncDecl) {
	name := f.Name.Name
	d := p.declare(token.FUNC, f, p.text(f))
	switch {
	case f.Recv != nil && len(f.Recv.List) > 0:
		receiver := strings.Trim(p.text(f.Recv.List[0].Type), "*() ")
		d.receiver, _, _ = strings.Cut(receiver, "[")
		name = d.receiver + "." + name
	case name == "main":
		d = p.renamed(f, mainName(c.number))
		c.main = &d
		return
	case name == "init" || strings.HasPrefix(name, "init_"):
		d = p.renamed(f, "init")
		d.runsCode = true
	}
	d.names = []string{name}
	c.decls = append(c.decls, d)
}

// addGeneral adds imports, types, constants or variables. It takes a group apart
// where it can, so that each member can be redefined alone.
func (c *Cell) addGeneral(p parsed, group *ast.GenDecl) {
	if group.Tok == token.CONST && dependsOnOrder(p, group) {
		var names []*ast.Ident
		for _, spec := range group.Specs {
			names = append(names, spec.(*ast.ValueSpec).Names...)
		}
		c.decls = append(c.decls, p.named(token.CONST, group, p.text(group), names))
		return
	}
	for _, spec := range group.Specs {
		switch spec := spec.(type) {
		case *ast.ImportSpec:
			c.decls = append(c.decls, p.importDecl(spec))
		case *ast.TypeSpec:
			d := p.named(token.TYPE, spec, "type "+p.text(spec), []*ast.Ident{spec.Name})
			c.decls = append(c.decls, d)
		case *ast.ValueSpec:
			c.addValues(p, group.Tok, spec)
		}
	}
}

// addValues adds one line of constants or variables, as keyword says.
func (c *Cell) addValues(p parsed, keyword token.Token, spec *ast.ValueSpec) {
	if len(spec.Values) > 0 && len(spec.Values) != len(spec.Names) {
		// One expression gives all the values, as in var a, b = f().
		d := p.named(keyword, spec, keyword.String()+" "+p.text(spec), spec.Names)
		d.runsCode = keyword == token.VAR && slices.ContainsFunc(spec.Values, mayRunCode)
		c.decls = append(c.decls, d)
		return
	}
	for i, name := range spec.Names {
		text := keyword.String() + " " + name.Name
		if spec.Type != nil {
			text += " " + p.text(spec.Type)
		}
		runsCode := false
		if len(spec.Values) > 0 {
			text += " = " + p.text(spec.Values[i])
			runsCode = keyword == token.VAR && mayRunCode(spec.Values[i])
		}
		d := p.named(keyword, spec, text, []*ast.Ident{name})
		d.runsCode = runsCode
		c.decls = append(c.decls, d)
	}
}

// named returns a declaration of the given names. One that declares only blanks is
// named by its text, so that running its cell again does not double it.
func (p parsed) named(kind token.Token, n ast.Node, text string, names []*ast.Ident) decl {
	d := p.declare(kind, n, text)
	for _, name := range names {
		if name.Name != "_" {
			d.names = append(d.names, name.Name)
		}
	}
	if d.names == nil {
		d.names = []string{"_" + text}
	}
	return d
}

// dependsOnOrder reports whether a group of constants has a meaning only as a whole.
func dependsOnOrder(p parsed, constants *ast.GenDecl) bool {
	for _, spec := range constants.Specs {
		if len(spec.(*ast.ValueSpec).Values) == 0 {
			return true
		}
	}
	return strings.Contains(p.text(constants), "iota")
}

// mayRunCode reports whether evaluating an initial value could print, wait or panic.
func mayRunCode(value ast.Expr) bool {
	found := false
	ast.Inspect(value, func(n ast.Node) bool {
		if isRiskyOperation(n) {
			found = true
		}
		_, isFunction := n.(*ast.FuncLit) // Its body does not run until it is called.
		return !found && !isFunction
	})
	return found
}

// isRiskyOperation is mayRunCode for one node, without its operands. Having no
// types to go by, it counts whatever could fail for some type.
func isRiskyOperation(n ast.Node) bool {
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
		risky := []token.Token{token.QUO, token.REM, token.SHL, token.SHR, token.EQL, token.NEQ}
		return !byLiteral && slices.Contains(risky, n.Op)
	case *ast.UnaryExpr:
		return n.Op == token.ARROW
	}
	return false
}

var majorVersion = regexp.MustCompile(`[/.]v\d+$`)

// importDecl names an import as the code refers to it. Blank and dot imports, of
// which there may be many, are told apart by their paths.
func (p parsed) importDecl(spec *ast.ImportSpec) decl {
	d := p.declare(token.IMPORT, spec, "import "+p.text(spec))
	d.importPath, _ = strconv.Unquote(spec.Path.Value) // The parser has checked it.
	name := path.Base(majorVersion.ReplaceAllString(d.importPath, ""))
	if spec.Name != nil {
		name = spec.Name.Name
	}
	if name == "_" || name == "." {
		name += d.importPath
		d.runsCode = true
	}
	d.names = []string{name}
	return d
}
