package report

import (
	"fmt"
	"html"
	"strings"

	"github.com/hotune/hotune/viz"
)

// body builds the content of a fit's report.
type body struct{ strings.Builder }

// element writes formatted text, escaped, in an element of the given tag.
func (b *body) element(tag, format string, args ...any) {
	text := html.EscapeString(fmt.Sprintf(format, args...))
	fmt.Fprintf(b, "<%s>%s</%s>\n", tag, text, tag)
}

// explainOmission writes why a part of the report could not be computed.
func (b *body) explainOmission(what string, err error) {
	b.element("p", "No %s: %v.", what, err)
}

func (b *body) show(item viz.Displayable) {
	content, err := item.HTML()
	if err != nil {
		b.explainOmission("figure", err)
		return
	}
	fmt.Fprintf(b, "<div class=\"output\">%s</div>\n", content)
}
