package runner

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"go/parser"
	"go/token"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/imports"

	"github.com/hotune/hotune/internal/display"
)

// program is several cells linked together. The variable cellEnv chooses which runs.
type program struct {
	cells    []*Cell
	decls    []decl
	mentions map[string]bool
	finished string // printed when a cell's main function returns
}

const cellEnv = "HOTUNE_CELL"

// newProgram takes the cell and as many of the upcoming ones as can join it.
func newProgram(known []decl, first *Cell, upcoming []*Cell) *program {
	p := &program{decls: known, mentions: map[string]bool{}, finished: rand.Text()}
	for i, c := range append([]*Cell{first}, upcoming...) {
		if i > 0 && !p.admits(c) {
			break
		}
		p.cells, p.decls = append(p.cells, c), merged(p.decls, c)
		maps.Copy(p.mentions, c.mentions)
	}
	return p
}

// admits reports whether the earlier cells would behave the same with this cell's
// declarations present: none replaces, completes or extends anything of theirs,
// and none runs at start-up.
func (p *program) admits(c *Cell) bool {
	return len(c.commands) == 0 && !slices.ContainsFunc(c.decls, func(d decl) bool {
		return d.runsCode || d.receiver != "" && !slices.Contains(c.Names(), d.receiver) ||
			slices.ContainsFunc(d.names, func(name string) bool { return p.mentions[name] }) ||
			slices.ContainsFunc(p.decls, func(old decl) bool { return sharesName(old, d) })
	})
}

// libraries can be used without an import, as goimports would find them in the workspace.
var libraries = map[string][]string{
	"github.com/hotune/hotune/": {"ht", "ht/excite", "ht/proof", "narx", "narx/record", "narx/signal", "notebooks/nb", "viz"},
	"gonum.org/v1/gonum/":              {"floats", "mat", "stat"},
}

// source returns the program's main.go, with exactly the imports that it needs.
func (p *program) source(dir string) (string, error) {
	var body, offered, dispatch strings.Builder
	explicit, declared := map[string]string{}, map[string]bool{}
	for _, d := range slices.SortedStableFunc(slices.Values(p.decls), func(a, b decl) int { return cmp.Compare(a.names[0], b.names[0]) }) {
		if declared[d.names[0]] = true; d.importPath == "" {
			body.WriteString(d.text)
		} else {
			_, spec, _ := strings.Cut(d.text, "\n")
			offered.WriteString(spec)
			explicit[spec] = d.text
		}
	}
	for _, c := range p.cells {
		if c.main != nil {
			body.WriteString(c.main.text)
			fmt.Fprintf(&dispatch, "case \"%d\":\n%s()\n", c.number, mainName(c.number))
		}
	}
	fmt.Fprintf(&body, "//line /runner:1\nfunc main() {\nswitch os_.Getenv(%q) {\n%s}\nos_.Stdout.WriteString(os_.Getenv(%q) + %q)\n}\n",
		cellEnv, dispatch.String(), display.MarkEnv, p.finished+"\n")
	for prefix, packages := range libraries {
		for _, pkg := range packages {
			if name := path.Base(pkg); !declared[name] && !strings.Contains(body.String(), name+".Notify") { // that is os/signal
				fmt.Fprintf(&offered, "import %q\n", prefix+pkg)
			}
		}
	}

	// goimports would reformat the code, so only its choice of imports is taken.
	const head = "package main\n"
	fixed, err := imports.Process(filepath.Join(dir, "main.go"), []byte(head+"import os_ \"os\"\n"+offered.String()+body.String()), nil)
	if err != nil {
		return "", err
	}
	file, err := parser.ParseFile(token.NewFileSet(), "", fixed, parser.ImportsOnly)
	if err != nil {
		return "", err
	}
	var chosen strings.Builder
	for _, spec := range file.Imports {
		line := "import " + spec.Path.Value + "\n"
		if spec.Name != nil {
			line = "import " + spec.Name.Name + " " + spec.Path.Value + "\n"
		}
		chosen.WriteString(cmp.Or(explicit[line], line))
	}
	return head + chosen.String() + body.String(), nil
}
