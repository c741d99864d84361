package runner

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/hotune/hotune/internal/gosource"
)

// mainName is what a cell's main function is called in a program of several cells.
func mainName(number int) string { return fmt.Sprint("cell", number, "Main_") }

// collect fills the cell from its parsed code. It splits groups of declarations, so that each
// member can be redefined alone. It fails if the cell imports GoNB.
func (c *Cell) collect(code *gosource.Package) error {
	c.mentions = map[string]bool{}
	gosource.Inspect(code.Files[0], func(n ast.Node, _ []ast.Node) bool {
		if name, isName := n.(*ast.Ident); isName {
			c.mentions[name.Name] = true
		}
		return true
	})
	for _, whole := range code.Decls() {
		for _, part := range code.Split(whole) {
			c.add(code, part)
		}
	}
	for _, d := range c.decls {
		if strings.Contains(d.ImportPath, "github.com/janpfeifer/gonb") {
			const format = "%q needs GoNB itself; the built-in runner has no widgets"
			return c.errorAt(d.Line, fmt.Errorf(format, d.ImportPath))
		}
	}
	return nil
}

// add adds a declaration under the names by which a later cell can replace it.
func (c *Cell) add(code *gosource.Package, part gosource.Decl) {
	d := Decl{Decl: part, Cell: c.number}
	name := d.Names[0]
	function, isFunc := d.Node.(*ast.FuncDecl)
	switch {
	case isFunc && name == "main":
		d.Names = []string{mainName(c.number)}
		d.Text = renamed(code, function, d.Names[0])
		c.main = &d
		return
	case isFunc && d.Receiver == "" && (name == "init" || strings.HasPrefix(name, "init_")):
		d.Text = renamed(code, function, "init")
		d.RunsCode = true
	case d.Kind == token.IMPORT && (name == "_" || name == "."):
		d.Names = []string{name + d.ImportPath} // There may be many such imports.
	case d.Kind != token.IMPORT && !isFunc:
		d.Names = slices.DeleteFunc(d.Names, func(name string) bool { return name == "_" })
		if len(d.Names) == 0 {
			// With its text for a name, it replaces itself when its cell is run again.
			d.Names = []string{"_" + strings.TrimSuffix(d.Text, "\n")}
		}
	}
	c.decls = append(c.decls, d)
}

// renamed returns the text of a function under another name.
func renamed(code *gosource.Package, f *ast.FuncDecl, name string) string {
	return "func " + name + code.Between(f.Name.End(), f.End()) + "\n"
}
