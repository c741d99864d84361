package nb

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"github.com/hotune/hotune/internal/gosource"
	"github.com/hotune/hotune/notebooks/nb/internal/reach"
	"github.com/hotune/hotune/notebooks/nb/internal/snapshot"
)

// key is all that a kept value depends on.
type key struct {
	inputs []any
	texts  []string // any of these may name a file

	code      string // of the notebook and of its packages
	inputsSum string
	filesSum  string
}

// newKey works out the key of a call in the program that was built in dir. It fails,
// with a reason for the notebook's author, if no key would be safe.
func newKey(dir string, call reach.Call, result reflect.Type) (key, error) {
	inputsSum, inputTypes, err := sumInputs(call.Inputs)
	if err != nil {
		return key{}, err
	}
	types := typeSet{seen: map[reflect.Type]bool{}}
	types.add(result)
	for _, t := range inputTypes {
		types.add(t)
	}
	call.Types = types.own

	program, err := readProgram(dir)
	if err != nil {
		return key{}, err
	}
	sources, err := program.Sources(call)
	if err != nil {
		return key{}, err
	}
	packages, err := identifyPackages(dir, append(sources.Packages, types.packages...))
	if err != nil {
		return key{}, err
	}
	texts := sources.Texts
	for _, input := range call.Inputs {
		if text, ok := input.(string); ok {
			texts = append(texts, text)
		}
	}
	slices.Sort(texts)
	texts = slices.Compact(texts)
	return key{
		inputs:    call.Inputs,
		texts:     texts,
		code:      sources.Code + types.layout.String() + buildSettings() + packages,
		inputsSum: inputsSum,
		filesSum:  sumFiles(texts),
	}, nil
}

// name returns the name of the file that keeps the value.
func (k key) name() string { return checksum([]byte(k.inputsSum + k.filesSum + k.code)) }

func (k key) filesChanged() bool { return sumFiles(k.texts) != k.filesSum }

func (k key) inputsChanged() bool {
	sum, _, err := sumInputs(k.inputs)
	return err != nil || sum != k.inputsSum
}

func checksum(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

// sumInputs returns a checksum of the values, and the types that they hold in interfaces.
func sumInputs(inputs []any) (string, []reflect.Type, error) {
	data, types, err := snapshot.Encode(&inputs)
	if err != nil {
		return "", nil, fmt.Errorf("an input cannot be compared (%w): "+
			"make that input inside the function", err)
	}
	return checksum(data), types, nil
}

// sumFiles returns a checksum of the files that some of the texts name.
func sumFiles(texts []string) string {
	sum := sha256.New()
	for _, name := range texts {
		info, err := os.Stat(name)
		if err != nil || !info.Mode().IsRegular() {
			continue
		}
		fmt.Fprintf(sum, "%q %d\n", name, info.Size())
		file, err := os.Open(name)
		if err == nil {
			_, err = io.Copy(sum, file)
			file.Close()
		}
		fmt.Fprintln(sum, err)
	}
	return fmt.Sprintf("%x", sum.Sum(nil))
}

// readProgram parses the Go files from which the kernel has built this program.
func readProgram(dir string) (*reach.Program, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var files []gosource.File
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".go" {
			continue
		}
		source, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			return nil, err
		}
		files = append(files, gosource.File{Name: entry.Name(), Source: string(source)})
	}
	return reach.Parse(files...)
}

// buildSettings returns the version of Go and the flags that built this program.
func buildSettings() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return ""
	}
	return fmt.Sprint(info.GoVersion, info.Settings)
}

// identified holds the results of identifyPackages, which starts a process.
var identified sync.Map

// identifyPackages returns the build IDs of the packages and of all that they
// import. The go command derives those from the packages' source.
func identifyPackages(dir string, paths []string) (string, error) {
	if len(paths) == 0 {
		return "", nil
	}
	slices.Sort(paths)
	paths = slices.Compact(paths)
	request := strings.Join(paths, " ")
	if ids, ok := identified.Load(request); ok {
		return ids.(string), nil
	}
	const format = "{{.ImportPath}} {{.BuildID}}"
	args := []string{"list", "-mod=readonly", "-deps", "-export", "-f", format}
	cmd := exec.Command("go", append(args, paths...)...)
	cmd.Dir = dir
	ids, err := cmd.Output()
	if failure, ok := errors.AsType[*exec.ExitError](err); ok {
		err = errors.New(strings.TrimSpace(string(failure.Stderr)))
	}
	if err != nil {
		return "", fmt.Errorf("the packages that it uses could not be listed: %w", err)
	}
	identified.Store(request, string(ids))
	return string(ids), nil
}

// typeSet gathers types together with those that they are made of.
type typeSet struct {
	seen     map[reflect.Type]bool
	layout   strings.Builder // describes them all
	own      []string        // the names of those that the notebook declares
	packages []string        // the import paths of the others
}

// ownType matches the notebook's types in a type's name, such as main.pair[main.row].
var ownType = regexp.MustCompile(`\bmain\.([\pL\pN_]+)`)

func (s *typeSet) add(t reflect.Type) {
	fmt.Fprintln(&s.layout, t, t.Kind())
	if s.seen[t] {
		return
	}
	s.seen[t] = true
	for _, match := range ownType.FindAllStringSubmatch(t.String(), -1) {
		s.own = append(s.own, match[1])
	}
	if t.PkgPath() != "" && t.PkgPath() != "main" {
		s.packages = append(s.packages, t.PkgPath())
	}
	switch t.Kind() {
	case reflect.Array, reflect.Pointer, reflect.Slice:
		s.add(t.Elem())
	case reflect.Map:
		s.add(t.Key())
		s.add(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			s.layout.WriteString(field.Name + " ")
			s.add(field.Type)
		}
	}
}
