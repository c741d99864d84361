package page

import (
	"strings"
	"testing"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
)

func needKaTeX(t *testing.T) {
	t.Helper()
	if installedKaTeX().script == "" {
		t.Skip("KaTeX is not installed")
	}
}

func TestEquationsAreNumberedAcrossCells(t *testing.T) {
	p := render(
		markdownCell(`See \eqref{c}, $\ref{a}$ and $\eqref{own}$.`),
		markdownCell(`\begin{align} a \label{a} \\ b \\ \substack{c \\ d} \label{c} \end{align}`),
		markdownCell(`$$ e \label{own} \tag{2} $$`),
	)
	expectWarnings(t, p)
	expectBody(t, p,
		`\href{\#equation-2}{\text{(3)}}`, // The number 2 belongs to the \tag.
		`\href{\#equation-1}{\text{1}}`,
		`\href{\#equation-3}{\text{(2)}}`,
		`<span id="equation-2"></span>`,
		`\begin{align*} a  \tag{1} \\ b \\ \substack{c \\ d}  \tag{3} \end{align*}`,
		`> e   \tag{2} <`,
	)
}

func TestBadReferencesDrawWarnings(t *testing.T) {
	p := render(
		markdownCell(`$$a \label{x}$$ $\eqref{y}$`),
		markdownCell(`$$b \label{x}$$ \begin{align} c`),
	)
	expectWarnings(t, p,
		"cell 1: no equation has the label y",
		`cell 2: \begin{align} has no \end`,
		"cell 2: the label x is already in use",
	)
}

func TestEqnarrayLosesItsMiddleColumn(t *testing.T) {
	const tex = `\begin{eqnarray}a&=&\begin{cases}1&x&y\end{cases}\\&<&b\end{eqnarray}`
	lines, _ := displayLines(tex)
	const want = `\begin{align*}a&= \begin{cases}1&x&y\end{cases}\\&< b\end{align*}`
	if got := strings.Join(lines, ""); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestKaTeXTakesWhatMathJaxTakes(t *testing.T) {
	needKaTeX(t)
	p := render(
		markdownCell(`$\newcommand{\R}{x} \renewcommand\fresh[1]{#1} \def\e{e} \let\f=\frac$`),
		markdownCell(`$\DeclareMathOperator*{\amin}{min} \newcommand{\n}[2][2]{|#2|_{#1}}$`),
		markdownCell(`$\fresh\e \f12 \amin_x \n{x} \n[1]{y} \mbox{a $b$} \require{cancel} \\ x$`),
		markdownCell(`$\begin{align} a \end{align}$ $a \tag{1}$ $$a % \label{ $$`),
		markdownCell(`\begin{multline} a \\ b \label{m} \end{multline}`),
		markdownCell(`\begin{flalign} a &= b \end{flalign} $\pmatrix{1 & 2 \cr 3 & 4}$`),
		markdownCell(`\begin{equation} \begin{split} a \\ b \end{split} \label{s} \end{equation}`),
	)
	expectWarnings(t, p)
}

// JupyterLab 4.7 typesets each of these.
func TestKaTeXTakesMathJaxsArgumentForms(t *testing.T) {
	needKaTeX(t)
	for _, tex := range []string{
		`\lambda_\max + e^\sqrt[3]{x} + \sigma_\hat\theta^2 + x^ \bar{a} + J_\operatorname{ls}`,
		`\dddot{x} + \ddddot y + \cancelto{0}{x} + \mit\Gamma \mspace{3mu} \array{a & b}`,
		`\iiiint \idotsint 90\textdegree`,
		`\bbox[yellow]{x} \bbox[5px, border: 1px solid red]{y} \bbox{z}`,
		`\color[rgb]{1,0,0} x \textcolor[RGB]{0,114,178}{y}`,
		`\begin{array}[t]{@{}*{2}{c}|c@{\quad}} a & b & c \end{array}`,
	} {
		expectWarnings(t, render(markdownCell("$$"+tex+"$$")))
	}
}

func TestRewrittenArgumentsKeepTheirMeaning(t *testing.T) {
	for tex, want := range map[string]string{
		`\sigma_\hat\theta^2`:                 `\sigma_{\hat{\theta}}^2`,
		`\gdef\bbox#1{x_\hat#1}`:              `\gdef\bbox#1{x_{\hat{#1}}}`,
		`\lambda_\max(A)`:                     `\lambda_{\max}(A)`,
		`e^\sqrt[3]{x_\min} y`:                `e^{\sqrt[3]{x_{\min}}} y`,
		`x_\mathrm{a}^\top \_\hat a`:          `x_\mathrm{a}^\top \_\hat a`,
		`\begin{aligned}[t] a \end{aligned}`:  `\begin{aligned} a \end{aligned}`,
		`\begin{aligned}[a, b] \end{aligned}`: `\begin{aligned}[a, b] \end{aligned}`,
		`\begin{array}{@{}*{2}{r|}l} a`:       `\begin{array}{r|r|l} a`,
		`\color[rgb]{1, 0.5, 0} x`:            `\color{#ff8000} x`,
		`\color[cmyk]{1,0,0,0} x`:             `\color[cmyk]{1,0,0,0} x`,
		`\bbox[yellow, 5px]{x^2}`:             `\colorbox{yellow}{$\displaystyle x^2$}`,
		`\bbox[border: 1px solid red]{x}`:     `{\boxed{x}}`,
	} {
		if got := strictArguments(tex); got != want {
			t.Errorf("%s became %s, want %s", tex, got, want)
		}
	}
}

func TestFormulasThatKaTeXRefusesDrawWarnings(t *testing.T) {
	if testing.Short() {
		t.Skip("KaTeX is slow to reach its limits in the interpreter")
	}
	needKaTeX(t)
	table := displayed(ipynb.Bundle{"text/html": `<span class="hotune-math">\(x^1^2\)</span>`})
	p := render(
		markdownCell(`$\late$`),
		markdownCell(`$\newcommand{\late}{x} \late$ and $\frac{a$`),
		markdownCell(`$\href{javascript:f()}{x}$`),
		markdownCell(`$\def\loop{\loop}\loop$`),
		markdownCell("$"+strings.Repeat("{", 5000)+strings.Repeat("}", 5000)+"$"),
		codeCell("", table),
	)
	expectWarnings(t, p,
		`cell 1: the formula $\late$ cannot be typeset: Undefined control sequence: \late`,
		`cell 2: the formula $\frac{a$`,
		`\href is not allowed`,
		"Too many expansions",
		"nested too deeply",
		"Double superscript",
	)
}
