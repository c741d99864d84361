package reach

import (
	"slices"
	"strings"
	"testing"

	"github.com/hotune/hotune/internal/gosource"
)

const header = `package main
import (
	"fmt"
	"math/rand/v2"
	"os"
	"time"
	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/record"
	"github.com/hotune/hotune/notebooks/nb"
)
`

// sourcesOf analyses the first call of nb.Keep in some declarations.
func sourcesOf(t *testing.T, code string, call Call) (Sources, error) {
	t.Helper()
	code = header + code
	program, err := Parse(gosource.File{Name: "main.go", Source: code})
	if err != nil {
		t.Fatal(err)
	}
	before, _, _ := strings.Cut(code, "nb.Keep")
	call.File = "/some folder/main.go"
	call.Line = 1 + strings.Count(before, "\n")
	return program.Sources(call)
}

func codeOf(t *testing.T, code string, call Call) string {
	t.Helper()
	sources, err := sourcesOf(t, code, call)
	if err != nil {
		t.Fatalf("%v in\n%s", err, code)
	}
	return sources.Code
}

// In the next two tests, each # in a program stands first for 1 and then for 2.
func changesCode(t *testing.T, program string, call Call) bool {
	t.Helper()
	first := codeOf(t, strings.ReplaceAll(program, "#", "1"), call)
	second := codeOf(t, strings.ReplaceAll(program, "#", "2"), call)
	return first != second
}

func TestWhatTheFunctionReachesCounts(t *testing.T) {
	const call = "var kept = nb.Keep(f)\n"
	for _, program := range []string{
		"var kept = nb.Keep(func() int { return # })",
		"var kept = nb.Keep[int](makeFunction(#))",
		call + "func f() int { return g() }\nfunc g() int { return # }",
		call + "func f() int { return b }\nconst (\na = iota + #\nb\n)",
		call + "func f() int { return v }\nvar v = w\nvar w = #",
		call + "func f() int { return len(T{}) }\ntype T [#]int",
		call + "func f() any { return T{} }\ntype T struct{}\nfunc (*T) M() int { return # }",
		call + "func f() any { return T[int]{} }\ntype T[E any] []E\nfunc (T[E]) M() { _ = # }",
		call + "func f() any { return T{} }\ntype T []int\ntype A = T\nfunc (A) M() { _ = # }",
		call + "func f() any { return map[int]int{v: 0} }\nvar v = #",
		call + "func f() int { return v }\nvar v = 0\nvar other = set()\n" +
			"func set() int { v = #; return 0 }",
		call + "func f() int { return data[0] }\nvar data = []int{0}\n" +
			"var view = data[:1]\nvar _ = copy(view, []int{#})",
		"var pair = []int{copy(data, []int{#}), nb.Keep(f)}\n" +
			"func f() int { return data[0] }\nvar data = []int{0}",
	} {
		if !changesCode(t, program, Call{}) {
			t.Errorf("the change went unseen in\n%s", program)
		}
	}

	const throughInput = "var kept = nb.Keep(f, v)\ntype T int\nfunc (T) M() int { return # }"
	if !changesCode(t, throughInput, Call{Inputs: []any{0}, Types: []string{"T"}}) {
		t.Error("the change to a method of an input went unseen")
	}
}

func TestTheRestDoesNotCount(t *testing.T) {
	const base = `var kept = nb.Keep(f, listed)
		var data, order = load(), 0
		var fixed = 3
		type result struct{ score int }
		func (result) show() {}
		func f() result { local := data[0]; return result{score: local + listed + fixed} }
		`
	for _, addition := range []string{
		"// comment #",
		"func unrelated() int { return # }",
		"func main() { data[0] = # }",
		"var listed = # + rand.Int()",
		"var local = #",
		"var score = #",
		"func show() int { return # }",
		"var title = fmt.Sprint(fixed, #)",
		"var later = evaluate(kept, data, #)",
		"var second = nb.Keep(func() int { return data[#] })",
	} {
		if changesCode(t, base+addition, Call{Inputs: []any{0}}) {
			t.Errorf("this counted: %s", addition)
		}
	}
}

func TestOnlyUsedPackagesCount(t *testing.T) {
	sources, err := sourcesOf(t, "var kept = nb.Keep(func() any { return ht.LawHB })", Call{})
	if err != nil || !slices.Equal(sources.Packages, []string{libraryPath + "/ht"}) {
		t.Errorf("got %v, %v", sources.Packages, err)
	}
}

func TestNamedFilesAreFound(t *testing.T) {
	const call = "var kept = nb.Keep(f)\n"
	for _, program := range []string{
		call + `func f() any { var r *record.Reader; return nb.Must(os.ReadFile("rig.csv")) }`,
		call + `func f() any { name := "rig.csv"; return nb.Must(os.Open(name)) }`,
		call + `func f() any { return data }
			const name = "rig.csv"
			var data = load(1, name)
			func load(n int, path string) any { return nb.Must(record.Read(path, options)) }`,
	} {
		sources, err := sourcesOf(t, program, Call{})
		if err != nil || !slices.Contains(sources.Texts, "rig.csv") {
			t.Errorf("got %q, %v for\n%s", sources.Texts, err, program)
		}
	}
	const listed = "func g(s string) { nb.Keep(func() any { return nb.Must(os.Open(s)) }, s) }"
	codeOf(t, listed, Call{Inputs: []any{"rig.csv"}})
}

func TestUntraceableDependenciesAreReported(t *testing.T) {
	const call = "var kept = nb.Keep(f)\n"
	const returnsV = call + "func f() any { return v }\n"
	errorsByProgram := map[string]string{
		"func g(n int) { nb.Keep(func() int { return n }) }":            "value of n",
		"var g = func(f func() int) { nb.Keep(f) }":                     "value of f",
		"func g[T any]() { nb.Keep(func() any { return new(T) }) }":     "type T",
		"func g() { v++; nb.Keep(func() int { return v }) }\nvar v = 0": "value of v",
		"var a, b = nb.Keep(f), nb.Keep(g)":                             "one a line",
		"var alias = nb.Keep[int]":                                      "not found",

		returnsV + "var v = time.Now()":         "value of v",
		returnsV + "var v = rand.Float64()":     "value of v",
		returnsV + "var v = ht.NewRand(1)":      "generator v",
		returnsV + `var v = os.Getenv("N")`:     "os.Getenv",
		returnsV + "var v = os.ReadFile":        "os.ReadFile",
		returnsV + `var v, _ = os.ReadDir(".")`: "os.ReadDir",

		returnsV + "var v = table.Columns\nvar table = record.Read(dir + name)": "(function, v)",

		call + `func f() { record.Read(fmt.Sprint("run", 1), options) }`:    "record.Read",
		call + `func f() { name := "a"; name += "b"; os.Open(name) }`:       "os.Open",
		call + `func f() { g("a"); h(g) }; func g(s string) { os.Open(s) }`: "os.Open",
	}
	for program, want := range errorsByProgram {
		_, err := sourcesOf(t, program, Call{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q for\n%s", err, want, program)
		}
	}
}
