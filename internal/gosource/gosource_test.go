package gosource

import (
	"fmt"
	"go/token"
	"slices"
	"strings"
	"testing"
)

func parse(t *testing.T, code string) *Package {
	t.Helper()
	p, err := ParseDecls(code)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestDeclsAreNamed(t *testing.T) {
	p := parse(t, `import ("math/rand/v2"; y "gopkg.in/yaml.v3"; "gopkg.in/ini.v1"; _ "embed")
		const (a = 1; b = 2)
		var (c, _ = 1, 2; d int)
		type T[E any] []E
		func (t *(T[E])) M() {}
		func f() {}`)
	var got []string
	for _, d := range p.Decls() {
		got = append(got, fmt.Sprint(d.Line, " ", d.Kind, " ", d.Names, d.Receiver, d.ImportPath))
	}
	want := []string{
		"1 import [rand]math/rand/v2",
		"1 import [y]gopkg.in/yaml.v3",
		"1 import [ini]gopkg.in/ini.v1",
		"1 import [_]embed",
		"2 const [a b]",
		"3 var [c _]",
		"3 var [d]",
		"4 type [T]",
		"5 func [T.M]T",
		"6 func [f]",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestSplitKeepsTheMeaning(t *testing.T) {
	for code, want := range map[string]string{
		"var a, b int = 1, 2":        "var a int = 1\nvar b int = 2\n",
		"var a, b int":               "var a int\nvar b int\n",
		"var a, b = f()":             "var a, b = f()\n",
		"const (a, b = 1, 2; c = 3)": "const a = 1\nconst b = 2\nconst c = 3\n",
		"const (a = 1; b)":           "const (a = 1; b)\n",
		"const (a = 1; b = iota)":    "const (a = 1; b = iota)\n",
		"type (T int)":               "type T int\n",
	} {
		p := parse(t, code)
		got := ""
		for _, part := range p.Split(p.Decls()[0]) {
			got += part.Text
		}
		if got != want {
			t.Errorf("%s became %q, want %q", code, got, want)
		}
	}
}

func TestWhatRunsAtStartUp(t *testing.T) {
	for code, want := range map[string]bool{
		`import _ "embed"`:                   true,
		`import . "math"`:                    true,
		`import "math"`:                      false,
		"func init() {}":                     true,
		"func (T) init() {}":                 false,
		"const n = len(a)":                   false,
		"var a, b = f()":                     true,
		"var a = 1 + p.x":                    true,
		"var a = 1 / b":                      true,
		"var a = b / 2":                      false,
		"var a = <-c":                        true,
		"var a = -c":                         false,
		"var a = map[any]int{[]int{}: 1}":    true,
		"var a = T{b: 1}":                    false,
		"var a = func() int { return f() }":  false,
		"var a = func() int { return 1 }()":  true,
		"var a = []int{f()}; var unused int": true,
	} {
		p := parse(t, code)
		whole := p.Decls()[0]
		if whole.RunsCode != want || p.Split(whole)[0].RunsCode != want {
			t.Errorf("%s: want RunsCode to be %v", code, want)
		}
	}
}

func TestReferences(t *testing.T) {
	// A dot precedes a member, and a colon follows what may be a field.
	for code, want := range map[string]string{
		"func f(x T) { y := g(x); _ = y.z }": "f T g",
		"func (T) M() { os.Stdout.Close() }": "T os.Stdout",
		"func init() { v = 1 }":              "v",
		"var v = T{a: b}":                    "v T a: b",
		"var v = map[K]V{a: b}":              "v K V a b",
		"type T struct{ a U; next *T }":      "T U T",
	} {
		var names []string
		for _, r := range parse(t, code).References() {
			name := r.Name
			if r.Member != "" {
				name += "." + r.Member
			}
			if r.MayBeField {
				name += ":"
			}
			if !strings.HasPrefix(code[r.Offset:], name) {
				t.Errorf("%s: %s is not at offset %d", code, name, r.Offset)
			}
			names = append(names, name)
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s: got %q, want %q", code, got, want)
		}
	}
}

func TestWrites(t *testing.T) {
	p := parse(t, `func f(local []int) {
		a, _ = read, 1
		(*b).x[index]++
		for c = range read {}
		g(&d, -read)
		copy(e[1:], read)
		local[0] = len(read)
	}`)
	want := []string{"a", "b", "c", "d", "e"}
	if got := p.Writes(p.Files[0]); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestNormalize(t *testing.T) {
	const code = "f(\n\t\"a  b\", // first\n\t1.0,\n)"
	if got, want := Normalize(code), `f ( "a  b" , 1.0 , ) ; `; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	got := Normalize(code, token.COMMA, token.SEMICOLON)
	if want := `f ( "a  b" 1.0 ) `; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
