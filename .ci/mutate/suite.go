package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// A mutant may loop, allocate or block for ever. Its tests are limited by processor time, which
// does not depend on the machine's load. The limit on elapsed time only ends tests that block.
const (
	slowdown     = 4 // times the processor time of the unmutated tests
	extraTime    = 3 * time.Second
	elapsedLimit = 10 * time.Minute
	memoryKiB    = 4 << 20
)

var errBuild = errors.New("does not compile")

// A suite is the tests of one package, run against the mutants of the same or another package.
type suite struct {
	tests    goPackage
	pattern  string // selects tests, as go test -run does
	scratch  string // a folder for the test binary and the mutated file
	limit    time.Duration
	coverage []block
}

// A block is a range of source text in a coverage profile.
type block struct {
	file     string // without its folder
	from, to token.Position
	count    int
}

// prepare checks that the unmutated tests pass, and records their cost and what they cover of pkg.
func (s *suite) prepare(pkg string) error {
	if err := s.build("-cover", "-coverpkg", pkg); err != nil {
		return err
	}
	profile := filepath.Join(s.scratch, "coverage")
	used, err := s.run("unlimited", "-test.coverprofile", profile)
	if err != nil {
		return fmt.Errorf("the unmutated tests of %s fail: %w", s.tests.ImportPath, err)
	}
	s.limit = slowdown*used + extraTime
	s.coverage, err = readProfile(profile)
	return err
}

// misses reports whether the tests never execute the mutated text. Text outside every block, such
// as a constant, may matter to any test.
func (s *suite) misses(m mutant) bool {
	missed := false
	for _, b := range s.coverage {
		inside := !isBefore(m.position, b.from) && isBefore(m.position, b.to)
		if inside && b.file == filepath.Base(m.position.Filename) {
			if b.count > 0 {
				return false
			}
			missed = true
		}
	}
	return missed
}

func isBefore(a, b token.Position) bool {
	return a.Line < b.Line || a.Line == b.Line && a.Column < b.Column
}

// writeOverlay writes the mutated file in a folder, and returns the path to give to go -overlay.
func writeOverlay(m mutant, folder string) (string, error) {
	mutated := filepath.Join(folder, "mutated.go")
	if err := os.WriteFile(mutated, m.mutated(), 0o600); err != nil {
		return "", err
	}
	replacements, err := json.Marshal(map[string]map[string]string{
		"Replace": {m.position.Filename: mutated},
	})
	if err != nil {
		return "", err
	}
	overlay := filepath.Join(folder, "overlay.json")
	return overlay, os.WriteFile(overlay, replacements, 0o600)
}

// compile returns errBuild if the mutant does not compile.
func compile(m mutant, scratch string) error {
	overlay, err := writeOverlay(m, scratch)
	if err != nil {
		return err
	}
	if exec.Command("go", "build", "-o", os.DevNull, "-overlay", overlay, m.pkg).Run() != nil {
		return errBuild
	}
	return nil
}

// catches reports whether the tests fail on the mutant.
func (s *suite) catches(m mutant) (bool, error) {
	overlay, err := writeOverlay(m, s.scratch)
	if err != nil {
		return false, err
	}
	if err := s.build("-overlay", overlay); err != nil {
		return false, err
	}

	_, err = s.run(fmt.Sprintf("%.0f", s.limit.Seconds()))
	if _, failed := errors.AsType[*exec.ExitError](err); failed {
		return true, nil
	}
	return false, err
}

func (s *suite) binary() string {
	return filepath.Join(s.scratch, "tests")
}

// build compiles the tests without debugging information, which is much of the cost of a build.
func (s *suite) build(flags ...string) error {
	build := exec.Command("go", "test", "-c", "-o", s.binary(), "-vet=off",
		"-gcflags=-dwarf=false", "-ldflags=-s -w")
	build.Args = append(build.Args, flags...)
	build.Args = append(build.Args, s.tests.ImportPath)
	// Collecting garbage less often saves the compiler and the linker processor time.
	build.Env = append(os.Environ(), "GOGC=400")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("%s %w:\n%s", s.tests.ImportPath, errBuild, output)
	}
	return nil
}

// run runs the test binary for at most the given seconds of processor time, and returns the
// processor time that it used.
func (s *suite) run(seconds string, flags ...string) (time.Duration, error) {
	ctx, cancel := context.WithTimeout(context.Background(), elapsedLimit)
	defer cancel()
	script := fmt.Sprintf(`ulimit -t %s; ulimit -d %d; exec "$@"`, seconds, memoryKiB)
	tests := exec.CommandContext(ctx, "sh", "-c", script, "sh", s.binary(),
		"-test.short", "-test.failfast", "-test.run", s.pattern)
	tests.Args = append(tests.Args, flags...)
	tests.Dir = s.tests.Dir
	// Property tests draw the same cases each time, and neither shrink nor save a failure.
	tests.Env = append(os.Environ(), "RAPID_SEED=1", "RAPID_SHRINKTIME=0s", "RAPID_NOFAILFILE=true")
	tests.WaitDelay = time.Second
	if output, err := tests.CombinedOutput(); err != nil {
		return 0, fmt.Errorf("%w\n%s", err, output)
	}
	return tests.ProcessState.UserTime() + tests.ProcessState.SystemTime(), nil
}

// readProfile reads the lines "file:line.column,line.column statements count" of a profile.
func readProfile(path string) ([]block, error) {
	profile, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var blocks []block
	for line := range strings.Lines(string(profile)) {
		file, numbers, _ := strings.Cut(line, ":")
		if file == "mode" {
			continue
		}
		b := block{file: filepath.Base(file)}
		var statements int
		_, err := fmt.Sscanf(numbers, "%d.%d,%d.%d %d %d",
			&b.from.Line, &b.from.Column, &b.to.Line, &b.to.Column, &statements, &b.count)
		if err != nil {
			return nil, fmt.Errorf("coverage profile: %q: %w", line, err)
		}
		blocks = append(blocks, b)
	}
	return blocks, nil
}
