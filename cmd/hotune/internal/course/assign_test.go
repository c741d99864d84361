package course_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hotune/hotune/cmd/hotune/internal/course"
	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
)

func TestSolutionsGetFullMarksAndHandOutsNone(t *testing.T) {
	skipIfShort(t)
	for name, secrets := range map[string][]string{
		"a1": {"floats.AddScaled", "expectMatch(0.2", "accounts for the factor"},
		"a2": {"period[", "expectBlind(2.7", "ε = 0.5"},
		"a3": {"descent", "expectRise(1.7", "No. It shows"},
		"a4": {"MaxTerms: 6", "7_310", "averag"},
		"a5": {"unforced", "period[", "one sample, repeated"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			handout := source(name)
			if err := course.Assign(t.Context(), handout, "", module); err != nil {
				t.Fatal(err)
			}
			text := string(encoded(t, handout))
			full := string(must(os.ReadFile(sourcePath(name))))
			for _, secret := range append(secrets, "BEGIN", "output_type") {
				if strings.Contains(text, secret) || !strings.Contains(full, secret) {
					t.Errorf("%q should be in the source only", secret)
				}
			}
			results := gradeAll(t, graderOf(t, source(name)), submission("blank", handout),
				submission("solved", solved(source(name))), submission("leaked", source(name)))
			for i, want := range []float64{0, 10, 10} {
				points, possible := results[i].Total()
				if points != want || possible != 10 || results[i].Notes != nil {
					t.Errorf("want %v of 10 and no note:\n%s", want, results[i].Feedback())
				}
			}
			trial{}.check(t, results[1])
			trial{status: course.NeedsReview, says: "marker"}.check(t, results[2])
		})
	}
}

func encoded(t *testing.T, notebook *ipynb.Notebook) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "saved.ipynb")
	if err := notebook.Save(path); err != nil {
		t.Fatal(err)
	}
	return must(os.ReadFile(path))
}

func TestFaultySourcesAreRefused(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	for want, change := range map[string]edit{
		"never ended":         replace("// END SOLUTION", ""),
		"out of place":        appendTo("f-test", "// END HIDDEN TESTS"),
		"looks like a marker": appendTo("f-test", "// begin hidden tests"),
		"AUTOTEST":            appendTo("f-test", "### AUTOTEST f()"),
		"ht.NewHb, which":     appendTo("f", "// FORBID: ht.NewHB, ht.NewHb"),
		"not marked as an":    appendTo("f-test", "// FORBID: ht.NewHB"),
		"would be broken":     replace("// END SOLUTION\n}", "}\n// END SOLUTION"),
	} {
		invalid := smallSource("", returnsTwo, wantsTwo)
		change(invalid)
		err := course.Assign(t.Context(), invalid, "", module)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestNbgradersConventions(t *testing.T) {
	skipIfShort(t)
	const wrong = "func f() int { return 1 }"
	for name, c := range map[string]struct{ answer, test string }{
		"### markers": {answer: strings.ReplaceAll(returnsTwo, "//", "###"), test: wantsTwo},
		"no markers":  {answer: "func f() int { return 2 }", test: wantsTwo},
		"os.Stderr":   {answer: returnsTwo, test: "%%\nif f() != 2 { fmt.Fprint(os.Stderr, 1) }"},
		"log":         {answer: returnsTwo, test: "%%\nif f() != 2 { log.Print(1) }"},
		"println":     {answer: returnsTwo, test: "%%\nif f() != 2 { println(1) }"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			load := func() *ipynb.Notebook { return smallSource("", c.answer, c.test) }
			handout := load()
			if err := course.Assign(t.Context(), handout, "", module); err != nil {
				t.Fatal(err)
			}
			if strings.Contains(string(encoded(t, handout)), "return 2") {
				t.Error("the hand-out holds the solution")
			}
			results := gradeAll(t, graderOf(t, load()), submission("blank", handout),
				submission("wrong", smallSource("", wrong, c.test)))
			for _, result := range results {
				trial{failed: "f"}.check(t, result)
			}
		})
	}
}

func TestEachTestSeesTheAnswerAboveIt(t *testing.T) {
	load := func() *ipynb.Notebook {
		first := smallSource("const want = 2", returnsTwo, "%%\nif f() != want { panic(1) }")
		second := smallSource("const want = 3", strings.ReplaceAll(returnsTwo, "2", "3"),
			"%%\nif f() != want { panic(2) }")
		for i, id := range []string{"given again", "g", "g-test"} {
			second.Cells[i].Metadata["nbgrader"].(map[string]any)["grade_id"] = id
		}
		first.Cells = append(first.Cells, second.Cells...)
		return first
	}
	try(t, load, map[string]trial{
		"both":       {},
		"first only": {edits: edits(body("g", stubBody)), failed: "g"},
	})
}
