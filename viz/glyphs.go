package viz

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// These markers add to gonum's. Its own ring, cross and plus are too small and thin to be
// seen singly, as in a pole–zero map.
type (
	diamond struct{}
	ring    struct{}
	cross   struct{}
	plus    struct{}
)

func (diamond) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	r := 1.3 * style.Radius
	c.FillPolygon(style.Color, []vg.Point{
		{X: at.X - r, Y: at.Y},
		{X: at.X, Y: at.Y - r},
		{X: at.X + r, Y: at.Y},
		{X: at.X, Y: at.Y + r},
	})
}

func (ring) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	r := 1.5 * style.Radius
	var path vg.Path
	path.Move(vg.Point{X: at.X + r, Y: at.Y})
	path.Arc(at, r, 0, 2*math.Pi)
	path.Close()
	c.SetLineStyle(glyphLineStyle(style))
	c.Stroke(path)
}

func (cross) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	r := 1.4 * style.Radius
	c.StrokeLine2(glyphLineStyle(style), at.X-r, at.Y-r, at.X+r, at.Y+r)
	c.StrokeLine2(glyphLineStyle(style), at.X-r, at.Y+r, at.X+r, at.Y-r)
}

func (plus) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	r := 1.7 * style.Radius
	c.StrokeLine2(glyphLineStyle(style), at.X-r, at.Y, at.X+r, at.Y)
	c.StrokeLine2(glyphLineStyle(style), at.X, at.Y-r, at.X, at.Y+r)
}

func glyphLineStyle(style draw.GlyphStyle) draw.LineStyle {
	return draw.LineStyle{Color: style.Color, Width: 1.2}
}
