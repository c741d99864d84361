package viz

import (
	"fmt"
	"html"
	"strings"
)

const (
	// notMath keeps Jupyter from typesetting a dollar sign in users' text, and isMath
	// turns typesetting on again for one cell.
	notMath = `class="tex2jax_ignore mathjax_ignore"`
	isMath  = `class="tex2jax_process mathjax_process"`

	captionStyle = "caption-side:top;text-align:left;font-weight:bold;color:inherit"

	// The tint is translucent, so that it suits a light page and a dark one.
	highlightStyle = ";font-weight:bold;background-color:rgba(230,159,0,0.3)"

	// A cell of fewer bytes than this stays on one line.
	shortCell = 20
)

// HTML implements [Displayable]. It fails if a mistake was made in building the table.
func (t *Table) HTML() (string, error) {
	if err := t.check(); err != nil {
		return "", err
	}
	var b strings.Builder
	fmt.Fprintf(&b, `<table %s style="margin-left:0;table-layout:auto">`, notMath)
	if t.title != "" {
		title := html.EscapeString(t.title)
		fmt.Fprintf(&b, `<caption style="%s">%s</caption>`, captionStyle, title)
	}
	for i, r := range t.rows {
		if i == 0 {
			b.WriteString("<thead>" + r.html("th") + "</thead>\n")
		} else {
			b.WriteString(r.html("td") + "\n")
		}
	}
	b.WriteString("</table>")
	if t.summary == "" {
		return b.String(), nil
	}
	const folded = `<details><summary %s style="cursor:pointer">%s</summary>%s</details>`
	return fmt.Sprintf(folded, notMath, html.EscapeString(t.summary), b.String()), nil
}

// html returns the row with each cell in an element of the given tag.
func (r row) html(tag string) string {
	var b strings.Builder
	b.WriteString("<tr>")
	for i, c := range r.cells {
		start := tag
		content := html.EscapeString(c.text)
		if c.formula {
			start += " " + isMath
			content = `<span class="hotune-math">\(` + content + `\)</span>`
		}
		style := "text-align:left"
		if len(c.text) < shortCell || c.formula {
			style += ";white-space:nowrap"
		}
		if r.highlighted {
			style += highlightStyle
		}
		if r.highlighted && i == 0 {
			content = highlightMark + content
		}
		fmt.Fprintf(&b, `<%s style="%s">%s</%s>`, start, style, content, tag)
	}
	b.WriteString("</tr>")
	return b.String()
}
