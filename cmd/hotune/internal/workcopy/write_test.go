package workcopy

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hotune/hotune"
)

// folder maps the names of files to their contents.
type folder map[string]string

func (f folder) writeTo(t *testing.T, dir string) {
	t.Helper()
	for name, text := range f {
		if err := create(filepath.Join(dir, name), []byte(text)); err != nil {
			t.Fatal(err)
		}
	}
}

func readFolder(t *testing.T, tree fs.FS) folder {
	t.Helper()
	f := folder{}
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(tree, name)
		f[name] = string(data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// otherRelease returns a working copy with one file that the embedded library has
// in another version, and one that it lacks.
func otherRelease(t *testing.T) string {
	t.Helper()
	library := folder{
		"go.mod":           "module github.com/hotune/hotune\n",
		"narx/obsolete.go": "package narx\n",
	}
	sums := manifest{}
	for name, text := range library {
		sums[name] = checksum([]byte(text))
	}
	library[manifestName] = string(sums.encode())
	dir := t.TempDir()
	library.writeTo(t, dir)
	return dir
}

func checkUpToDate(t *testing.T, dir string) {
	t.Helper()
	if Outdated(dir) || Fingerprint(os.DirFS(dir)) != Fingerprint(hotune.Source) {
		t.Error("the library is not the embedded one")
	}
}

func TestEveryEmbeddedFileIsWritten(t *testing.T) {
	dir := t.TempDir()
	kept, err := Write(dir)
	if err != nil || len(kept) > 0 {
		t.Fatalf("got %v, %v", kept, err)
	}
	written := readFolder(t, os.DirFS(dir))
	for name, text := range readFolder(t, hotune.Source) {
		isTest := strings.HasSuffix(name, "_test.go") || strings.Contains(name, "/testdata/")
		if !isTest && written[name] != text {
			t.Errorf("%s was not written", name)
		}
	}
}

func TestEditsToTheSameReleaseAreKept(t *testing.T) {
	skipIfShort(t)
	dir := t.TempDir()
	if _, err := Write(dir); err != nil {
		t.Fatal(err)
	}
	folder{"notebooks/nb/nb.go": "edited"}.writeTo(t, dir)
	kept, err := Write(dir)
	if err != nil || !slices.Equal(kept, []string{"notebooks/nb/nb.go"}) {
		t.Errorf("got %v, %v", kept, err)
	}
	if readFolder(t, os.DirFS(dir))["notebooks/nb/nb.go"] != "edited" {
		t.Error("the edit was lost")
	}
}

func TestOtherReleaseIsReplacedWhole(t *testing.T) {
	skipIfShort(t)
	dir := otherRelease(t)
	own := folder{Notebooks()[0]: "my notes", "notebooks/rig.csv": "u,y"}
	own.writeTo(t, dir)
	if !Outdated(dir) {
		t.Error("the old library passes for the embedded one")
	}
	if _, err := Write(dir); err != nil {
		t.Fatal(err)
	}
	checkUpToDate(t, dir)
	after := readFolder(t, os.DirFS(dir))
	for name, text := range own {
		if after[name] != text {
			t.Errorf("%s was overwritten", name)
		}
	}
}

func TestFirstReleaseIsKnownWithoutAManifest(t *testing.T) {
	skipIfShort(t)
	samples := readFolder(t, os.DirFS("testdata"))
	dir := t.TempDir()
	folder{
		"go.mod":                samples["first-release-go.mod.txt"],
		"internal/store/csv.go": samples["first-release-csv.go.txt"],
	}.writeTo(t, dir)
	if !Outdated(dir) {
		t.Error("the first release passes for the embedded one")
	}
	if _, err := Write(dir); err != nil {
		t.Fatal(err)
	}
	checkUpToDate(t, dir)
}

func TestEditedLibraryOfAnotherReleaseIsLeftAlone(t *testing.T) {
	skipIfShort(t)
	// The update would remove the first file and overwrite the second.
	for _, name := range []string{"narx/obsolete.go", "notebooks/nb/nb.go"} {
		dir := otherRelease(t)
		folder{name: "edited"}.writeTo(t, dir)
		before := readFolder(t, os.DirFS(dir))
		_, err := Write(dir)
		if err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("got %v, want an error that names %s", err, name)
		}
		if !maps.Equal(before, readFolder(t, os.DirFS(dir))) {
			t.Error("the folder was changed")
		}

		// The error's advice works.
		if err := os.Remove(filepath.Join(dir, name)); err != nil {
			t.Fatal(err)
		}
		if _, err := Write(dir); err != nil {
			t.Fatal(err)
		}
		checkUpToDate(t, dir)
	}
}

func TestLibraryOfACheckoutIsLeftAlone(t *testing.T) {
	dir := otherRelease(t)
	folder{"cmd/hotune/main.go": "package main\n"}.writeTo(t, dir)
	before := Fingerprint(os.DirFS(dir))
	if _, err := Write(dir); err != nil {
		t.Fatal(err)
	}
	if Outdated(dir) || Fingerprint(os.DirFS(dir)) != before {
		t.Error("the checkout was taken for a working copy")
	}
}

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("it writes the whole library to disk several times")
	}
}
