package main

import (
	"os"
	"slices"
	"strings"
	"testing"
)

const sampleSource = `package sample

func Tested(a, b int) int { return a + b }

func Weak(a int) int { return a * 1 }

func Untested(a int) int { return -a }

func Join(a, b string) string { return a + b }
`

const sampleTest = `package sample

import "testing"

func Test(t *testing.T) {
	if Tested(2, 3) != 5 || Weak(2) != 2 {
		t.Fail()
	}
}
`

func writeFile(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestReportsSurvivorsAndRerunsThem(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "go.mod", "module sample\n")
	writeFile(t, "sample.go", sampleSource)
	writeFile(t, "sample_test.go", sampleTest)
	check := func(o options, want ...string) {
		t.Helper()
		var out strings.Builder
		if err := o.run(&out, []string{"."}); err != nil {
			t.Fatal(err)
		}
		got := strings.Split(strings.TrimSpace(out.String()), "\n")
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}

	const weak = "sample.go:5:33: * to / (survived)"
	const untested = "sample.go:7:35: - dropped (not covered)"
	check(options{}, weak, untested, "sample: caught 1/3", "caught 1/3")

	writeFile(t, "earlier", weak+"\n")
	check(options{only: "earlier"}, weak, "sample: caught 0/1", "caught 0/1")

	writeFile(t, "sample_test.go", strings.Replace(sampleTest, "!= 5", "!= 6", 1))
	if err := (options{}).run(new(strings.Builder), []string{"."}); err == nil {
		t.Error("tests that fail without a mutant were accepted")
	}
}

func TestEachKindOfMutant(t *testing.T) {
	const head = "package p; func f() { "
	mutants, err := mutantsOf("p", "p.go", []byte(head+"if !a { x += min(b, c) }; y := b < c }"))
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, m := range mutants {
		got = append(got, strings.TrimPrefix(string(m.mutated()), head))
	}
	want := []string{
		"if false && (!a) { x += min(b, c) }; y := b < c }",
		"if  a { x += min(b, c) }; y := b < c }",
		"if !a { if false { x += min(b, c) } }; y := b < c }",
		"if !a { x -=  min(b, c) }; y := b < c }",
		"if !a { x += max (b, c) }; y := b < c }",
		"if !a { x += min(b, c) }; y := b >=  c }",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
