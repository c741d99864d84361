package runner

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// ErrBuild marks a cell that does not compile. Its declarations are forgotten.
var ErrBuild = errors.New("does not compile")

// Compile carries out a cell's commands, builds it and remembers its declarations.
// If the compiler refuses the cell, the error wraps ErrBuild.
func (s *Session) Compile(ctx context.Context, c *Cell, upcoming []*Cell, out Sink) error {
	for _, command := range c.commands {
		if err := s.obey(ctx, command, out); err != nil {
			return c.errorAt(command.line, err)
		}
	}
	if !c.hasGo {
		return nil
	}
	alreadyLinked := s.program != nil && slices.Contains(s.program.cells[1:], c)
	if !alreadyLinked {
		if err := s.link(ctx, c, upcoming); err != nil {
			return err
		}
	}
	s.known = merged(s.known, c)
	return nil
}

// link builds the cell together with the upcoming ones, or failing that, alone.
func (s *Session) link(ctx context.Context, c *Cell, upcoming []*Cell) error {
	p := newProgram(s.known, c, upcoming)
	err := s.build(ctx, p)
	if err != nil && len(p.cells) > 1 { // Perhaps a later cell is at fault.
		err = s.build(ctx, newProgram(s.known, c, nil))
	}
	if ctx.Err() != nil {
		return fmt.Errorf("cell %d: %w", c.number, context.Cause(ctx))
	}
	if err != nil {
		return fmt.Errorf("cell %d %w:\n%s", c.number, ErrBuild, withCellPlaces(err.Error()))
	}
	return nil
}

func (s *Session) executable() string { return filepath.Join(s.work, "cells.exe") }

// build writes the program's source into the module and compiles it.
func (s *Session) build(ctx context.Context, p *program) error {
	s.program = nil
	source, err := p.source(filepath.Join(s.work, "alone"))
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(s.work, "main.go"), []byte(source), 0o600); err != nil {
		return err
	}
	// Debug tables take half of the link time, and stack traces need none.
	args := []string{"build", "-buildvcs=false", "-ldflags=-s -w", "-o", s.executable()}
	if err := s.goCommand(ctx, args...); err != nil {
		return err
	}
	s.program = p
	return nil
}
