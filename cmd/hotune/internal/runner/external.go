package runner

import (
	"context"
	"os/exec"
	"slices"
)

// This file serves the grader, which links programs of its own from the cells' declarations.

// Decls returns the cell's declarations, without its main function.
func (c *Cell) Decls() []Decl { return slices.Clone(c.decls) }

// Main returns the cell's main function, under a name that no other cell's has, and
// its arguments. The declaration is nil if the cell only declares.
func (c *Cell) Main() (main *Decl, args []string) { return c.main, c.args }

// AutomaticImports lists the packages beyond the standard library that a cell can use
// without an import.
func AutomaticImports() []string { return slices.Clone(automatic) }

// Prepare carries out a cell's commands and nothing else. It fails if one of them does.
func (s *Session) Prepare(ctx context.Context, c *Cell, out Sink) error {
	return s.runCommands(ctx, c, out)
}

// ModuleDir returns the folder of the session's module, whose path is "notebook".
func (s *Session) ModuleDir() string { return s.work }

// Go returns a command for "go build" or "go list" in the session's module, with the
// session's environment and build flags. Several such commands may run at once.
func (s *Session) Go(ctx context.Context, verb string, args ...string) *exec.Cmd {
	start := []string{verb, "-buildvcs=false", "-mod=readonly"}
	return s.command(ctx, s.work, "go", slices.Concat(start, s.buildFlags, args)...)
}
