package page

import (
	"fmt"
	"html"
	"html/template"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/alecthomas/chroma/v2"
	chromahtml "github.com/alecthomas/chroma/v2/formatters/html"
	"github.com/alecthomas/chroma/v2/lexers"
	"github.com/alecthomas/chroma/v2/styles"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
)

// Notebook renders a notebook's cells and outputs. HTML that a cell displayed is
// included as it is, so render only notebooks that the user has just run.
func Notebook(nb *ipynb.Notebook) template.HTML {
	var b strings.Builder
	for _, cell := range nb.Cells {
		switch source := string(cell.Source); cell.Type {
		case ipynb.Markdown:
			for name, bundle := range cell.Attachments {
				for _, mime := range slices.Sorted(maps.Keys(bundle)) {
					source = strings.ReplaceAll(source, "(attachment:"+name, "(data:"+mime+";base64,"+strings.Join(strings.Fields(bundle.Get(mime)), ""))
				}
			}
			b.WriteString(Markdown(source))
		case ipynb.Code:
			if strings.TrimSpace(source) != "" {
				fmt.Fprintf(&b, "<div class=\"code\"><pre class=\"chroma\">%s</pre></div>\n", highlight(source))
			}
			for _, output := range cell.Outputs {
				content := output.Data.Get("text/html")
				if content == "" {
					content = fmt.Sprintf(`<pre class="%s">%s</pre>`, html.EscapeString(output.Name), html.EscapeString(string(output.Text)+output.Data.Get("text/plain")))
				}
				fmt.Fprintf(&b, "<div class=\"output\">%s</div>\n", content)
			}
		default:
			fmt.Fprintf(&b, "<pre>%s</pre>\n", html.EscapeString(source))
		}
	}
	return template.HTML(b.String())
}

var formatter = chromahtml.New(chromahtml.WithClasses(true), chromahtml.PreventSurroundingPre(true))

func highlight(source string) string {
	var b strings.Builder
	tokens, err := chroma.Coalesce(lexers.Go).Tokenise(nil, source)
	if err != nil || formatter.Format(&b, styles.Fallback, tokens) != nil {
		return html.EscapeString(source)
	}
	return b.String()
}

var highlightStyle = sync.OnceValue(func() string {
	rules := func(name string) string {
		var b strings.Builder
		for _, kind := range slices.Sorted(maps.Keys(chroma.StandardTypes)) {
			if entry := styles.Get(name).Get(kind); kind >= chroma.Keyword && kind < chroma.Generic && entry.Colour.IsSet() {
				fmt.Fprintf(&b, ".chroma .%s{color:%s}", chroma.StandardTypes[kind], entry.Colour)
			}
		}
		return b.String()
	}
	return rules("github") + "\n@media screen and (prefers-color-scheme: dark){" + rules("github-dark") + "}"
})
