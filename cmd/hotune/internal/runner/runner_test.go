package runner

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
)

func run(t *testing.T, options Options, sources ...string) (outputs []string, err error) {
	t.Helper()
	nb := new(ipynb.Notebook)
	for _, source := range sources {
		nb.Cells = append(nb.Cells, &ipynb.Cell{Type: ipynb.Code, Source: ipynb.Text(source)})
	}
	_, err = Run(t.Context(), nb, options, nil)
	for _, cell := range nb.Cells {
		var text strings.Builder
		for _, output := range cell.Outputs {
			text.WriteString(string(output.Text) + output.Data.Get("text/plain"))
		}
		outputs = append(outputs, text.String())
	}
	return outputs, err
}

func TestCellsMeanWhatTheyDoInGoNB(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "here"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	var sources, want []string
	for _, cell := range [][2]string{
		{"%noautoget\n!ls\n!*ls \\\n go.mod", "here\ngo.mod\n"},
		{"var a, b = 1, 2\nconst (\n x = iota\n y\n)\ntype T int\nfunc f() int { return a + b }", ""},
		{"%%\na = 10\nfmt.Print(f(), y, T(1))", "12 1 1"},
		{"func main() { fmt.Print(f()) }", "3"}, // values do not carry over
		{"var b = 5\n%%\nfmt.Print(f())", "6"},
		{"%%\nfmt.Printf(\"%v %[1]T\", T(1))", "1 main.T"},
		{"func (T) String() string { return \"one\" }\n%%\nfmt.Print(T(1))", "one"},
		{"import r \"math/rand/v2\"\nimport \"os\"", ""},
		{"var n = flag.String(\"n\", \"\", \"\")\n%% -n \"x y\"\nfmt.Print(*n, r.IntN(1))", "x y0"},
		{"%env K=v\n%%\nfmt.Print(os.Getenv(\"K\"))", "Set: K=\"v\"\nv"},
		{"func init_hello() { fmt.Print(\"hello \") }", "hello "},
		{"//gonb:%%\nfmt.Print(\"again\")", "hello again"},
		{"!exit 3", "exit status 3\n"},
	} {
		sources, want = append(sources, cell[0]), append(want, cell[1])
	}
	if got, err := run(t, Options{Dir: dir}, sources...); err != nil || fmt.Sprintf("%q", got) != fmt.Sprintf("%q", want) {
		t.Errorf("\n got %q (%v)\nwant %q", got, err, want)
	}
}

func TestErrorsPointToCellAndLine(t *testing.T) {
	t.Parallel()
	for want, sources := range map[string][]string{
		"cell 2, line 3: undefined: nope":                    {"%%\nfmt.Print(1)", "%%\n\nnope()"},
		"cell 1, line 2: undefined: later":                   {"%%\nlater()", "func later() {}"},
		"cell 1, line 1: expected declaration":               {"x := 1"},
		"cell 2, line 2: exit status 2, after panic: boom":   {"func f() { panic(\"boom\") }", "%%\nf()"},
		"line 2: the built-in runner does not support %wasm": {"\n%wasm"},
		"does not support %%writefile":                       {"%%writefile x"},
		"needs GoNB itself":                                  {`import "github.com/janpfeifer/gonb/gonbui"`},
		"printing more than 9999 bytes":                      {"%%\nfor { fmt.Println(1) }"},
	} {
		if _, err := run(t, Options{OutputLimit: 9999}, sources...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := run(t, Options{Timeout: 100 * time.Millisecond}, "%%\nfor {}"); err == nil || !strings.Contains(err.Error(), "time limit") {
		t.Errorf("got %v", err)
	}
}

func TestIndependentCellsShareALink(t *testing.T) {
	var cells []*Cell
	for i, source := range []string{"var a = f()\nfunc f() int { return 1 }", "var b = []int{1}\n%%\n_ = a", "type T int\nfunc (T) M() {}", "func f() int { return 2 }"} {
		c, err := Parse(i, source)
		if err != nil {
			t.Fatal(err)
		}
		cells = append(cells, c)
	}
	if p := newProgram(nil, cells[0], cells[1:]); len(p.cells) != 3 {
		t.Errorf("%d cells linked, want all up to the redefinition", len(p.cells))
	}
}

func TestMessagesSurviveAnySplitOfTheStream(t *testing.T) {
	const text = "θ#M{\"data\":{\"text/plain\":\"1\"},\"id\":\"a\"}\n# ϑ\n#M{\"data\":{\"text/plain\":\"2\"},\"id\":\"a\"}\n#Mend\n"
	for cut := range len(text) {
		var out Collector
		s := streams{sink: &out, mark: "#M", room: 999}
		s.writeOut([]byte(text[:cut]))
		s.writeOut([]byte(text[cut:]))
		s.flush()
		if o := out.Outputs(); len(o) != 3 || o[0].Text != "θ" || o[1].Data.Get("text/plain") != "2" || o[2].Text != "# ϑ\n" || s.last != "end" {
			t.Fatalf("cut at %d: %+v", cut, o)
		}
	}
}
