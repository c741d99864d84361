// Package workcopy puts the notebooks and the library on disk, so that cells can
// be compiled against it with no checkout.
package workcopy

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/hotune/hotune"
	"github.com/hotune/hotune/internal/store"
)

// ModuleEnv names the variable that tells a notebook's first cell where the library is.
const ModuleEnv = "HOTUNE_MODULE"

// files lists the embedded files, without tests.
func files() []string {
	var names []string
	// Reading embedded files cannot fail.
	_ = fs.WalkDir(hotune.Source, ".", func(name string, entry fs.DirEntry, _ error) error {
		if entry.Name() == "testdata" {
			return fs.SkipDir
		}
		if !entry.IsDir() && !strings.HasSuffix(name, "_test.go") {
			names = append(names, name)
		}
		return nil
	})
	return names
}

// Notebooks returns the paths of the embedded notebooks in reading order.
func Notebooks() []string {
	var names []string
	for _, name := range files() {
		if path.Ext(name) == ".ipynb" {
			names = append(names, name)
		}
	}
	return names
}

// Write puts a working copy in dir. It never overwrites, and returns the files
// that it kept although they differ. It fails if dir holds another Go module.
func Write(dir string) (kept []string, err error) {
	if exists(filepath.Join(dir, "go.mod")) && !isModule(dir) {
		return nil, fmt.Errorf("%s holds another Go module: choose a new folder", dir)
	}
	for _, name := range files() {
		data, _ := hotune.Source.ReadFile(name)
		target := filepath.Join(dir, filepath.FromSlash(name))
		existing, err := os.ReadFile(target)
		if errors.Is(err, fs.ErrNotExist) {
			err = create(target, data)
		} else if err == nil && !bytes.Equal(existing, data) {
			kept = append(kept, name)
		}
		if err != nil {
			return kept, err
		}
	}
	return kept, nil
}

// create writes a file, and the folders above it.
func create(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return store.WriteFile(path, data)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// isModule reports whether dir is the top folder of a checkout or working copy.
func isModule(dir string) bool {
	text, err := os.ReadFile(filepath.Join(dir, "go.mod"))
	if err != nil {
		return false
	}
	words := strings.Fields(string(text))
	return len(words) >= 2 && words[0] == "module" && words[1] == "github.com/hotune/hotune"
}

// Find returns the absolute path of the checkout or working copy that dir is in.
func Find(dir string) (root string, found bool) {
	root, err := filepath.Abs(dir)
	if err != nil {
		return "", false
	}
	for !isModule(root) {
		parent := filepath.Dir(root)
		if parent == root {
			return "", false
		}
		root = parent
	}
	return root, true
}

// Fingerprint identifies the library's source in a module by a short checksum.
func Fingerprint(module fs.FS) string {
	sum := sha256.New()
	for _, name := range files() {
		if path.Ext(name) != ".ipynb" {
			data, _ := fs.ReadFile(module, name) // a missing file counts as an empty one
			fmt.Fprintf(sum, "%s %d\n%s", name, len(data), data)
		}
	}
	return fmt.Sprintf("%x", sum.Sum(nil)[:6])
}

// CacheDir returns hotune's folder in the user's cache.
func CacheDir() (string, error) {
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("no cache folder: %w", err)
	}
	return filepath.Join(dir, "hotune"), nil
}

// Cached returns a copy of the embedded library in the cache. Its path is stable,
// which keeps Go's build cache warm. It fails if that copy has been edited.
func Cached() (string, error) {
	dir, err := CacheDir()
	if err != nil {
		return "", err
	}
	fingerprint := Fingerprint(hotune.Source)
	dir = filepath.Join(dir, "library", fingerprint)
	if _, err := Write(dir); err != nil {
		return "", err
	}
	if Fingerprint(os.DirFS(dir)) != fingerprint {
		return "", fmt.Errorf("the cached library has been changed: delete %s", dir)
	}
	return dir, nil
}

// ModuleFor returns the library for notebooks in dir: the one that ModuleEnv
// names, the one that they are in, or else the embedded one.
func ModuleFor(dir string) (string, error) {
	if root := os.Getenv(ModuleEnv); root != "" {
		return filepath.Abs(root)
	}
	if root, found := Find(dir); found {
		return root, nil
	}
	return Cached()
}
