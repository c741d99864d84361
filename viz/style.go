package viz

import (
	"image/color"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The colours are Okabe and Ito's, which stay apart under colour blindness. Dashes
// and markers differ too, for print in grey.
var (
	palette = []color.NRGBA{
		{0x00, 0x72, 0xB2, 0xFF}, {0xD5, 0x5E, 0x00, 0xFF}, {0x00, 0x9E, 0x73, 0xFF}, {0xCC, 0x79, 0xA7, 0xFF},
		{0xE6, 0x9F, 0x00, 0xFF}, {0x56, 0xB4, 0xE9, 0xFF}, {0x00, 0x00, 0x00, 0xFF},
	}
	paletteOnHeat = []color.NRGBA{palette[6], palette[1], palette[3]}
	dashes        = [][]vg.Length{nil, {6, 2.5}, {1.5, 2}, {7, 2, 1.5, 2}, {3.5, 3.5}}
	markers       = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, diamond{}, draw.RingGlyph{}}

	ink      = color.Gray{0x22}
	grey     = color.NRGBA{0x66, 0x66, 0x66, 0xFF}
	gridLine = draw.LineStyle{Color: color.Gray{0xE6}, Width: 0.5}
)

type diamond struct{}

func (diamond) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	r := 1.3 * style.Radius
	c.FillPolygon(style.Color, []vg.Point{{X: at.X - r, Y: at.Y}, {X: at.X, Y: at.Y - r}, {X: at.X + r, Y: at.Y}, {X: at.X, Y: at.Y + r}})
}

// look is how one series is drawn.
type look struct {
	color  color.NRGBA
	dashes []vg.Length
	marker draw.GlyphDrawer
}

func (l look) line() draw.LineStyle {
	if l.color == grey {
		return draw.LineStyle{Color: l.color, Width: 0.8, Dashes: l.dashes}
	}
	return draw.LineStyle{Color: l.color, Width: 1.4, Dashes: l.dashes}
}

func (l look) glyph() draw.GlyphStyle {
	return draw.GlyphStyle{Color: l.color, Radius: 2.2, Shape: l.marker}
}

func (l look) tint() color.Color { return color.NRGBA{l.color.R, l.color.G, l.color.B, 0x40} }

// DejaVu Sans has the Greek, sub- and superscripts and ‖ that gonum's default font lacks.
const typeface = "DejaVu Sans"

var textHandler = sync.OnceValue(func() text.Handler {
	face, err := opentype.Parse(dejavusans.TTF)
	if err != nil {
		panic(err) // the font is part of the program
	}
	return text.Plain{Fonts: font.NewCache(font.Collection{{Font: font.Font{Typeface: typeface}, Face: face}})}
})

const titleSize, labelSize, smallSize = 11, 9.5, 8.5

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: ink, Font: font.Font{Typeface: typeface, Size: size}, Handler: textHandler()}
}

// shortened returns s as one line that fits the width.
func shortened(s string, style text.Style, width vg.Length) string {
	runes := []rune(printable(s))
	if style.Width(string(runes)) <= width {
		return string(runes)
	}
	for runes = runes[:min(len(runes), 300)]; len(runes) > 0 && style.Width(string(runes)+"…") > width; {
		runes = runes[:len(runes)-1]
	}
	return string(runes) + "…"
}

// wrapped breaks s into at most three lines that fit the width.
func wrapped(s string, style text.Style, width vg.Length) (lines []string) {
	for word := range strings.FieldsSeq(printable(s)) {
		if last := len(lines) - 1; last == 2 || last >= 0 && style.Width(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	for i, l := range lines {
		lines[i] = shortened(l, style, width)
	}
	return lines
}

// printable replaces what XML cannot hold or a terminal would obey.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF {
			return ' '
		}
		return r
	}, s)
}
