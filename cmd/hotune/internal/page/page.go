// Package page renders self-contained HTML pages. A notebook's page shows what JupyterLab
// shows, and warns of whatever it cannot.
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
	Sections []Section // listed beside the body
	Links    []Link    // shown above and below the body
	HideCode bool      // at first; the reader can show it
	Facts    []Fact    // how the page was made, shown below the body
	Warnings []string  // for whoever exports the page; Save does not write them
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

	//go:embed page.js
	pageScript string

	//go:embed typeset.js
	typesetScript string
)

// layoutData is what page.html is filled with.
type layoutData struct {
	Page
	Style   template.CSS
	Script  template.JS
	KaTeX   template.HTML
	HasCode bool
}

// Save writes the page, whole or not at all. It includes KaTeX only if the body has a formula.
func (p Page) Save(path string) error {
	body := string(p.Body)
	data := layoutData{
		Page:    p,
		Style:   template.CSS(style + highlightStyle()),
		Script:  template.JS(typesetScript + pageScript),
		HasCode: strings.Contains(body, `<div class="code">`),
	}
	if strings.Contains(body, `<span class="math`) || strings.Contains(body, `class="hotune-math`) {
		data.KaTeX = installedKaTeX().html()
	}
	var b bytes.Buffer
	if err := layout.Execute(&b, data); err != nil {
		return err
	}
	return store.WriteFile(path, b.Bytes())
}
