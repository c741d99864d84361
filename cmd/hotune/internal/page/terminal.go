package page

import (
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A rendition is the colours and emphasis of text, which ECMA-48 calls its graphic rendition. The
// colours are CSS values, or empty for the default.
type rendition struct {
	colour, background               string
	bold, italic, underline, inverse bool
}

// A glyph is a character on a terminal.
type glyph struct {
	character rune
	style     string // CSS
}

// A terminal turns a program's output into HTML, a line at a time.
type terminal struct {
	done      strings.Builder
	line      []glyph
	column    int
	rendition rendition
	style     string // the rendition as CSS
}

// escapeSequence matches a control sequence, whose parameters and final letter it captures, or
// else an operating system command or a short escape.
var escapeSequence = regexp.MustCompile(
	`^\x1b(?:\[([0-?]*)[ -/]*([@-~])|\][^\a\x1b\n]*(?:\a|\x1b\\)|[ -/]*[0-~]|)`)

// terminalHTML returns text as a terminal would leave it: in its ANSI colours, and with what
// follows a carriage return or a backspace written over what came before.
func terminalHTML(text string) string {
	if !strings.ContainsAny(text, "\x1b\r\b") {
		return html.EscapeString(text)
	}
	var t terminal
	for text != "" {
		character, size := utf8.DecodeRuneInString(text)
		switch character {
		case '\x1b':
			sequence := escapeSequence.FindStringSubmatch(text)
			size = len(sequence[0])
			t.control(sequence[1], sequence[2])
		case '\r':
			t.column = 0
		case '\b':
			t.column = max(0, t.column-1)
		case '\n':
			t.endLine()
			t.done.WriteByte('\n')
		default:
			t.put(character)
		}
		text = text[size:]
	}
	t.endLine()
	return t.done.String()
}

// put writes a character at the cursor.
func (t *terminal) put(character rune) {
	if t.column == len(t.line) {
		t.line = append(t.line, glyph{})
	}
	t.line[t.column] = glyph{character: character, style: t.style}
	t.column++
}

// endLine moves the current line to the HTML.
func (t *terminal) endLine() {
	for start := 0; start < len(t.line); {
		style := t.line[start].style
		var run []rune
		for start < len(t.line) && t.line[start].style == style {
			run = append(run, t.line[start].character)
			start++
		}
		text := html.EscapeString(string(run))
		if style != "" {
			text = `<span style="` + style + `">` + text + "</span>"
		}
		t.done.WriteString(text)
	}
	t.line = t.line[:0]
	t.column = 0
}

// control applies the sequences that erase a line or change the rendition, and ignores others.
func (t *terminal) control(parameters, letter string) {
	switch letter {
	case "K":
		if parameters == "2" {
			t.column = 0
		}
		if parameters != "1" {
			t.line = t.line[:t.column]
		}
	case "m":
		var codes []int
		for field := range strings.SplitSeq(parameters, ";") {
			if code, err := strconv.Atoi(field); err == nil || field == "" {
				codes = append(codes, code)
			}
		}
		t.rendition.change(codes)
		t.style = t.rendition.css()
	}
}

// change applies the codes of a "select graphic rendition" sequence.
func (r *rendition) change(codes []int) {
	for len(codes) > 0 {
		code := codes[0]
		codes = codes[1:]
		switch {
		case code == 0:
			*r = rendition{}
		case code == 1 || code == 22:
			r.bold = code == 1
		case code == 3 || code == 23:
			r.italic = code == 3
		case code == 4 || code == 24:
			r.underline = code == 4
		case code == 7 || code == 27:
			r.inverse = code == 7
		case 30 <= code && code <= 37:
			r.colour = paletteColour(code - 30)
		case code == 38:
			r.colour, codes = extendedColour(codes)
		case code == 39:
			r.colour = ""
		case 40 <= code && code <= 47:
			r.background = paletteColour(code - 40)
		case code == 48:
			r.background, codes = extendedColour(codes)
		case code == 49:
			r.background = ""
		case 90 <= code && code <= 97:
			r.colour = paletteColour(code - 90)
		case 100 <= code && code <= 107:
			r.background = paletteColour(code - 100)
		}
	}
}

// extendedColour reads "5;index" or "2;red;green;blue", and returns the codes that follow.
func extendedColour(codes []int) (colour string, rest []int) {
	if len(codes) >= 2 && codes[0] == 5 {
		return paletteColour(codes[1]), codes[2:]
	}
	if len(codes) >= 4 && codes[0] == 2 {
		return fmt.Sprintf("rgb(%d,%d,%d)", codes[1], codes[2], codes[3]), codes[4:]
	}
	return "", nil
}

// paletteColour returns one of a terminal's 256 colours: eight that follow the page's theme,
// their bright versions (shown alike), a cube of side 6, and 24 greys.
func paletteColour(index int) string {
	switch {
	case index < 16:
		return fmt.Sprintf("var(--ansi-%d)", index%8)
	case index < 232:
		levels := [6]int{0, 95, 135, 175, 215, 255}
		cube := index - 16
		return fmt.Sprintf("rgb(%d,%d,%d)", levels[cube/36], levels[cube/6%6], levels[cube%6])
	}
	return fmt.Sprintf("rgb(%d,%[1]d,%[1]d)", 8+10*(index-232))
}

// css returns the rendition as CSS declarations.
func (r rendition) css() string {
	if r.inverse {
		r.colour, r.background = r.background, r.colour
		if r.background == "" {
			r.background = "var(--ink)"
		}
	}
	if r.colour == "" && strings.HasPrefix(r.background, "var") {
		r.colour = "var(--ground)" // The theme's colours are all chosen to contrast with it.
	}
	var declarations []string
	if r.colour != "" {
		declarations = append(declarations, "color:"+r.colour)
	}
	if r.background != "" {
		declarations = append(declarations, "background:"+r.background)
	}
	if r.bold {
		declarations = append(declarations, "font-weight:bold")
	}
	if r.italic {
		declarations = append(declarations, "font-style:italic")
	}
	if r.underline {
		declarations = append(declarations, "text-decoration:underline")
	}
	return strings.Join(declarations, ";")
}
