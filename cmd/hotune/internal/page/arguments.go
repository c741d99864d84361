package page

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// strictArguments rewrites the forms of argument that MathJax accepts and KaTeX does not. It leaves
// unchanged those that have no equivalent, so that KaTeX reports them.
func strictArguments(tex string) string {
	var b strings.Builder
	t := texReader{rest: tex}
	for t.rest != "" {
		token := t.next()
		switch token {
		case "_", "^":
			token += t.bracedScript()
		case `\begin`:
			token += t.environmentHead()
		case `\color`, `\textcolor`, `\colorbox`:
			token += t.rgbAsHex()
		case `\bbox`:
			if t.accept("[") {
				token = t.box()
			}
		}
		b.WriteString(token)
	}
	return b.String()
}

var (
	// bareOperator and bareAccent match commands that KaTeX takes as a subscript or a
	// superscript only in braces. The second kind has an argument.
	bareOperator = regexp.MustCompile(
		`^\\(max|min|sup|inf|lim|arg|det|dim|exp|log|ln|sin|cos|tan|deg|ker|sum|prod|int)$`)
	bareAccent = regexp.MustCompile(`^\\((wide)?(hat|tilde)|bar|vec|d+ot|check|breve|` +
		`(over|under)line|sqrt|operatorname|boldsymbol)$`)
)

// bracedScript reads a script such as that of x_\max or x_\hat{a}, and returns it in braces.
// For any other script it reads nothing and returns "".
func (t *texReader) bracedScript() string {
	ahead := texReader{rest: strings.TrimLeft(t.rest, " \t\n")}
	script := ahead.next()
	if bareAccent.MatchString(script) {
		if script == `\sqrt` && ahead.accept("[") {
			script += "[" + ahead.until("]") + "]"
		}
		argument := ahead.argument()
		if argument == "#" { // A macro's parameter is two tokens.
			argument += ahead.next()
		}
		script += "{" + strictArguments(argument) + "}"
	} else if !bareOperator.MatchString(script) {
		return ""
	}
	*t = ahead
	return "{" + script + "}"
}

var (
	placeable = regexp.MustCompile(`^\s*\{(array|aligned|alignedat|gathered)\}`)
	placement = regexp.MustCompile(`^\s*\[[tcb]\]`)
)

// environmentHead reads what follows \begin, if that may have a vertical placement such as
// [t]. It returns it without the placement, and with an array's columns simplified.
func (t *texReader) environmentHead() string {
	if !placeable.MatchString(t.rest) {
		return ""
	}
	name := t.argument()
	t.rest = placement.ReplaceAllString(t.rest, "")
	if name == "array" && t.accept("{") {
		return "{array}{" + plainColumns(t.until("}")) + "}"
	}
	return "{" + name + "}"
}

var (
	// columnGap is an @{…} that holds only space.
	columnGap       = regexp.MustCompile(`@\{(\s|\\[ ,;:!]|\\q?quad|\\hspace\{[^{}]*\})*\}`)
	repeatedColumns = regexp.MustCompile(`\*\{(\d\d?)\}\{([^{}]*)\}`)
)

// plainColumns removes an array's custom gaps between columns, and writes *{2}{c} as cc.
func plainColumns(columns string) string {
	columns = columnGap.ReplaceAllString(columns, "")
	return repeatedColumns.ReplaceAllStringFunc(columns, func(repeat string) string {
		parts := repeatedColumns.FindStringSubmatch(repeat)
		count, _ := strconv.Atoi(parts[1]) // The pattern has checked it.
		return strings.Repeat(parts[2], count)
	})
}

var rgbColor = regexp.MustCompile(`^\s*\[(rgb|RGB)\]\s*\{([\d. ]+),([\d. ]+),([\d. ]+)\}`)

// rgbAsHex reads a colour such as [rgb]{1,0,0} and returns it as {#ff0000}. For any other
// form it reads nothing and returns "".
func (t *texReader) rgbAsHex() string {
	match := rgbColor.FindStringSubmatch(t.rest)
	if match == nil {
		return ""
	}
	digits := ""
	for _, part := range match[2:] {
		level, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if match[1] == "rgb" {
			level *= 255
		}
		if err != nil || level > 255 {
			return ""
		}
		digits += fmt.Sprintf("%02x", int(math.Round(level)))
	}
	t.rest = t.rest[len(match[0]):]
	return "{#" + digits + "}"
}

var plainColor = regexp.MustCompile(`^([a-zA-Z]+|#[0-9a-fA-F]+)$`)

// box reads what follows \bbox[, and returns a box with its background and a plain frame
// for its border, if it has them.
func (t *texReader) box() string {
	options := t.until("]")
	content := strictArguments(t.argument())
	if strings.Contains(options, "border") {
		content = `\boxed{` + content + "}"
	}
	for option := range strings.SplitSeq(options, ",") {
		option = strings.TrimSpace(option)
		if plainColor.MatchString(option) {
			return fmt.Sprintf(`\colorbox{%s}{$\displaystyle %s$}`, option, content)
		}
	}
	return "{" + content + "}"
}
