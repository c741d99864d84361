package reach

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/hotune/hotune/internal/gosource"
)

// walk gathers the top-level declarations that some code can reach.
type walk struct {
	*Program
	// skip tells what not to enter or follow. It may be nil.
	skip func(ast.Node) bool
	// initOrder limits the walk to what Go itself counts when it orders the variables:
	// no methods, and no names that may be those of fields.
	initOrder bool

	reached []*decl
	nodes   []ast.Node // all the code entered
}

// inspect calls visit for the nodes of root that can refer to something. That
// leaves out the keys that name fields, and whatever follows a dot.
func (w *walk) inspect(root ast.Node, visit func(ast.Node)) {
	gosource.Inspect(root, func(n ast.Node, stack []ast.Node) bool {
		literal := gosource.KeyOf(n, stack)
		isField := literal != nil && (w.initOrder || isStruct(literal.Type))
		if isField || w.skip != nil && w.skip(n) {
			return false
		}
		visit(n)
		return true
	})
}

// isStruct reports whether a type is surely a struct, whose literals have the names
// of fields for keys.
func isStruct(t ast.Expr) bool {
	if name, isName := t.(*ast.Ident); isName {
		if spec, isType := declaration(name).(*ast.TypeSpec); isType {
			t = spec.Type
		}
	}
	_, ok := t.(*ast.StructType)
	return ok
}

// each calls visit for everything in the code entered so far.
func (w *walk) each(visit func(ast.Node)) {
	for _, root := range w.nodes {
		w.inspect(root, visit)
	}
}

// enter adds a piece of code and all that it reaches.
func (w *walk) enter(root ast.Node) {
	w.nodes = append(w.nodes, root)
	w.inspect(root, func(n ast.Node) {
		name, isName := n.(*ast.Ident)
		if isName && !isFunctionName(name, root) {
			w.reach(w.topLevel(name))
		}
	})
}

func isFunctionName(name *ast.Ident, root ast.Node) bool {
	f, ok := root.(*ast.FuncDecl)
	return ok && f.Name == name
}

// reach adds a declaration, which may be nil. For a type it adds all the methods, since
// any may be called through an interface.
func (w *walk) reach(d *decl) {
	if d == nil || w.has(d) || w.initOrder && d.Kind == token.TYPE {
		return
	}
	w.reached = append(w.reached, d)
	w.enter(d.Node)
	spec, isType := d.Node.(*ast.TypeSpec)
	if !isType {
		return
	}
	for name, methods := range w.methods {
		if w.isOrAliases(name, spec.Name.Name) {
			for _, method := range methods {
				w.reach(method)
			}
		}
	}
}

// isOrAliases reports whether name is the type wanted or an alias that may be.
func (p *Program) isOrAliases(name, wanted string) bool {
	if name == wanted {
		return true
	}
	d := p.named[name]
	if d == nil {
		return false
	}
	spec, isType := d.Node.(*ast.TypeSpec)
	if !isType || !spec.Assign.IsValid() {
		return false
	}
	return p.isOrAliases(p.code.TypeName(spec.Type), wanted)
}

func (w *walk) has(d *decl) bool { return slices.Contains(w.reached, d) }

// variables returns the reached variables that can change. One that starts as a
// literal number or text, and is never assigned to, cannot.
func (w *walk) variables() []*decl {
	var variables []*decl
	for _, d := range w.reached {
		if d.Kind == token.VAR && !w.isFixed(d.Node.(*ast.ValueSpec)) {
			variables = append(variables, d)
		}
	}
	return variables
}

func (p *Program) isFixed(spec *ast.ValueSpec) bool {
	if len(spec.Names) != 1 || len(spec.Values) != 1 || spec.Type != nil {
		return false
	}
	_, isLiteral := spec.Values[0].(*ast.BasicLit)
	return isLiteral && !p.assigned[spec.Names[0].Name]
}
