package page

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/alecthomas/chroma/v2"
	chromahtml "github.com/alecthomas/chroma/v2/formatters/html"
	"github.com/alecthomas/chroma/v2/lexers"
	"github.com/alecthomas/chroma/v2/styles"
	"golang.org/x/net/html"
)

var formatter = chromahtml.New(chromahtml.WithClasses(true), chromahtml.PreventSurroundingPre(true))

// highlight returns source code in colour, or plain if the language is unknown.
func highlight(source, language string) *html.Node {
	lexer := lexers.Get(language)
	if lexer == nil {
		return textNode(source)
	}
	tokens, err := chroma.Coalesce(lexer).Tokenise(nil, source)
	if err != nil {
		return textNode(source)
	}
	var b strings.Builder
	if err := formatter.Format(&b, styles.Fallback, tokens); err != nil {
		return textNode(source)
	}
	return rawNode(b.String())
}

// highlightFences colours the fenced code below root that names its language.
func (r *renderer) highlightFences(root *html.Node) {
	for _, code := range descendants(root, html.ElementNode) {
		language, found := strings.CutPrefix(attribute(code, "class"), "language-")
		if !found || code.Data != "code" {
			continue
		}
		if language == "mermaid" {
			note := r.unrendered("a Mermaid diagram is shown as its source")
			code.Parent.InsertBefore(note, code)
			continue
		}
		replace(code, element("code", "chroma", highlight(textOf(code), language)))
	}
}

// highlightStyle returns the CSS that colours code in the light and the dark theme.
var highlightStyle = sync.OnceValue(func() string {
	const dark = "\n@media screen and (prefers-color-scheme: dark){"
	return colourRules("github") + dark + colourRules("github-dark") + "}"
})

// colourRules returns the text colours of one of chroma's styles as CSS.
func colourRules(style string) string {
	var b strings.Builder
	for _, kind := range slices.Sorted(maps.Keys(chroma.StandardTypes)) {
		colour := styles.Get(style).Get(kind).Colour
		if kind >= chroma.Keyword && kind < chroma.Generic && colour.IsSet() {
			fmt.Fprintf(&b, ".chroma .%s{color:%s}", chroma.StandardTypes[kind], colour)
		}
	}
	return b.String()
}
