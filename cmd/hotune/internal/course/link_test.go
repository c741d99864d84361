package course

import (
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
)

// Whatever is typed into one answer, reading and linking do not panic, and the test of
// another answer keeps a program that compiles.
func TestADamagedAnswerFailsOnlyItsOwnTest(t *testing.T) {
	if testing.Short() {
		t.Skip("it compiles the library, and type-checks 400 programs")
	}
	t.Parallel()
	module, _ := filepath.Abs("../../../..")
	source, err := ipynb.Load(filepath.Join(module, "notebooks/assignments/a1-tuners.ipynb"))
	if err != nil {
		t.Fatal(err)
	}
	a, err := readAssignment(source)
	if err != nil {
		t.Fatal(err)
	}
	session, err := newSession(t.Context(), t.TempDir(), module)
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	imports := newPackages(t.Context(), session)
	imports.offline = true
	if err := imports.installHarness(); err != nil {
		t.Fatal(err)
	}

	hb := a.tests[1]
	na := a.tests[2]
	answer := source.Cells[hb.number-2]
	original := withoutMarkers(string(answer.Source))
	typos := []string{"", "(", ")", "{", "}", "`", "/*", "\n", "_", ".", "\n%%\n", "\nfunc "}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		start := strings.Index(original, "type myHB")
		start += rng.IntN(len(original) - start)
		end := min(len(original), start+rng.IntN(8))
		answer.Source = ipynb.Text(original[:start] + typos[rng.IntN(len(typos))] + original[end:])
		w := a.readWork(source)
		if p := a.link(hb, w, imports); len(p.compileErrors) == 0 {
			p.audit(nil)
		}
		if p := a.link(na, w, imports); len(p.compileErrors) > 0 || len(p.dropped) > len(w.notes) {
			t.Fatalf("NA's test is broken by:\n%s", answer.Source)
		}
	}
}
