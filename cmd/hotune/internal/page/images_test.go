package page

import (
	"encoding/base64"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
)

const (
	pngFile = "\x89PNG\r\n\x1a\npixels"
	svgFile = `<?xml version="1.0" encoding="ISO-8859-1"?><svg xmlns="http://www.w3.org/2000/svg"/>`
)

func encoded(content string) string {
	return base64.StdEncoding.EncodeToString([]byte(content))
}

func renderIn(dir, text string) Page {
	cell := markdownCell(text)
	cell.Attachments = map[string]ipynb.Bundle{
		"a b.png":  {"image/png": encoded(pngFile)},
		"text.svg": {"image/svg+xml": svgFile},
		"a.pdf":    {"application/pdf": encoded("private")},
	}
	return Notebook(&ipynb.Notebook{Cells: []*ipynb.Cell{cell}}, dir)
}

func TestImagesAreInlined(t *testing.T) {
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{"in/é 5%.png": pngFile, "a.svg": svgFile})
	png := `src="data:image/png;base64,` + encoded(pngFile) + `"`
	svg := `src="data:image/svg+xml;base64,` + encoded(svgFile) + `"`
	cases := map[string]string{
		"![](in/%C3%A9%205%25.png)":        png,
		`<img src="in/é 5%.png" width=40>`: png + ` width="40"`,
		"![][ref]\n\n[ref]: a.svg?v=2":     svg,
		"![](attachment:a%20b.png)":        png,
		`<img src="attachment:a b.png">`:   png,
		"![](attachment:text.svg)":         svg,
		"<img " + png + ">":                png,
	}
	for text, want := range cases {
		p := renderIn(dir, text)
		expectBody(t, p, want)
		expectWarnings(t, p)
	}
}

func TestOnlyImagesAreInlined(t *testing.T) {
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{
		"notes.png": "BM private",
		"notes.svg": "private <svg/>",
		"in/a.png":  pngFile,
	})
	cases := map[string]string{
		"notes.png":        "it is not a PNG",
		"notes.svg":        "it is not a PNG",
		"in":               "it is not a PNG",
		"attachment:a.pdf": "it is not a PNG",
		"attachment:c.png": "no such attachment",
		"gone.png":         "cell 1: the image gone.png is left out: there is no such file",

		filepath.ToSlash(filepath.Join(dir, "in/a.png")): "from the notebook's folder",
	}
	for source, want := range cases {
		p := renderIn(dir, `<img src="`+source+`">`)
		expectWarnings(t, p, want)
		expectBody(t, p, `<span class="unrendered">the image`)
		if strings.Contains(string(p.Body), "data:") {
			t.Errorf("%s is inlined", source)
		}
	}
}

func TestAnImageFromOutsideTheProjectDrawsAWarning(t *testing.T) {
	root := t.TempDir()
	writeFiles(t, root, map[string]string{
		"outside.png":       pngFile,
		"project/go.mod":    "",
		"project/a.png":     pngFile,
		"project/study/any": "",
	})
	dir := filepath.Join(root, "project", "study")
	expectWarnings(t, renderIn(dir, "![](../a.png)"))
	expectWarnings(t, renderIn(dir, "![](../../outside.png)"), "outside.png, which is outside")
	if err := os.Symlink("../../outside.png", filepath.Join(dir, "link.png")); err != nil {
		t.Skip("no symbolic links:", err)
	}
	expectWarnings(t, renderIn(dir, "![](link.png)"), "outside.png, which is outside")
}
