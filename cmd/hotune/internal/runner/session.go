package runner

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hotune/hotune/cmd/hotune/internal/process"
	"github.com/hotune/hotune/internal/display"
	"github.com/hotune/hotune/internal/provenance"
)

// Options adjusts a session.
type Options struct {
	Dir         string        // where cells run; default: the current folder
	Env         []string      // added to the environment
	Timeout     time.Duration // for running one cell; default: none
	OutputLimit int           // bytes from one cell; default 256 MiB
}

// ErrBuild marks a cell that does not compile. Its declarations are forgotten.
var ErrBuild = errors.New("does not compile")

// Session holds the declarations of the cells run so far.
type Session struct {
	Options
	work    string // holds the module, as GoNB's temporary folder does
	known   []decl
	program *program
}

// NewSession prepares an empty Go module in a temporary folder.
func NewSession(ctx context.Context, options Options) (*Session, error) {
	if _, err := exec.LookPath("go"); err != nil {
		return nil, errors.New("notebooks need the go command on PATH: install Go from https://go.dev/dl")
	}
	dir, err := filepath.Abs(options.Dir)
	if err != nil {
		return nil, err
	}
	s := &Session{Options: options}
	if s.work, err = os.MkdirTemp("", "hotune-cells-"); err != nil {
		return nil, err
	}
	s.Dir, s.OutputLimit = dir, cmp.Or(s.OutputLimit, 256<<20)
	s.Env = slices.Concat(os.Environ(), []string{"GOWORK=", "GONB_PIPE=", "GONB_DIR=" + dir, "GONB_TMP_DIR=" + s.work,
		provenance.Env + "=" + s.provenanceLog()}, options.Env)
	if err := s.goCommand(ctx, "mod", "init", "notebook"); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Close removes the temporary folder.
func (s *Session) Close() { os.RemoveAll(s.work) }

func (s *Session) provenanceLog() string { return filepath.Join(s.work, "provenance.log") }

// Provenance returns the seeds and data files that the cells have used.
func (s *Session) Provenance() []provenance.Entry { return provenance.Read(s.provenanceLog()) }

func (s *Session) command(ctx context.Context, dir, name string, args ...string) *exec.Cmd {
	cmd := process.Command(ctx, time.Second, name, args...)
	cmd.Dir, cmd.Env = dir, append(slices.Clip(s.Env), "PWD="+dir)
	return cmd
}

func (s *Session) goCommand(ctx context.Context, args ...string) error {
	var output strings.Builder
	cmd := s.command(ctx, s.work, "go", args...)
	cmd.Stdout, cmd.Stderr = &output, &output
	err := process.Run(ctx, cmd)
	if err != nil && ctx.Err() == nil && output.Len() > 0 {
		return errors.New(strings.TrimSpace(strings.TrimPrefix(output.String(), "# notebook\n")))
	}
	return err
}

// Execute runs a cell. The cells expected next may be linked with it, which saves
// time and changes nothing. It reports whether the cell ran to its end, which one
// that calls os.Exit(0) does not.
func (s *Session) Execute(ctx context.Context, c *Cell, upcoming []*Cell, out Sink) (finished bool, err error) {
	if err := s.Compile(ctx, c, upcoming, out); err != nil {
		return false, err
	}
	if !c.hasGo || c.main == nil && !slices.ContainsFunc(s.known, func(d decl) bool { return d.runsCode }) {
		return true, nil
	}
	streams, err := s.stream(ctx, out, s.Dir, []string{cellEnv + "=" + strconv.Itoa(c.number)}, s.executable(), c.args...)
	if err != nil {
		return false, fmt.Errorf("%s: %w%s", cmp.Or(streams.failurePlace, fmt.Sprint("cell ", c.number)), err, streams.panicLine)
	}
	return streams.last == s.program.finished, nil
}

// Compile runs a cell's special commands, builds it and remembers its declarations.
func (s *Session) Compile(ctx context.Context, c *Cell, upcoming []*Cell, out Sink) error {
	for _, command := range c.commands {
		if err := s.special(ctx, command, out); err != nil {
			return fmt.Errorf("cell %d, line %d: %w", c.number, command.line, err)
		}
	}
	if !c.hasGo {
		return nil
	}
	if s.program == nil || !slices.Contains(s.program.cells[1:], c) {
		p := newProgram(s.known, c, upcoming)
		err := s.build(ctx, p)
		if err != nil && len(p.cells) > 1 { // perhaps a later cell is at fault
			err = s.build(ctx, newProgram(s.known, c, nil))
		}
		if ctx.Err() != nil {
			return fmt.Errorf("cell %d: %w", c.number, context.Cause(ctx))
		} else if err != nil {
			return fmt.Errorf("cell %d %w:\n%s", c.number, ErrBuild, withCellPlaces(err.Error()))
		}
	}
	s.known = merged(s.known, c)
	return nil
}

func (s *Session) executable() string { return filepath.Join(s.work, "cells.exe") }

func (s *Session) build(ctx context.Context, p *program) error {
	s.program = nil
	source, err := p.source(filepath.Join(s.work, "alone"))
	if err == nil {
		err = os.WriteFile(filepath.Join(s.work, "main.go"), []byte(source), 0o600)
	}
	if err == nil { // debug tables take half of the link time, and stack traces need none
		err = s.goCommand(ctx, "build", "-buildvcs=false", "-ldflags=-s -w", "-o", s.executable())
	}
	if err == nil {
		s.program = p
	}
	return err
}

func (s *Session) special(ctx context.Context, c command, out Sink) error {
	if name, value, ok := strings.Cut(c.env, "="); ok {
		s.Env = append(s.Env, c.env)
		out.Stream("stdout", fmt.Sprintf("Set: %s=%q\n", name, value))
		return nil
	}
	dir := s.Dir
	script, inModule := strings.CutPrefix(c.shell, "*")
	if inModule {
		dir = s.work
	}
	_, err := s.stream(ctx, out, dir, nil, "bash", "-c", script)
	if _, exited := errors.AsType[*exec.ExitError](err); exited { // GoNB too carries on
		out.Stream("stderr", err.Error()+"\n")
		return nil
	}
	return err
}

// stream runs a program within the session's limits and passes its output on.
func (s *Session) stream(ctx context.Context, out Sink, dir string, env []string, name string, args ...string) (*streams, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	if s.Timeout > 0 {
		defer time.AfterFunc(s.Timeout, func() { cancel(fmt.Errorf("stopped after the time limit of %v", s.Timeout)) }).Stop()
	}
	streams := &streams{sink: out, mark: "#" + rand.Text(), room: s.OutputLimit, overflow: func() {
		cancel(fmt.Errorf("stopped after printing more than %d bytes", s.OutputLimit))
	}}
	cmd := s.command(ctx, dir, name, args...)
	cmd.Env = append(append(cmd.Env, env...), display.MarkEnv+"="+streams.mark)
	cmd.Stdout, cmd.Stderr = writerFunc(streams.writeOut), writerFunc(streams.writeErr)
	err := process.Run(ctx, cmd)
	streams.flush()
	return streams, err
}
