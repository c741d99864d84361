package hotune_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/hotune/hotune/"

// dependencies lists all that the packages matching a pattern import, directly or not.
func dependencies(t *testing.T, pattern string) []string {
	t.Helper()
	output, err := exec.Command("go", "list", "-deps", pattern).Output()
	if err != nil {
		t.Fatalf("go list %s: %v", pattern, err)
	}
	return strings.Fields(string(output))
}

func TestImportsRunOneWay(t *testing.T) {
	for pattern, above := range map[string][]string{
		"./internal/...":  {"ht", "narx", "viz", "notebooks", "cmd"},
		"./ht/...":        {"narx", "viz", "notebooks", "cmd"},
		"./narx/...":      {"viz", "notebooks", "cmd"},
		"./viz/...":       {"notebooks", "cmd"},
		"./notebooks/...": {"cmd"},
	} {
		for _, dependency := range dependencies(t, pattern) {
			inModule, ours := strings.CutPrefix(dependency, module)
			folder, _, _ := strings.Cut(inModule, "/")
			if ours && slices.Contains(above, folder) {
				t.Errorf("%s imports %s", pattern, inModule)
			}
		}
	}
}

func TestLibrariesLinkNoPlottingOrJupyter(t *testing.T) {
	heavy := []string{"gonum.org/v1/plot", "zmq", "cobra", "internal/display"}
	for pattern, forbidden := range map[string][]string{
		"./ht/...":   heavy,
		"./narx/...": heavy,
		"./narx":     {"excelize"},
	} {
		linked := strings.Join(dependencies(t, pattern), " ")
		for _, name := range forbidden {
			if strings.Contains(linked, name) {
				t.Errorf("%s links %s", pattern, name)
			}
		}
	}
}
