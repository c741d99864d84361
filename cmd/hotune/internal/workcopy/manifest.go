package workcopy

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/hotune/hotune"
)

// manifest maps each file of a library to its checksum as hotune wrote it, which
// tells an edited file from an old one. It is stored in the format of sha256sum.
type manifest map[string]string

// manifestName is the file in which a working copy keeps its manifest.
const manifestName = ".hotune-library.sum"

// firstRelease is the manifest of the first release, which stored none.
//
//go:embed first-release.sum
var firstRelease string

var embeddedManifest = sync.OnceValue(func() manifest {
	m := manifest{}
	for _, name := range libraryFiles(hotune.Source) {
		data, _ := hotune.Source.ReadFile(name)
		m[name] = checksum(data)
	}
	return m
})

// checksum does not count the line endings that git may change on Windows.
func checksum(data []byte) string {
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	return fmt.Sprintf("%x", sha256.Sum256(data))
}

// readManifest returns the manifest of the working copy in dir. It passes over any
// line that does not name a file inside dir.
func readManifest(dir string) manifest {
	text := firstRelease
	stored, err := os.ReadFile(filepath.Join(dir, manifestName))
	if err == nil {
		text = string(stored)
	}
	m := manifest{}
	for line := range strings.Lines(text) {
		sum, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		if filepath.IsLocal(name) {
			m[name] = sum
		}
	}
	return m
}

func (m manifest) has(name string) bool { return m[name] != "" }

func (m manifest) names() []string { return slices.Sorted(maps.Keys(m)) }

func (m manifest) encode() []byte {
	var text bytes.Buffer
	for _, name := range m.names() {
		fmt.Fprintf(&text, "%s  %s\n", m[name], name)
	}
	return text.Bytes()
}
