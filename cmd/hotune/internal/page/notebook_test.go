package page

import (
	"strings"
	"testing"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
)

func TestRemovedPartsAreAbsent(t *testing.T) {
	cases := []struct {
		tag           string
		input, output bool
	}{
		{tag: "other", input: true, output: true},
		{tag: "remove-cell"},
		{tag: "remove_cell"},
		{tag: "remove-input", output: true},
		{tag: "remove-output", input: true},
	}
	for _, c := range cases {
		text := markdownCell("# theHeading")
		code := codeCell("theCode", printed("theResult"))
		text.Metadata = map[string]any{"tags": []any{c.tag}}
		code.Metadata = text.Metadata
		file := saved(t, render(text, code))
		wanted := map[string]bool{"theHeading": c.input, "theCode": c.input, "theResult": c.output}
		for word, want := range wanted {
			if strings.Contains(file, word) != want {
				t.Errorf("with the tag %s, the presence of %s should be %v", c.tag, word, want)
			}
		}
	}
}

func TestOnlyASetUpCellIsFolded(t *testing.T) {
	cases := map[string]bool{
		"%noautoget\n!*rm -f go.work && go work init .\n": true,
		"!*true && \\\n  go work use ..":                  true,
		"!ls":                                             false,
		"!*go work init\n%%\nfmt.Println()":               false,
	}
	for source, want := range cases {
		body := string(render(codeCell(source)).Body)
		if strings.Contains(body, "<summary>Set-up") != want {
			t.Errorf("%q gives %s", source, body)
		}
	}
}

func TestDisplaysAreShown(t *testing.T) {
	const slider = `<input type="range" oninput="f()"/>`
	cases := []struct{ mime, content, want string }{
		{mime: "text/html", content: slider, want: slider},
		{mime: "text/html", content: "<div><b>$x$", want: `<span class="math">x</span></b></div>`},
		{mime: "text/html", content: `<p class="mathjax_ignore">$x$ \(y\)`, want: `$x$ \(y\)`},
		{mime: "text/html", content: `<script>$(a<b)$</script>`, want: `<script>$(a<b)$</script>`},
		{mime: "text/markdown", content: "*a* $b$", want: `<em>a</em> <span class="math">b`},
		{mime: "text/latex", content: `so \[a\]`, want: `so <span class="math display">a`},
		{mime: "text/latex", content: `\frac12`, want: `<span class="math display">\frac12`},
		{mime: "image/png", content: encoded(pngFile) + "\n", want: encoded(pngFile) + `"`},
		{mime: "image/svg+xml", content: svgFile, want: "image/svg+xml;base64," + encoded(svgFile)},
		{mime: "application/json", content: "word", want: "word"},
	}
	for _, c := range cases {
		p := render(codeCell("", displayed(ipynb.Bundle{c.mime: c.content, "text/plain": "plain"})))
		expectBody(t, p, c.want)
		expectWarnings(t, p)
	}
}

func TestOutputsThatCannotBeShownDrawWarnings(t *testing.T) {
	const widget = "application/vnd.jupyter.widget-view+json"
	name := "panic"
	failure := ipynb.Output{Type: "error", ErrorName: &name, Traceback: []string{"at <main>"}}
	p := render(
		codeCell("", failure),
		codeCell("", displayed(ipynb.Bundle{widget: map[string]any{}, "text/plain": "Slider()"})),
		codeCell("", displayed(ipynb.Bundle{"text/html": `<input id="gonb_slider_1">`})),
		codeCell("", displayed(ipynb.Bundle{"application/javascript": "f()"})),
		codeCell("", displayed(ipynb.Bundle{"image/png": "broken"})),
	)
	expectWarnings(t, p,
		"cell 1: its saved output is an error: panic",
		"cell 2: a widget",
		"cell 3: a widget",
		"cell 4: an output of type application/javascript",
		"cell 5: an output of type image/png",
	)
	expectBody(t, p, "at &lt;main&gt;", "Slider()")
}

func TestTextLooksAsOnATerminal(t *testing.T) {
	cases := map[string]string{
		"\x1b[31m<a>\x1b[0m b":          `<span style="color:var(--ansi-1)">&lt;a&gt;</span> b`,
		"\x1b[38;5;208ma\x1b[mb":        `<span style="color:rgb(255,135,0)">a</span>b`,
		"\x1b[1ma":                      `<span style="font-weight:bold">a</span>`,
		"\x1b[48;2;1;2;3ma":             `<span style="background:rgb(1,2,3)">a</span>`,
		"10%\r20%\r\nnext":              "20%\nnext",
		"αβγδ\rxy":                      "xyγδ",
		"long line\r\x1b[Kshort":        "short",
		"ab\bc":                         "ac",
		"\x1b[?25la\x1b]0;title\ab\x1b": "ab",
		"\x1b[38;5ma":                   "a",
	}
	for text, want := range cases {
		if got := terminalHTML(text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
	expectBody(t, render(codeCell("", printed("step 1"), printed("\rstep 2"))), `"stdout">step 2<`)
}
