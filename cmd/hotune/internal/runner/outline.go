package runner

import (
	"context"
	"go/token"
	"os/exec"
	"slices"
	"strings"
)

// Declaration is one declaration of a cell, for a caller that links programs of its own.
type Declaration struct {
	Kind       token.Token // IMPORT, CONST, TYPE, VAR or FUNC
	Names      []string    // as [Cell.Names] gives them
	Text       string
	ImportPath string // empty unless it is an import
	Receiver   string // the name of a method's type
	RunsCode   bool   // something happens when a program that holds it starts
	Cell, Line int
}

func (d decl) outline() Declaration {
	_, text, _ := strings.Cut(d.text, "\n")
	return Declaration{
		Kind:       d.kind,
		Names:      d.names,
		Text:       text,
		ImportPath: d.importPath,
		Receiver:   d.receiver,
		RunsCode:   d.runsCode,
		Cell:       d.cell,
		Line:       d.firstLine,
	}
}

// Outline returns the cell's declarations, without its main function.
func (c *Cell) Outline() []Declaration {
	var all []Declaration
	for _, d := range c.decls {
		all = append(all, d.outline())
	}
	return all
}

// Main returns the cell's main function, under a name that no other cell's has, and
// its arguments. The declaration is nil if the cell only declares.
func (c *Cell) Main() (main *Declaration, args []string) {
	if c.main == nil {
		return nil, nil
	}
	d := c.main.outline()
	d.Names = []string{mainName(c.number)}
	return &d, c.args
}

// AutomaticImports lists the packages beyond the standard library that a cell can use
// without an import.
func AutomaticImports() []string { return slices.Clone(automatic) }

// Prepare carries out a cell's commands and nothing else. It fails if one of them does.
func (s *Session) Prepare(ctx context.Context, c *Cell, out Sink) error {
	return s.obeyCommands(ctx, c, out)
}

// ModuleDir returns the folder of the session's module, whose path is "notebook".
func (s *Session) ModuleDir() string { return s.work }

// Go returns a command for "go build" or "go list" in the session's module, with the
// session's environment and build flags. Several such commands may run at once.
func (s *Session) Go(ctx context.Context, verb string, args ...string) *exec.Cmd {
	start := []string{verb, "-buildvcs=false", "-mod=readonly"}
	return s.command(ctx, s.work, "go", slices.Concat(start, s.buildFlags, args)...)
}
