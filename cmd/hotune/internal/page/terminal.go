package page

import (
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A pen is the look of text on a terminal. Its colours are CSS values, or empty for the default.
type pen struct {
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
	done   strings.Builder
	line   []glyph
	column int
	pen    pen
	style  string // the pen as CSS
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

// control obeys the sequences that erase a line or change the pen, and ignores all others.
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
		t.pen.change(codes)
		t.style = t.pen.css()
	}
}

// change applies the codes of a "select graphic rendition" sequence.
func (p *pen) change(codes []int) {
	for len(codes) > 0 {
		code := codes[0]
		codes = codes[1:]
		switch {
		case code == 0:
			*p = pen{}
		case code == 1 || code == 22:
			p.bold = code == 1
		case code == 3 || code == 23:
			p.italic = code == 3
		case code == 4 || code == 24:
			p.underline = code == 4
		case code == 7 || code == 27:
			p.inverse = code == 7
		case 30 <= code && code <= 37:
			p.colour = paletteColour(code - 30)
		case code == 38:
			p.colour, codes = extendedColour(codes)
		case code == 39:
			p.colour = ""
		case 40 <= code && code <= 47:
			p.background = paletteColour(code - 40)
		case code == 48:
			p.background, codes = extendedColour(codes)
		case code == 49:
			p.background = ""
		case 90 <= code && code <= 97:
			p.colour = paletteColour(code - 90)
		case 100 <= code && code <= 107:
			p.background = paletteColour(code - 100)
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
// their bright twins (shown alike), a cube of side 6, and 24 greys.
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

// css returns the declarations that give text the pen's look.
func (p pen) css() string {
	if p.inverse {
		p.colour, p.background = p.background, p.colour
		if p.background == "" {
			p.background = "var(--ink)"
		}
	}
	if p.colour == "" && strings.HasPrefix(p.background, "var") {
		p.colour = "var(--ground)" // The theme's colours are all chosen to contrast with it.
	}
	var declarations []string
	if p.colour != "" {
		declarations = append(declarations, "color:"+p.colour)
	}
	if p.background != "" {
		declarations = append(declarations, "background:"+p.background)
	}
	if p.bold {
		declarations = append(declarations, "font-weight:bold")
	}
	if p.italic {
		declarations = append(declarations, "font-style:italic")
	}
	if p.underline {
		declarations = append(declarations, "text-decoration:underline")
	}
	return strings.Join(declarations, ";")
}
