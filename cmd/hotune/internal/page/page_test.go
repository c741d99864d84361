package page

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
)

func markdownCell(text string) *ipynb.Cell {
	return &ipynb.Cell{Type: ipynb.Markdown, Source: ipynb.Text(text)}
}

func codeCell(source string, outputs ...ipynb.Output) *ipynb.Cell {
	return &ipynb.Cell{Type: ipynb.Code, Source: ipynb.Text(source), Outputs: outputs}
}

func printed(text string) ipynb.Output {
	return ipynb.Output{Type: "stream", Name: "stdout", Text: ipynb.Text(text)}
}

func displayed(data ipynb.Bundle) ipynb.Output {
	return ipynb.Output{Type: "display_data", Data: data}
}

// render returns the page of a notebook that has no folder.
func render(cells ...*ipynb.Cell) Page {
	return Notebook(&ipynb.Notebook{Cells: cells}, "")
}

// saved returns the file that a page is written to.
func saved(t *testing.T, p Page) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "page.html")
	if err := p.Save(path); err != nil {
		t.Fatal(err)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func writeFiles(t *testing.T, dir string, files map[string]string) {
	t.Helper()
	for name, content := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// expectBody fails unless the page's body has every one of the texts.
func expectBody(t *testing.T, p Page, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(string(p.Body), text) {
			t.Errorf("%q is missing from\n%s", text, p.Body)
		}
	}
}

// expectWarnings fails unless the page has exactly one warning for each text, which holds it.
func expectWarnings(t *testing.T, p Page, texts ...string) {
	t.Helper()
	if len(p.Warnings) != len(texts) {
		t.Errorf("got the warnings %q, want %q", p.Warnings, texts)
		return
	}
	for i, text := range texts {
		if !strings.Contains(p.Warnings[i], text) {
			t.Errorf("got the warning %q, want %q", p.Warnings[i], text)
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const text = "</title><img src=x>"
	raw := &ipynb.Cell{Type: "raw", Source: text}
	p := render(codeCell("// "+text, printed(text)), markdownCell("`"+text+"`"), raw)
	p.Title = text
	p.Facts = []Fact{{Name: text, Value: text}}
	file := saved(t, p)
	if strings.Contains(file, "<img") || strings.Count(file, "&lt;img") != 7 {
		t.Errorf("got %s", file)
	}
}

func TestKaTeXIsInlinedOrPinned(t *testing.T) {
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{
		"katex.min.js":  "js",
		"katex.min.css": "{src:url(fonts/A.woff2) x,url(fonts/A.ttf)}",
	})
	got := string(findKaTeX([]string{dir}).html())
	if strings.Count(got, `integrity="sha384-`) != 2 {
		t.Errorf("without the font: %s", got)
	}
	writeFiles(t, dir, map[string]string{"fonts/A.woff2": "abc"})
	got = string(findKaTeX([]string{dir}).html())
	if !strings.Contains(got, "base64,YWJj") || strings.Contains(got, "fonts/") {
		t.Errorf("with a whole copy: %s", got)
	}
}

func TestOnlyAPageWithFormulasCarriesKaTeX(t *testing.T) {
	typesetter := string(installedKaTeX().html())
	if strings.Contains(saved(t, render(markdownCell("words"))), typesetter) {
		t.Error("a page of words has KaTeX")
	}
	if !strings.Contains(saved(t, render(markdownCell("$x$"))), typesetter) {
		t.Error("a page with a formula lacks KaTeX")
	}
	table := Page{Body: `<span class="hotune-math">\(x\)</span>`}
	if !strings.Contains(saved(t, table), typesetter) {
		t.Error("a page with a formula in a table lacks KaTeX")
	}
}
