// Package page renders self-contained HTML pages.
package page

import (
	"bytes"
	_ "embed"
	"html/template"
	"strings"

	"github.com/hotune/hotune/internal/store"
)

// Page is one HTML file.
type Page struct {
	Title    string
	Body     template.HTML
	Links    []Link // shown above the body
	HideCode bool   // at first; the reader can show it
	Facts    []Fact // how the page was made, shown below the body
}

// Link leads to a related page.
type Link struct{ Text, URL string }

// Fact is a line of a page's provenance.
type Fact struct{ Name, Value string }

var (
	//go:embed page.html
	layoutText string
	layout     = template.Must(template.New("").Parse(layoutText))

	//go:embed page.css
	style string
)

// Save writes the page, whole or not at all.
func (p Page) Save(path string) error {
	data := struct {
		Page
		Style   template.CSS
		Math    template.HTML
		HasCode bool
	}{Page: p, Style: template.CSS(style + highlightStyle()), HasCode: strings.Contains(string(p.Body), `<div class="code">`)}
	if strings.Contains(string(p.Body), `<span class="math`) {
		data.Math = katex()
	}
	var b bytes.Buffer
	if err := layout.Execute(&b, data); err != nil {
		return err
	}
	return store.WriteFile(path, b.Bytes())
}
