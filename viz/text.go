package viz

import (
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// DejaVu Sans has the Greek, sub- and superscripts and ‖ that gonum's default font lacks.
const typeface = "DejaVu Sans"

// These are the sizes of text, in points.
const (
	titleSize = 11
	labelSize = 9.5
	smallSize = 8.5
)

var textHandler = sync.OnceValue(func() text.Handler {
	face, err := opentype.Parse(dejavusans.TTF)
	if err != nil {
		panic(err) // the font is part of the program
	}
	fonts := font.Collection{{Font: font.Font{Typeface: typeface}, Face: face}}
	return text.Plain{Fonts: font.NewCache(fonts)}
})

func textStyle(size vg.Length) text.Style {
	return text.Style{
		Color:   textColor,
		Font:    font.Font{Typeface: typeface, Size: size},
		Handler: textHandler(),
	}
}

// shortened returns s as one line that fits the width.
func shortened(s string, style text.Style, width vg.Length) string {
	s = printable(s)
	if style.Width(s) <= width {
		return s
	}
	const maxRunes = 300 // more than fit on any line
	runes := []rune(s)
	kept := min(len(runes), maxRunes)
	for kept > 0 && style.Width(string(runes[:kept])+"…") > width {
		kept--
	}
	return string(runes[:kept]) + "…"
}

// wrapped breaks s into at most three lines that fit the width.
func wrapped(s string, style text.Style, width vg.Length) []string {
	const maxLines = 3
	var lines []string
	for word := range strings.FieldsSeq(printable(s)) {
		last := len(lines) - 1
		if len(lines) == maxLines || last >= 0 && style.Width(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	for i, line := range lines {
		lines[i] = shortened(line, style, width)
	}
	return lines
}

// printable replaces with spaces the characters that XML forbids or that control a terminal.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF {
			return ' '
		}
		return r
	}, s)
}

// setFont gives a style this package's font, and keeps its colour and alignment.
func setFont(style *text.Style, size vg.Length) {
	ours := textStyle(size)
	style.Font = ours.Font
	style.Handler = ours.Handler
}
