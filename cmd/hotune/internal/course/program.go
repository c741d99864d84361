package course

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/hotune/hotune/internal/gosource"
)

// program is the code of one test for one student, with its types.
type program struct {
	*linker
	files         []*file
	compileErrors map[*decl][]string

	positions *token.FileSet
	pkg       *types.Package
	info      *types.Info
}

// file holds one declaration, so that each has the imports of its own author.
type file struct {
	*decl
	key    string // two files of the same key cannot be in one executable
	source string
	syntax *ast.File
}

// check writes the declarations as files, and type-checks those.
func (l *linker) check(decls []*decl) *program {
	p := &program{
		linker:        l,
		compileErrors: map[*decl][]string{},
		positions:     token.NewFileSet(),
		info: &types.Info{
			Uses: map[*ast.Ident]types.Object{},
			Defs: map[*ast.Ident]types.Object{},
		},
	}
	var trees []*ast.File
	for _, d := range decls {
		f := &file{decl: d, key: l.nameOf(d, d.name()), source: p.write(d)}
		if d.isInit() {
			f.key += " by " + string(d.author)
		}
		var err error
		f.syntax, err = parser.ParseFile(p.positions, "", f.source, parser.SkipObjectResolution)
		if err != nil {
			p.compileErrors[d] = append(p.compileErrors[d], readable(err.Error()))
		}
		p.files = append(p.files, f)
		trees = append(trees, f.syntax)
	}
	// Both kernels sort by name, which decides the order in which variables get values.
	slices.SortFunc(p.files, func(x, y *file) int { return strings.Compare(x.key, y.key) })

	config := types.Config{Importer: l.packages, Error: p.addTypeError}
	l.packages.mutex.Lock()
	defer l.packages.mutex.Unlock()
	p.pkg, _ = config.Check("main", p.positions, trees, p.info) // addTypeError gets every error.
	p.checkShadowedMethods()
	return p
}

// addTypeError records a type error under the declaration that it lies in. It quotes no
// line of a hidden test.
func (p *program) addTypeError(err error) {
	problem, isTypeError := errors.AsType[types.Error](err)
	if !isTypeError || strings.HasPrefix(problem.Msg, "\t") {
		return
	}
	f := p.fileAt(problem.Pos)
	if f == nil {
		return
	}
	text := readable(problem.Error())
	if f.author == byInstructor && !p.work.isSource && !p.showsLine(f, problem.Pos) {
		text = "a hidden test cannot use " + p.answersOn(f, problem.Pos) +
			": keep the given names and types"
	}
	p.compileErrors[f.decl] = appendNew(p.compileErrors[f.decl], text)
}

// answersOn names the student's declarations that an instructor's file mentions on the
// line of pos.
func (p *program) answersOn(f *file, pos token.Pos) string {
	var labels []string
	for _, m := range f.references {
		line := f.Line + strings.Count(f.Text[:m.Offset], "\n")
		d := p.resolve(f.author, m.Name)
		if line == p.positions.Position(pos).Line && d != nil && d.author == byStudent {
			labels = appendNew(labels, d.label())
		}
	}
	return "your " + cmp.Or(strings.Join(labels, " or "), "declarations")
}

// showsLine reports whether the hand-out has the line of an instructor's file at pos.
func (p *program) showsLine(f *file, pos token.Pos) bool {
	lines := strings.Split(string(p.cells[f.Cell-1].Source), "\n")
	number := p.positions.Position(pos).Line
	return 1 <= number && number <= len(lines) && p.shows(lines[number-1])
}

func (p *program) fileAt(pos token.Pos) *file {
	for _, f := range p.files {
		if f.syntax.FileStart <= pos && pos <= f.syntax.FileEnd {
			return f
		}
	}
	return nil
}

// checkShadowedMethods records an error for a student's method that would shadow one which
// a given type has from an embedded field.
func (p *program) checkShadowedMethods() {
	for _, f := range p.files {
		isOwnMethod := f.Receiver != "" && f.author == byStudent && p.asked[f.name()] == nil
		if !isOwnMethod || p.compileErrors[f.decl] != nil {
			continue
		}
		name := f.syntax.Decls[len(f.syntax.Decls)-1].(*ast.FuncDecl).Name
		method, _ := p.info.Defs[name].(*types.Func)
		if method == nil {
			continue
		}
		receiver := receiverOf(method)
		if receiver == nil || !p.isGiven(receiver.Obj()) {
			continue
		}
		hidden, _, _ := types.LookupFieldOrMethod(receiver.Underlying(), true, p.pkg, name.Name)
		if hidden != nil {
			message := f.label() + " would replace a method of a given type"
			p.compileErrors[f.decl] = []string{message}
		}
	}
}

// isGiven reports whether the instructor declares an object, and does not ask for it.
func (p *program) isGiven(object types.Object) bool {
	f := p.fileOf(object)
	return f != nil && f.author != byStudent && p.test.scope[f.name()].answer == nil
}

// fileOf returns the file that declares an object, or nil if a library does.
func (p *program) fileOf(object types.Object) *file {
	if object.Pkg() != p.pkg {
		return nil
	}
	return p.fileAt(object.Pos())
}

// receiverOf returns the type of a method, or nil if it has no named one.
func receiverOf(f *types.Func) *types.Named {
	receiver := f.Signature().Recv()
	if receiver == nil {
		return nil
	}
	typ := types.Unalias(receiver.Type())
	if pointer, isPointer := typ.(*types.Pointer); isPointer {
		typ = types.Unalias(pointer.Elem())
	}
	named, _ := typ.(*types.Named)
	return named
}

// ownSuffix is appended to a student's name that would clash with one of the instructor's.
const ownSuffix = "ˈ"

// nameOf returns what one of a declaration's names is called in the program.
func (l *linker) nameOf(d *decl, name string) string {
	if d.author == byInstructor || l.test.scope[name].answer != nil {
		return name
	}
	if d.Receiver != "" {
		owner := l.resolve(byStudent, d.Receiver)
		if owner == nil {
			return name
		}
		return l.nameOf(owner, d.Receiver) + strings.TrimPrefix(name, d.Receiver)
	}
	if l.reserved[name] || name == "main" {
		return name + ownSuffix
	}
	return name
}

// write returns the source of a declaration's file.
func (p *program) write(d *decl) string {
	imports := map[string]bool{}
	var body strings.Builder
	done := 0
	for _, m := range d.references {
		if m.MayBeField {
			continue
		}
		text, imported := p.translate(d, m)
		if imported != "" {
			imports[imported] = true
		}
		body.WriteString(d.Text[done:m.Offset] + text)
		done = m.Offset + len(m.Name)
	}
	body.WriteString(d.Text[done:])

	place := fmt.Sprintf("//line /%s-%d:%d\n", d.author, d.Cell, d.Line)
	source := "package main\n"
	if d.author == byInstructor {
		for _, name := range slices.Sorted(maps.Keys(p.imports)) {
			if strings.HasPrefix(name, "_") && p.imports[name].RunsCode {
				source += p.imports[name].Text
			}
		}
	}
	for _, spec := range slices.Sorted(maps.Keys(imports)) {
		source += place + "import " + spec + "\n"
	}
	return source + place + body.String()
}

// translate returns the text that replaces a reference, and the import that it needs.
func (p *program) translate(d *decl, m gosource.Reference) (text, imported string) {
	if target := p.resolve(d.author, m.Name); target != nil {
		return p.nameOf(target, m.Name), ""
	}
	isInstructor := d.author == byInstructor
	if !isInstructor && (m.Name == "print" || m.Name == "println") {
		return harnessName + ".Print", harnessImport
	}
	name, path := p.importFor(d, m)
	switch {
	case path == "":
		isInstructors := p.test.scope[m.Name].given != nil || strings.HasSuffix(m.Name, "Main_")
		if !isInstructor && (isInstructors || m.Name == "main") && m.Name != d.name() {
			return m.Name + ownSuffix, "" // It is undefined, as in the student's Jupyter.
		}
		return m.Name, ""
	case isInstructor && path == "os" && m.Member == "Stderr":
		return harnessName, harnessImport
	case isInstructor && path == "log" && logging.MatchString(m.Member):
		return harnessName + ".Log", harnessImport
	case !p.packages.has(path):
		p.missing = appendNew(p.missing, path)
	}
	if name == "." {
		return m.Name, fmt.Sprintf(". %q", path)
	}
	// No declaration can have this name, whoever wrote it.
	alias := name + ownSuffix + ownSuffix
	return alias, fmt.Sprintf("%s %q", alias, path)
}

var logging = regexp.MustCompile(`^(Print|Fatal|Panic)`)

// importFor returns the name and path of the package that a reference names, or is
// dot-imported from. The path is empty if there is none.
func (p *program) importFor(d *decl, m gosource.Reference) (name, path string) {
	tables := []map[string]*decl{p.imports}
	if d.author == byStudent {
		tables = []map[string]*decl{p.work.imports, p.imports}
	}
	for _, table := range tables {
		for _, key := range slices.Sorted(maps.Keys(table)) {
			if key[0] == '.' && p.packages.exports(table[key].ImportPath, m.Name) {
				return ".", table[key].ImportPath
			}
		}
	}
	if m.Member == "" {
		return "", ""
	}
	for _, table := range tables {
		if spec := table[m.Name]; spec != nil {
			return m.Name, spec.ImportPath
		}
	}
	return m.Name, p.packages.guess(m.Name, m.Member)
}

// place matches what the compiler and a stack trace make of the files' line directives.
var place = regexp.MustCompile(`[^\s:]*/(given|cell|stub)-(\d+):(\d+)(:\d+)?`)

// readable restates a message of the compiler or a program with the notebook's cells and names.
func readable(text string) string {
	text = place.ReplaceAllStringFunc(text, func(found string) string {
		match := place.FindStringSubmatch(found)
		if author(match[1]) != byStudent {
			return "in the hand-out's cell " + match[2]
		}
		return "cell " + match[2] + ", line " + match[3]
	})
	text = strings.ReplaceAll(text, harnessName, "os")
	return strings.ReplaceAll(text, ownSuffix, "")
}
