package viz

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The colours are Okabe and Ito's, which stay apart under colour blindness.
var (
	blue   = color.NRGBA{R: 0x00, G: 0x72, B: 0xB2, A: 0xFF}
	red    = color.NRGBA{R: 0xD5, G: 0x5E, B: 0x00, A: 0xFF}
	green  = color.NRGBA{R: 0x00, G: 0x9E, B: 0x73, A: 0xFF}
	pink   = color.NRGBA{R: 0xCC, G: 0x79, B: 0xA7, A: 0xFF}
	orange = color.NRGBA{R: 0xE6, G: 0x9F, B: 0x00, A: 0xFF}
	sky    = color.NRGBA{R: 0x56, G: 0xB4, B: 0xE9, A: 0xFF}
	black  = color.NRGBA{A: 0xFF}

	grey        = color.NRGBA{R: 0x66, G: 0x66, B: 0x66, A: 0xFF}
	ink         = color.NRGBA{R: 0x22, G: 0x22, B: 0x22, A: 0xFF}
	labelGround = color.NRGBA{R: 0xFF, G: 0xFF, B: 0xFF, A: 0xD8}

	gridLine = draw.LineStyle{Color: color.Gray{Y: 0xE6}, Width: 0.5}
)

// Series take these in turn. Dashes and markers differ as colours do, for print in grey.
var (
	palette       = []color.NRGBA{blue, red, green, pink, orange, sky, black}
	paletteOnHeat = []color.NRGBA{black, red, pink}
	dashes        = [][]vg.Length{nil, {6, 2.5}, {1.5, 2}, {7, 2, 1.5, 2}, {3.5, 3.5}}
	markers       = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, diamond{}, draw.RingGlyph{},
	}
)

var (
	namedColors = map[string]color.NRGBA{
		"blue": blue, "red": red, "green": green, "pink": pink,
		"orange": orange, "sky": sky, "black": black, "grey": grey,
	}
	namedDashes = map[string][]vg.Length{
		"solid": dashes[0], "dashed": dashes[1], "dotted": dashes[2], "dashdot": dashes[3],
	}
	namedMarkers = map[string]draw.GlyphDrawer{
		"circle": markers[0], "square": markers[1], "triangle": markers[2], "diamond": markers[3],
		"ring": ring{}, "cross": cross{}, "plus": plus{},
	}
)

const lineWidth, referenceWidth = 1.4, 0.8

// look is how one series is drawn.
type look struct {
	color  color.NRGBA
	dashes []vg.Length
	marker draw.GlyphDrawer
	width  vg.Length
	faint  bool
}

// with returns the look as the user's choice changes it.
func (l look) with(c choice) look {
	if c.hasColor() {
		l.color = c.color
	}
	if c.dash != "" {
		l.dashes = namedDashes[c.dash]
	}
	if c.marker != nil {
		l.marker = c.marker
	}
	return l
}

// paint is the colour of lines, markers and bars.
func (l look) paint() color.NRGBA {
	paint := l.color
	if l.faint {
		paint.A = 0x66
	}
	return paint
}

// tint is the colour of areas through which other series should show.
func (l look) tint() color.NRGBA {
	tint := l.color
	tint.A = 0x40
	if l.faint {
		tint.A = 0x20
	}
	return tint
}

func (l look) line() draw.LineStyle {
	return draw.LineStyle{Color: l.paint(), Width: l.width, Dashes: l.dashes}
}

func (l look) glyph() draw.GlyphStyle {
	return draw.GlyphStyle{Color: l.paint(), Radius: 2.2, Shape: l.marker}
}

// wardrobe hands out looks in turn.
type wardrobe struct {
	colors     []color.NRGBA
	used       int // the number of series that have taken a colour
	references int // the number of named reference lines
}

// newWardrobe leaves out the colours that the user has chosen, while others remain.
func newWardrobe(p *Plot) *wardrobe {
	colors := palette
	if p.heat != nil {
		colors = paletteOnHeat
	}
	free := slices.Clone(colors)
	for _, s := range p.series {
		free = slices.DeleteFunc(free, func(c color.NRGBA) bool { return c == s.choice.color })
	}
	if len(free) == 0 {
		free = colors
	}
	return &wardrobe{colors: free}
}

// next returns the look for a series whose name has none yet.
func (w *wardrobe) next(s series) look {
	l := look{color: ink, marker: markers[0], width: lineWidth}
	isAnnotation := s.kind == kindArrow || s.kind == kindText || s.kind == kindLabel
	switch {
	case s.choice.faint && s.name == "":
		l.color = grey
	case s.kind == kindHLine || s.kind == kindVLine:
		l.color = grey
		l.width = referenceWidth
		l.dashes = dashes[w.references%len(dashes)]
		if s.name != "" {
			w.references++
		}
	case s.choice.hasColor(), s.kind == kindPlotter, isAnnotation && s.name == "":
		// These need no colour from the palette.
	default:
		l.color = w.colors[w.used%len(w.colors)]
		l.dashes = dashes[w.used%len(dashes)]
		l.marker = markers[w.used%len(markers)]
		w.used++
	}
	return l
}

// assignLooks returns the look of each series. Those of one name share theirs.
func assignLooks(p *Plot) []look {
	w := newWardrobe(p)
	byName := map[string]look{}
	looks := make([]look, len(p.series))
	for i, s := range p.series {
		l, known := byName[s.legendName()]
		if !known {
			l = w.next(s).with(s.choice)
		}
		if !known && s.name != "" {
			byName[s.legendName()] = l
		}
		looks[i] = l.suitedTo(s)
	}
	return looks
}

// suitedTo adapts the look of a name to one series of that name.
func (l look) suitedTo(s series) look {
	switch s.kind {
	case kindStems, kindHistogram, kindArrow:
		l.dashes = nil
		l.width = 1.1
	case kindContours:
		l.width = 1
	}
	if s.choice.faint {
		l.faint = true
		l.width = 0.7
	}
	if s.choice.width != 0 {
		l.width = s.choice.width
	}
	return l.with(s.choice)
}
