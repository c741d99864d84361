package course

import (
	"context"
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/gcexportdata"

	"github.com/hotune/hotune/cmd/hotune/internal/process"
	"github.com/hotune/hotune/cmd/hotune/internal/runner"
	"github.com/hotune/hotune/internal/gosource"
)

// libraryPath is also the path of the package that embeds the assignments' sources.
const libraryPath = "github.com/hotune/hotune"

// packages loads the types of imported packages, once for a whole class.
type packages struct {
	ctx     context.Context
	session *runner.Session
	offline bool // set once the source is built, so that no student causes a download

	mutex     sync.Mutex // guards all below, and must be held while Import is in use
	positions *token.FileSet
	loaded    map[string]*types.Package
	exportOf  map[string]string // the file of a package's types, or "" if there is none
	listed    map[string][]string
}

func newPackages(ctx context.Context, session *runner.Session) *packages {
	p := &packages{
		ctx:       ctx,
		session:   session,
		positions: token.NewFileSet(),
		loaded:    map[string]*types.Package{"unsafe": types.Unsafe},
		exportOf:  map[string]string{libraryPath: ""},
		listed:    map[string][]string{},
	}
	// These are patterns to the go command, or need a C compiler.
	for _, word := range []string{"all", "std", "cmd", "tool", "work", "main", "C"} {
		p.exportOf[word] = ""
	}
	return p
}

// goCommand runs "go build" or "go list", and returns its standard output. If it fails,
// the error holds its standard error.
func (p *packages) goCommand(verb string, args ...string) (string, error) {
	var output, stderr strings.Builder
	cmd := p.session.Go(p.ctx, verb, args...)
	cmd.Stdout = &output
	cmd.Stderr = &stderr
	if p.offline {
		cmd.Env = append(cmd.Env, "GOPROXY=off")
	}
	if err := process.Run(p.ctx, cmd); err != nil {
		return "", fmt.Errorf("%w\n%s", err, strings.TrimSpace(stderr.String()))
	}
	return output.String(), nil
}

var plainPath = regexp.MustCompile(`^\w[\w~-]*([./][\w~-]+)*$`)

// Import implements types.Importer. It fails for a package that does not exist or compile.
func (p *packages) Import(importPath string) (*types.Package, error) {
	if pkg := p.loaded[importPath]; pkg != nil && pkg.Complete() {
		return pkg, nil
	}
	if _, known := p.exportOf[importPath]; !known && plainPath.MatchString(importPath) {
		p.exportOf[importPath] = ""
		// Without the file, the package is reported as missing below.
		listing, _ := p.goCommand("list", "-e", "-export", "-deps",
			"-f", "{{.ImportPath}} {{.Export}}", importPath)
		for line := range strings.Lines(listing) {
			name, export, _ := strings.Cut(strings.TrimRight(line, "\r\n"), " ")
			if name != libraryPath {
				p.exportOf[name] = export
			}
		}
	}
	export, err := os.Open(p.exportOf[importPath])
	if err != nil {
		return nil, errors.New("it is not available for marking")
	}
	defer export.Close()
	reader, err := gcexportdata.NewReader(export) //nolint:staticcheck // It has no successor.
	if err != nil {
		return nil, err
	}
	return gcexportdata.Read(reader, p.positions, p.loaded, importPath)
}

// has reports whether a package can be imported.
func (p *packages) has(importPath string) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	_, err := p.Import(importPath)
	return err == nil
}

// members returns the names that a package exports, with methods as "Type.Method".
func (p *packages) members(importPath string) []string {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	pkg, err := p.Import(importPath)
	if err != nil {
		return nil
	}
	var names []string
	for _, name := range pkg.Scope().Names() {
		names = append(names, name)
		object, isType := pkg.Scope().Lookup(name).(*types.TypeName)
		if !isType {
			continue
		}
		for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
			names = append(names, name+"."+method.Obj().Name())
		}
	}
	return names
}

func (p *packages) exports(importPath, name string) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if !token.IsExported(name) {
		return false
	}
	pkg, err := p.Import(importPath)
	return err == nil && pkg.Scope().Lookup(name) != nil
}

// guess returns the package that goimports would choose for name.member, or "" if there
// is none. With an empty member, only the name has to match.
func (p *packages) guess(name, member string) string {
	if p.exports(name, member) { // Most names are paths, and listing packages is slow.
		return name
	}
	for _, pattern := range []string{"", "std", "gonum.org/v1/gonum/...", "gonum.org/v1/plot/..."} {
		for _, candidate := range p.list(pattern) {
			hasName := gosource.PackageName(candidate) == name
			if hasName && (member == "" || p.exports(candidate, member)) {
				return candidate
			}
		}
	}
	return ""
}

// list returns the public packages that match a pattern of the go command, with the
// shortest paths first. For "" it returns those that the runner imports by itself.
func (p *packages) list(pattern string) []string {
	if pattern == "" {
		return runner.AutomaticImports()
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if paths, known := p.listed[pattern]; known {
		return paths
	}
	listing, _ := p.goCommand("list", "-e", "-find", pattern) // A failure finds nothing.
	paths := slices.DeleteFunc(strings.Fields(listing), func(name string) bool {
		return strings.Contains(name, "internal/") || strings.HasPrefix(name, "vendor/")
	})
	slices.SortStableFunc(paths, func(x, y string) int { return len(x) - len(y) })
	p.listed[pattern] = paths
	return paths
}
