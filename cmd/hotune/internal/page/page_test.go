package page

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
)

func TestMarkdown(t *testing.T) {
	for text, want := range map[string]string{
		"$a_1 * b_2 * c<d$":        `<span class="math">a_1 * b_2 * c&lt;d</span>`,
		"$$\n- x\n=\n$$":           "<span class=\"math display\">\n- x\n=\n</span>",
		"`$x$` costs \\$5 or $6":   "<code>$x$</code> costs $5 or $6",
		"from $5 to $6":            "from $5 to $6",
		"<script>x</script>":       "&lt;script&gt;x&lt;/script&gt;",
		"[a](javascript:alert(1))": `<a href="">`,
		"![$x$](a.png)":            `alt="$x$"`,
		"|a|\n|-|\n|$|x|$|":        `<td><span class="math">|x|</span></td>`,
	} {
		if got := Markdown(text); !strings.Contains(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const text = "</title><img src=x>"
	nb := &ipynb.Notebook{Cells: []*ipynb.Cell{
		{Type: ipynb.Code, Source: text, Outputs: []ipynb.Output{{Name: "stdout", Text: text}}}, {Type: ipynb.Markdown, Source: text}, {Type: "raw", Source: text},
	}}
	path := filepath.Join(t.TempDir(), "page.html")
	if err := (Page{Title: text, Body: Notebook(nb), Facts: []Fact{{text, text}}}).Save(path); err != nil {
		t.Fatal(err)
	}
	if page, _ := os.ReadFile(path); strings.Contains(string(page), "<img") || strings.Count(string(page), "&lt;img") != 6 {
		t.Errorf("got %s", page)
	}
}

func TestKaTeXIsInlinedOrPinned(t *testing.T) {
	dir := t.TempDir()
	if got := findKaTeX([]string{dir}); strings.Count(string(got), `integrity="sha384-`) != 2 {
		t.Errorf("without a copy: %s", got)
	}
	_ = os.Mkdir(filepath.Join(dir, "fonts"), 0o700)
	for name, text := range map[string]string{"katex.min.js": "js", "fonts/A.woff2": "abc", "katex.min.css": "{src:url(fonts/A.woff2) x,url(fonts/A.ttf)}"} {
		_ = os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600)
	}
	if got := string(findKaTeX([]string{dir})); !strings.Contains(got, "base64,YWJj") || strings.Contains(got, "fonts/") {
		t.Errorf("with a copy: %s", got)
	}
}
