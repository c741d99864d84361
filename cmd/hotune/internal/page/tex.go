package page

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// JupyterLab typesets with MathJax and a page with KaTeX. This file and arguments.go rewrite
// the TeX that only MathJax knows. Commands that a plain macro can supply are in typeset.js.

// A texReader reads TeX a token at a time.
type texReader struct{ rest string }

var texToken = regexp.MustCompile(`(?s)^(?:\\[a-zA-Z]+|\\.|%[^\n]*|.)`)

// next removes and returns a command, a comment or a character. It returns "" at the end.
func (t *texReader) next() string {
	token := texToken.FindString(t.rest)
	t.rest = t.rest[len(token):]
	return token
}

// accept removes a character, and the spaces before it, if it comes next.
func (t *texReader) accept(character string) bool {
	rest, found := strings.CutPrefix(strings.TrimLeft(t.rest, " \t\n"), character)
	if found {
		t.rest = rest
	}
	return found
}

// until removes and returns everything before the first closer outside braces, and drops that.
func (t *texReader) until(closer string) string {
	var b strings.Builder
	braces := 0
	for t.rest != "" {
		token := t.next()
		if token == closer && braces == 0 {
			break
		}
		switch token {
		case "{":
			braces++
		case "}":
			braces--
		}
		b.WriteString(token)
	}
	return b.String()
}

// argument removes and returns a command's argument: a group without its braces, or one token.
func (t *texReader) argument() string {
	if t.accept("{") {
		return t.until("}")
	}
	t.rest = strings.TrimLeft(t.rest, " \t\n")
	return t.next()
}

// globalDefinitions rewrites each definition in a formula with \gdef, which lasts for the rest
// of the page and may replace a command that exists, as every definition does in MathJax. It
// also drops comments.
func globalDefinitions(tex string) string {
	var b strings.Builder
	t := texReader{rest: tex}
	for t.rest != "" {
		token := t.next()
		switch token {
		case `\newcommand`, `\renewcommand`:
			b.WriteString(t.newCommand())
		case `\DeclareMathOperator`:
			operator := `\operatorname`
			if t.accept("*") {
				operator += "*"
			}
			name := t.argument()
			fmt.Fprintf(&b, `\gdef%s{%s{%s}}`, name, operator, t.argument())
		case `\def`, `\let`:
			b.WriteString(`\global` + token)
		default:
			if token[0] != '%' {
				b.WriteString(token)
			}
		}
	}
	return b.String()
}

// newCommand reads the arguments of \newcommand and returns the same definition with \gdef.
func (t *texReader) newCommand() string {
	t.accept("*")
	name := strings.TrimSpace(t.argument())
	parameters := ""
	if t.accept("[") {
		count, _ := strconv.Atoi(strings.TrimSpace(t.until("]"))) // anything else counts as 0
		for i := range min(count, 9) {
			parameters += "#" + strconv.Itoa(i+1)
		}
	}
	if !t.accept("[") {
		return fmt.Sprintf(`\gdef%s%s{%s}`, name, parameters, t.argument())
	}
	// The first argument is optional, so the command supplies it to a helper when it is absent.
	fallback := t.until("]")
	helper := name + "@full"
	others := strings.TrimPrefix(parameters, "#1")
	return fmt.Sprintf(`\gdef%s{\@ifnextchar[{%s}{%[2]s[%s]}}`, name, helper, fallback) +
		fmt.Sprintf(`\gdef%s[#1]%s{%s}`, helper, others, t.argument())
}

// displayEnvironments maps the environments that make up a whole display to KaTeX's nearest
// one that adds no numbers. An empty name means that none is needed.
var displayEnvironments = map[string]string{
	"align":        "align*",
	"alignat":      "alignat*",
	"displaymath":  "",
	"eqnarray":     "align*",
	"equation":     "",
	"flalign":      "align*",
	"gather":       "gather*",
	"multline":     "gather*",
	"subequations": "",
	"xalignat":     "alignat*",
}

// displayLines renames a formula's display environments, and cuts it into the lines that can
// each have a number. Joined, they are the whole formula. It also reports whether there was
// such an environment.
func displayLines(tex string) (lines []string, isDisplay bool) {
	var line strings.Builder
	var open []string // the environments and braces around the token, innermost last
	ampersands := 0
	endLine := func() {
		lines = append(lines, line.String())
		line.Reset()
		ampersands = 0
	}
	t := texReader{rest: tex}
	for t.rest != "" {
		innermost := ""
		if len(open) > 0 {
			innermost = strings.TrimSuffix(open[len(open)-1], "*")
		}
		token := t.next()
		if token == `\end` || token == "}" {
			open = open[:max(0, len(open)-1)]
		}
		switch token {
		case "{":
			open = append(open, token)
		case `\begin`, `\end`:
			name := t.argument()
			if token == `\begin` {
				open = append(open, name)
			}
			if renamed, found := displayEnvironments[strings.TrimSuffix(name, "*")]; found {
				isDisplay = true
				name = renamed
				endLine()
			}
			if name == "" {
				continue
			}
			token += "{" + name + "}"
		case `\\`:
			if displayEnvironments[innermost] != "" {
				endLine()
			}
		case "&":
			if innermost == "eqnarray" {
				ampersands++
				if ampersands == 2 {
					token = " " // a &=& b becomes a &= b
				}
			}
		}
		line.WriteString(token)
	}
	endLine()
	return lines, isDisplay
}
