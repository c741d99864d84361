package nb

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"sync"

	"github.com/hotune/hotune/internal/store"
	"github.com/hotune/hotune/notebooks/nb/internal/reach"
	"github.com/hotune/hotune/notebooks/nb/internal/snapshot"
)

// Keep returns compute(), and keeps the result for the later cells. Every cell is a
// new process that works out the notebook's variables again, so without Keep a model
// would be fitted once a cell:
//
//	var model = nb.Keep(func() *narx.Model { return fit(data) }, data)
//
// It computes again after a change to the inputs, to any of the notebook's code that
// compute reaches, to a package that this code uses, or to a file whose name is written
// in the code or is an input. List as inputs the variables that compute uses: they
// are compared by value. A variable that is not listed is traced through the code
// that sets it, where that can be done.
//
// Compute must change nothing outside itself, since it is mostly not called. The
// result is an exact copy, unexported fields included. Values last as long as the
// kernel, so a restart or an exported report computes afresh.
//
// If Keep cannot see all that the result depends on, or the result holds something
// that cannot be stored, such as a function, it computes every time and prints a
// warning that says why. Outside a notebook it just calls compute.
func Keep[T any](compute func() T, inputs ...any) T {
	dir, inCell := kernelDir()
	if !inCell {
		return compute()
	}
	_, file, line, _ := runtime.Caller(1)
	call := reach.Call{File: file, Line: line, Inputs: inputs}
	k, err := newKey(dir, call, reflect.TypeFor[T]())
	if err != nil {
		warnNotKept(dir, call, err)
		return compute()
	}
	path := filepath.Join(dir, ".kept", k.name())
	if kept, err := load[T](path); err == nil {
		return kept
	}

	value := compute()
	if k.filesChanged() {
		return value // It may come from either version.
	}
	if k.inputsChanged() {
		const reason = "the function changes one of its inputs: let it work on a copy"
		warnNotKept(dir, call, errors.New(reason))
		return value
	}
	kept, err := save(path, value)
	if err != nil {
		warnNotKept(dir, call, fmt.Errorf("the result cannot be stored: %w", err))
		return value
	}
	return kept
}

// kernelDir returns the temporary folder in which the kernel has built this program.
func kernelDir() (dir string, inCell bool) {
	dir = os.Getenv("GONB_TMP_DIR")
	want, err := os.Stat(dir)
	if err != nil {
		return "", false
	}
	// A program that a cell starts inherits the variable.
	executable, err := os.Executable()
	if err != nil {
		return "", false
	}
	got, err := os.Stat(filepath.Dir(executable))
	return dir, err == nil && os.SameFile(got, want)
}

// save stores a value after its checksum. It returns the copy that later cells will
// get, so that the first cell behaves as they do.
func save[T any](path string, value T) (T, error) {
	var duplicate T
	data, _, err := snapshot.Encode(&value)
	if err != nil {
		return duplicate, err
	}
	if err := snapshot.Decode(data, &duplicate); err != nil {
		return duplicate, err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return duplicate, err
	}
	sum := sha256.Sum256(data)
	return duplicate, store.WriteFile(path, append(sum[:], data...))
}

// load reads what save has stored. It fails if the file is missing or damaged.
func load[T any](path string) (T, error) {
	var value T
	stored, err := os.ReadFile(path)
	if err != nil {
		return value, err
	}
	data := stored[min(sha256.Size, len(stored)):]
	sum := sha256.Sum256(data)
	if !bytes.HasPrefix(stored, sum[:]) {
		return value, errors.New("the kept value is damaged")
	}
	err = snapshot.Decode(data, &value)
	return value, err
}

// warned holds the warnings given so far, so that a loop gives each once.
var warned sync.Map

// warnNotKept names the variable that holds the call, since its warning also appears
// below later cells.
func warnNotKept(dir string, call reach.Call, reason error) {
	_, repeated := warned.LoadOrStore(fmt.Sprint(call.File, call.Line, reason), true)
	if repeated {
		return
	}
	subject := "nb.Keep"
	if program, err := readProgram(dir); err == nil {
		if owner := program.Owner(call); owner != "" {
			subject += " in " + owner
		}
	}
	fmt.Fprintln(os.Stderr, "hotune: warning:", subject, "computes every time, because", reason)
}
