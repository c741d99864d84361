package viz

import (
	"math"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Text writes text centred on (x, y), moved as far as it must be to stay within the
// axes. A newline starts a new line. Nothing is written if the point is off the axes.
func (p *Plot) Text(text string, x, y float64) *Plot {
	return p.add(series{kind: kindText, text: text, x: []float64{x}, y: []float64{y}})
}

// Label is like [Plot.Text], but writes above and to the right of the point, clear of
// a marker there. Near an edge it writes on the other side.
func (p *Plot) Label(text string, x, y float64) *Plot {
	return p.add(series{kind: kindLabel, text: text, x: []float64{x}, y: []float64{y}})
}

// Arrow adds an arrow from (x0, y0) to (x1, y1). One without a name is black, and one
// with a name is coloured and listed like a [Plot.Line].
func (p *Plot) Arrow(name string, x0, y0, x1, y1 float64) *Plot {
	return p.add(series{kind: kindArrow, name: name, x: []float64{x0, x1}, y: []float64{y0, y1}})
}

func drawText(c draw.Canvas, s series, sty seriesStyle, at vg.Point) {
	if !c.Contains(at) {
		return
	}
	style := textStyle(labelSize)
	style.Color = sty.solidColor()
	style.XAlign = text.XCenter
	style.YAlign = text.YCenter

	const lineHeight = 1.25 * labelSize
	lines := strings.Split(s.text, "\n")
	half := vg.Point{Y: lineHeight * vg.Length(len(lines)) / 2}
	for i := range lines {
		lines[i] = shortened(lines[i], style, c.Size().X)
		half.X = max(half.X, style.Width(lines[i])/2)
	}
	if s.kind == kindLabel {
		at.X = labelCentre(at.X, half.X, c.Max.X)
		at.Y = labelCentre(at.Y, half.Y, c.Max.Y)
	}
	x := min(max(at.X, c.Min.X+half.X), c.Max.X-half.X)
	top := min(max(at.Y, c.Min.Y+half.Y), c.Max.Y-half.Y) + half.Y
	for i, line := range lines {
		y := top - lineHeight*(vg.Length(i)+0.5)
		c.FillText(style, vg.Point{X: x, Y: y + 1}, line)
	}
}

// labelCentre returns the centre of a label of the given half size: after the point if it
// then ends within the limit, and before it if not.
func labelCentre(point, half, limit vg.Length) vg.Length {
	const clearance = 3
	if point+clearance+2*half > limit {
		return point - clearance - half
	}
	return point + clearance + half
}

func drawArrow(c draw.Canvas, sty seriesStyle, tail, tip vg.Point) {
	shaft := tip.Sub(tail)
	length := vg.Length(math.Hypot(float64(shaft.X), float64(shaft.Y)))
	if missing(shaft) || length == 0 {
		return
	}
	headLength := min(4.5+1.5*sty.line().Width, length)
	along := shaft.Scale(headLength / length)
	across := vg.Point{X: -along.Y, Y: along.X}.Scale(0.38)
	headBase := tip.Sub(along)
	c.StrokeLines(sty.line(), c.ClipLinesXY([]vg.Point{tail, headBase})...)
	if c.Contains(tip) {
		c.FillPolygon(sty.solidColor(), []vg.Point{tip, headBase.Add(across), headBase.Sub(across)})
	}
}
