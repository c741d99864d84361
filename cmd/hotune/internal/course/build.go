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

//go:embed proctor.go.txt
var proctorSource []byte

// proctorName is the name and the folder of the package that runs a test. A student
// cannot know it, and so can neither import nor call that package.
var (
	proctorName   = "proctor" + strings.ToLower(rand.Text())
	proctorImport = fmt.Sprintf("%s %q", proctorName, "notebook/"+proctorName)
)

// installProctor writes that package into the session's module.
func (p *packages) installProctor() error {
	dir := filepath.Join(p.session.ModuleDir(), proctorName)
	if err := os.Mkdir(dir, 0o700); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "proctor.go"), proctorSource, 0o600)
}

// batch is programs that share an executable, because linking takes longer than most
// tests do.
type batch []*program

// batches groups the programs.
func batches(programs []*program) []batch {
	var all []batch
	for _, p := range programs {
		index := slices.IndexFunc(all, func(b batch) bool { return b.admits(p) })
		if index < 0 {
			all = append(all, batch{p})
		} else {
			all[index] = append(all[index], p)
		}
	}
	return all
}

// admits reports whether every test would behave as it does alone: the programs agree on
// each name that they share, and run the same code at their start.
func (b batch) admits(p *program) bool {
	sources := b.sources()
	for _, f := range p.files {
		if source, shared := sources[f.key]; shared && source != f.source {
			return false
		}
	}
	return slices.Equal(b[0].startUp(), p.startUp())
}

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
	fmt.Fprintf(&code, "package main\nimport %s\n", proctorImport)
	fmt.Fprintf(&code, "func main() {\n%s.Run(map[int]func(){\n", proctorName)
	for _, p := range b {
		function := "func() {}"
		if p.test.main != nil {
			function = p.test.main.name()
		}
		fmt.Fprintf(&code, "%d: %s,\n", p.test.number, function)
	}
	return code.String() + "})\n}\n"
}

// build makes the executable. The generated code is gone when it returns. A refusal is
// for the student, and an error is for the instructor.
func (b batch) build(executable string) (refusal string, err error) {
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
	var complaints []string
	for line := range strings.Lines(err.Error()) {
		if strings.Contains(line, "/"+string(byStudent)+"-") {
			complaints = append(complaints, readable(strings.TrimSpace(line)))
		}
	}
	return notCompiled(complaints), nil
}

func notCompiled(complaints []string) string {
	return strings.TrimSpace("your code does not compile:\n" + strings.Join(complaints, "\n"))
}
