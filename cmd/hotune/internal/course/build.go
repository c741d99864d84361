package course

import (
	"crypto/rand"
	_ "embed"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

//go:embed harness.go.txt
var harnessSource []byte

// harnessName is the name and the folder of the package that runs a test. A student
// cannot know it, and so can neither import nor call that package.
var (
	harnessName   = "harness" + strings.ToLower(rand.Text())
	harnessImport = fmt.Sprintf("%s %q", harnessName, "notebook/"+harnessName)
)

// installHarness writes that package into the session's module.
func (p *packages) installHarness() error {
	dir := filepath.Join(p.session.ModuleDir(), harnessName)
	if err := os.Mkdir(dir, 0o700); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "harness.go"), harnessSource, 0o600)
}

// batch is a set of programs that share an executable, because linking takes longer than most
// tests do.
type batch []*program

// batches puts each program in the first batch that can take it.
func batches(programs []*program) []batch {
	var all []batch
	for _, p := range programs {
		index := slices.IndexFunc(all, func(b batch) bool { return b.canAdd(p) })
		if index < 0 {
			all = append(all, batch{p})
		} else {
			all[index] = append(all[index], p)
		}
	}
	return all
}

// canAdd reports whether every test would behave as it does alone if p joined the batch: the
// programs declare each shared name alike, and run the same code at their start.
func (b batch) canAdd(p *program) bool {
	sources := b.sources()
	for _, f := range p.files {
		if source, shared := sources[f.key]; shared && source != f.source {
			return false
		}
	}
	return slices.Equal(b[0].startUp(), p.startUp())
}

// startUp returns the keys of the files that have an effect when the program starts.
func (p *program) startUp() []string {
	var keys []string
	for _, f := range p.files {
		if f.RunsCode {
			keys = append(keys, f.key)
		}
	}
	return keys
}

// sources returns the files of all the programs by their keys.
func (b batch) sources() map[string]string {
	sources := map[string]string{}
	for _, p := range b {
		for _, f := range p.files {
			sources[f.key] = f.source
		}
	}
	return sources
}

func (b batch) mainSource() string {
	var code strings.Builder
	fmt.Fprintf(&code, "package main\nimport %s\n", harnessImport)
	fmt.Fprintf(&code, "func main() {\n%s.Run(map[int]func(){\n", harnessName)
	for _, p := range b {
		function := "func() {}"
		if p.test.main != nil {
			function = p.test.main.name()
		}
		fmt.Fprintf(&code, "%d: %s,\n", p.test.number, function)
	}
	return code.String() + "})\n}\n"
}

// build makes the executable, and removes the generated code. If that does not compile, it
// returns the failure to show to the student. An error is for the instructor.
func (b batch) build(executable string) (failure string, err error) {
	p := b[0].packages
	dir, err := os.MkdirTemp(p.session.ModuleDir(), "program")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(dir)
	sources := b.sources()
	sources[""] = b.mainSource()
	for i, key := range slices.Sorted(maps.Keys(sources)) {
		path := filepath.Join(dir, fmt.Sprintf("f%05d.go", i))
		if err := os.WriteFile(path, []byte(sources[key]), 0o600); err != nil {
			return "", err
		}
	}
	// Debug tables take half of the link time, and stack traces need none.
	_, err = p.goCommand("build", "-ldflags=-s -w", "-o", executable, "./"+filepath.Base(dir))
	if err == nil || b[0].work.isSource {
		return "", err
	}
	var messages []string
	for line := range strings.Lines(err.Error()) {
		if strings.Contains(line, "/"+string(byStudent)+"-") {
			messages = append(messages, readable(strings.TrimSpace(line)))
		}
	}
	return notCompiled(messages), nil
}

func notCompiled(messages []string) string {
	return strings.TrimSpace("your code does not compile:\n" + strings.Join(messages, "\n"))
}
