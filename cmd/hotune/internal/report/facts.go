// Package report writes hotune's pages: a notebook, all the notebooks, and a fit.
package report

import (
	"context"
	"fmt"
	"io/fs"
	"os/exec"
	"runtime"
	"slices"
	"strings"

	"github.com/hotune/hotune/cmd/hotune/internal/page"
	"github.com/hotune/hotune/cmd/hotune/internal/workcopy"
	"github.com/hotune/hotune/internal/provenance"
)

// facts says what a page's numbers depend on. It holds no time or path, so that two
// runs give the same page.
func facts(library fs.FS, goVersion string, used []provenance.Entry) []page.Fact {
	versions := []string{"hotune source " + workcopy.Fingerprint(library), goVersion}
	requirements, _ := fs.ReadFile(library, "go.mod")
	for line := range strings.Lines(string(requirements)) {
		if strings.Contains(line, "gonum.org/") {
			versions = append(versions, strings.TrimSpace(line))
		}
	}
	var seeds []uint64
	var data []page.Fact
	for _, entry := range used {
		if fact := (page.Fact{Name: "Data", Value: fmt.Sprintf("%s, SHA-256 %s", entry.File, entry.SHA256)}); entry.Seed != nil {
			seeds = append(seeds, *entry.Seed)
		} else if !slices.Contains(data, fact) {
			data = append(data, fact)
		}
	}
	if data == nil {
		data = []page.Fact{{Name: "Data", Value: "no file was read through narx/record"}}
	}
	return append([]page.Fact{
		{Name: "Versions", Value: strings.Join(versions, ", ")},
		{Name: "Platform", Value: runtime.GOOS + "/" + runtime.GOARCH},
		{Name: "Seeds", Value: listSeeds(seeds)},
	}, data...)
}

// listSeeds puts the smallest first, since those are the ones that a person typed.
func listSeeds(seeds []uint64) string {
	const most = 20
	slices.Sort(seeds)
	if seeds = slices.Compact(seeds); len(seeds) == 0 {
		return "none"
	}
	text := strings.ReplaceAll(strings.Trim(fmt.Sprint(seeds[:min(len(seeds), most)]), "[]"), " ", ", ")
	if len(seeds) > most {
		text += fmt.Sprintf(" and %d more", len(seeds)-most)
	}
	return text
}

// toolchain returns the version of the Go that compiles the cells.
func toolchain(ctx context.Context) string {
	version, err := exec.CommandContext(ctx, "go", "env", "GOVERSION").Output()
	if err != nil {
		return "an unknown Go"
	}
	return strings.TrimSpace(string(version))
}
