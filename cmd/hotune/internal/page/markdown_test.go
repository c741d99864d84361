package page

import (
	"strings"
	"testing"

	"golang.org/x/net/html"
	"pgregory.net/rapid"
)

func TestFormulasAreFound(t *testing.T) {
	const inline = `<span class="math">`
	const display = `<span class="math display">`
	cases := map[string]string{
		"$a_1 * b_2 * c<d$":                        inline + "a_1 * b_2 * c&lt;d</span>",
		"$ x_1 + y_1 $":                            inline + " x_1 + y_1 </span>",
		"$2x$ and $3$":                             inline + "2x</span> and " + inline + "3</span>",
		"$5 + x $ is":                              inline + "5 + x </span>",
		"$a$$b$":                                   inline + "a</span>" + inline + "b</span>",
		`$\text{if $x$}$`:                          inline + `\text{if $x$}</span>`,
		`$\$5$`:                                    inline + `\$5</span>`,
		`\\(a_b\\) \\[c_d\\]`:                      inline + "a_b</span> " + display + "c_d</span>",
		`<center>\(a_b\)</center>`:                 inline + "a_b</span>",
		"$$\n- x\n=\n$$":                           display + "\n- x\n=\n</span>",
		"$$\na\n\nb\n$$":                           display + "\na\n\nb\n</span>",
		"> $$\n> a>b\n> $$":                        display + "\n a&gt;b\n </span>",
		"- item\n  $$\n  x\n  $$\n- next":          "</span></li>\n<li>next",
		"|a|\n|-|\n|$|x|$|":                        "<td>" + inline + "|x|</span></td>",
		`\begin{cases}a*b\\c*d\end{cases}`:         display + `\begin{cases}a*b\\c*d\end{cases}`,
		"a<$b$ and c>d":                            "a&lt;" + inline + "b</span> and c&gt;d",
		"**$x$**":                                  "<strong>" + inline + "x</span></strong>",
		"costs $5, and $x$ is free":                "costs $5, and " + inline + "x</span>",
		"```\n$a\n```\n$b$":                        inline + "b</span>",
		"- a ` b\n- $x$ and `c`":                   inline + "x</span>",
		"`a\nb` $x$ `c`":                           inline + "x</span>",
		"0formula0z $x$":                           "0formula0z " + inline + "x</span>",
		"<details><summary>$q$</summary>\n\n*$a$*": "</summary>\n<p><em>" + inline + "a</span>",
	}
	for text, want := range cases {
		p := render(markdownCell(text))
		expectBody(t, p, want)
		expectWarnings(t, p)
	}
}

func TestDollarsThatAreNoFormula(t *testing.T) {
	cases := map[string]string{
		"from $5 to $6":                        "from $5 to $6",
		"$5-$10 or US$7":                       "$5-$10 or US$7",
		"5$ or 6$":                             "5$ or 6$",
		`\$a and \\$b`:                         "$a and $b",
		"$a\n\nb$":                             "<p>$a</p>",
		"`$x$` and ``a ` $y$``":                "<code>$x$</code> and <code>a ` $y$</code>",
		"$PATH or `$HOME`":                     "$PATH or <code>$HOME</code>",
		"~~~\n$x$\n\n$$\n~~~":                  "<code>$x$\n\n$$\n</code>",
		"- a\n  ```\n  $x$\n  ```":             "<code>$x$\n</code>",
		"    $x$ \\$":                          "<code>$x$ \\$\n</code>",
		"<code>$x$</code>":                     "<code>$x$</code>",
		"`\\begin{align}`":                     `<code>\begin{align}</code>`,
		`<b class="tex2jax_ignore">$x$</b>`:    ">$x$</b>",
		"![$x$](https://example.org/a.png)":    `alt="$x$"`,
		"[a](https://example.org/$b/$c) there": `href="https://example.org/$b/$c"`,
	}
	for text, want := range cases {
		p := render(markdownCell(text))
		expectBody(t, p, want)
		expectWarnings(t, p)
		if strings.Contains(string(p.Body), `class="math`) {
			t.Errorf("%q holds no formula, but gives %s", text, p.Body)
		}
	}
}

func TestMarkdownKeepsHarmlessHTML(t *testing.T) {
	cases := map[string]string{
		`<div class="alert code">x<sub>1</sub></div>`:   `"alert">x<sub>1</sub>`,
		`<b style="color: red; position: fixed">x</b>`:  `<b style="color: red">`,
		"<details open><summary>Q</summary>A</details>": `<details open=""><summary>Q`,

		"- [x] done":           `<input checked="" disabled="" type="checkbox"/>`,
		"https://example.org":  `<a href="https://example.org">`,
		"|a|\n|-:|\n|1<br>2|":  `<td style="text-align: right">1<br/>2`,
		"```go\nfunc f()\n```": `<span class="kd">func</span>`,
		"</div><b>open":        "<b>open</b></div>",
	}
	for text, want := range cases {
		p := render(markdownCell(text))
		expectBody(t, p, want)
		expectWarnings(t, p)
	}
}

func TestCommentsAreAbsent(t *testing.T) {
	for _, text := range []string{
		"a <!-- private --> b",
		"<!--\nprivate\n\n$x$\n-->",
		"a <!-- one\n\nprivate --> b",
		"# Title <!-- one\n\nprivate -->",
		"a $b <!-- private $ -->",
	} {
		if file := saved(t, render(markdownCell(text))); strings.Contains(file, "private") {
			t.Errorf("the comment in %q is on the page", text)
		}
	}
}

func TestScriptsAreLeftOutWithAWarning(t *testing.T) {
	cases := map[string]string{
		"<script>alert(1)</script>":                   "cell 1: the HTML element <script>",
		`<iframe src="alert.html"></iframe>`:          "<iframe>",
		`<svg><a href="#alert"><rect/></a></svg>`:     "<svg>",
		`<b onclick="alert(1)">x</b>`:                 "onclick",
		"[a](javascript:alert(1))":                    "the link to javascript:",
		`<a href="data:image/svg+xml,alert(1)">a</a>`: "the link to data:",
	}
	for text, want := range cases {
		p := render(markdownCell(text))
		expectWarnings(t, p, want)
		if strings.Contains(string(p.Body), "alert") {
			t.Errorf("%q gives %s", text, p.Body)
		}
	}
}

func TestMissingMediaAreMarked(t *testing.T) {
	p := render(markdownCell(`<video><source src="a.mp4"></video>` + "\n\n```mermaid\na-->b\n```"))
	expectWarnings(t, p, "<video>", "Mermaid")
	expectBody(t, p, `"unrendered">the HTML element &lt;video&gt;`, `"unrendered">a Mermaid`)
}

func TestAnyMarkdownGivesAPageWithoutScript(t *testing.T) {
	parts := rapid.SampledFrom([]string{
		"$", "$$", `\`, `\\(`, `\\)`, "{", "}", "`", "```", "\n", "\n\n", "> ", "# ", "|", " ", "5",
		`\begin{align}`, `\end{align}`, `\label{a}`, `\ref{a}`, `\newcommand`, "[", "](", ")", "é",
		"<", ">", `"`, "<!--", "-->", "<script>", "</script>", "<img src=", "<a href=", "<b ",
		"onclick=", "javascript:", "<table>", "<svg>", "</div>", "<div>", "<plaintext>",
	})
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(parts, 1, 25).Draw(t, "parts"), "")
		root, err := parse(string(Markdown(text)), "")
		if err != nil {
			t.Fatal(err)
		}
		for _, n := range descendants(root, html.ElementNode) {
			isScriptLink := strings.HasPrefix(attribute(n, "href"), "javascript:")
			if n.Data == "script" || attribute(n, "onclick") != "" || isScriptLink {
				t.Fatalf("%q gives %s", text, serialise(root))
			}
		}
	})
}

func TestHeadingsHaveJupyterLabsAnchors(t *testing.T) {
	p := render(
		markdownCell("# Gain $\\gamma$"),
		markdownCell("[a](#Why-it-works?) [b](#why-it-works) [c](#mine) [d](#gone)"),
		markdownCell("## Why *it* works?\n## Über\n### Über"),
		markdownCell("## [Last](#%C3%9Cber) $x$\n<a name=mine></a>"),
	)
	expectBody(t, p, `<h1 id="Gain-$\gamma$">`, `<h2 id="Why-it-works?">`, `<h3 id="Über-1">`)
	expectWarnings(t, p, "cell 2: the link to #gone")
	want := Section{Title: `Last <span class="math">x</span>`, ID: "Last-$x$"}
	if p.Title != `Gain $\gamma$` || len(p.Sections) != 4 || p.Sections[3] != want {
		t.Errorf("got the title %q and the sections %v", p.Title, p.Sections)
	}
}
