package viz

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Plot draws the data. It implements plot.Plotter.
func (p *panel) Plot(c draw.Canvas, _ *plot.Plot) {
	if p.from.heat != nil {
		c.DrawImage(c.Rectangle, p.heatImage())
	} else {
		p.drawGrid(c)
	}
	for k := range kindCount {
		for i, s := range p.series {
			if s.kind == k {
				p.drawSeries(c, s, p.looks[i])
			}
		}
	}
}

func (p *panel) drawGrid(c draw.Canvas) {
	if !p.groupsOnY() {
		for _, tick := range ticksOf(p.axes.Y) {
			c.StrokeLine2(gridLine, c.Min.X, c.Y(tick.Value), c.Max.X, c.Y(tick.Value))
		}
	}
	if !p.groupsOnX() {
		for _, tick := range ticksOf(p.axes.X) {
			c.StrokeLine2(gridLine, c.X(tick.Value), c.Min.Y, c.X(tick.Value), c.Max.Y)
		}
	}
}

// place returns the points of the canvas at the series' x and the given y. A coordinate
// that its axis cannot show is NaN.
func (p *panel) place(c draw.Canvas, s series, y []float64) []vg.Point {
	yAxis := p.yOf(s)
	placed := make([]vg.Point, len(y))
	for i := range placed {
		placed[i] = vg.Point{X: c.X(p.x.unit(s.x[i])), Y: c.Y(yAxis.unit(y[i]))}
	}
	return placed
}

func missing(at vg.Point) bool {
	return math.IsNaN(float64(at.X)) || math.IsNaN(float64(at.Y))
}

func (p *panel) drawSeries(c draw.Canvas, s series, l look) {
	placed := p.place(c, s, s.y)
	switch s.kind {
	case kindBand:
		p.drawBand(c, s, l, placed)
	case kindBars:
		p.drawBars(c, s, l)
	case kindHistogram:
		p.drawHistogram(c, s, l)
	case kindHLine:
		if c.ContainsY(placed[0].Y) {
			c.StrokeLine2(l.line(), c.Min.X, placed[0].Y, c.Max.X, placed[0].Y)
		}
	case kindVLine:
		if c.ContainsX(placed[0].X) {
			c.StrokeLine2(l.line(), placed[0].X, c.Min.Y, placed[0].X, c.Max.Y)
		}
	case kindContours:
		p.drawContours(c, s, l)
	case kindPlotter:
		s.plotter.Plot(c, p.dataAxes(s))
	case kindStems:
		drawStalks(c, l, placed, c.Y(p.yOf(s).unitOfBase(0)))
	case kindSteps:
		drawCurve(c, l, staircase(placed))
	case kindLine:
		drawCurve(c, l, placed)
	case kindArrow:
		drawArrow(c, l, placed[0], placed[1])
	case kindText, kindLabel:
		drawText(c, s, l, placed[0])
	}
	asksForMarkers := s.kind.isSampled() && s.choice.marker != nil
	if s.kind == kindPoints || s.kind == kindStems || asksForMarkers {
		drawMarkers(c, l, placed)
	}
}

// drawCurve joins the points, and gives a marker to each that has a gap on both sides.
func drawCurve(c draw.Canvas, l look, curve []vg.Point) {
	pieces := thinnedPieces(curve)
	sheet := newSheet(c, pieces)
	var alone []vg.Point
	for _, piece := range pieces {
		if len(piece) == 1 {
			alone = append(alone, piece[0])
		} else {
			c.StrokeLines(l.line(), sheet.visible(piece)...)
		}
	}
	drawMarkers(c, l, alone)
}

// staircase adds the corners at which each level meets the next x.
func staircase(points []vg.Point) []vg.Point {
	var stairs []vg.Point
	for i, at := range points {
		if i > 0 {
			stairs = append(stairs, vg.Point{X: at.X, Y: points[i-1].Y})
		}
		stairs = append(stairs, at)
	}
	return stairs
}

func drawStalks(c draw.Canvas, l look, tips []vg.Point, base vg.Length) {
	var stalks [][]vg.Point
	for _, tip := range tips {
		if !missing(tip) {
			stalks = append(stalks, []vg.Point{{X: tip.X, Y: base}, tip})
		}
	}
	sheet := newSheet(c, stalks)
	for _, stalk := range stalks {
		c.StrokeLines(l.line(), sheet.visible(stalk)...)
	}
}

// drawMarkers leaves out a marker that would fall on top of another.
func drawMarkers(c draw.Canvas, l look, placed []vg.Point) {
	const cellSize = 1.5
	taken := map[[2]int]bool{}
	for _, at := range placed {
		if !c.Contains(at) {
			continue
		}
		key := [2]int{int(at.X / cellSize), int(at.Y / cellSize)}
		if !taken[key] {
			taken[key] = true
			c.DrawGlyph(l.glyph(), at)
		}
	}
}

func (p *panel) drawBand(c draw.Canvas, s series, l look, low []vg.Point) {
	high := p.place(c, s, s.high)
	for i := range low {
		if p.yOf(s).log && s.y[i] <= 0 {
			low[i].Y = c.Min.Y
		}
		// With their gaps in the same places, the two edges fall into matching pieces.
		if missing(low[i]) || missing(high[i]) {
			low[i].Y = vg.Length(math.NaN())
			high[i].Y = vg.Length(math.NaN())
		}
	}
	highs := thinnedPieces(high)
	for i, lowEdge := range thinnedPieces(low) {
		slices.Reverse(highs[i])
		outline := slices.Concat(lowEdge, highs[i])
		c.FillPolygon(l.tint(), c.ClipPolygonXY(outline))
	}
}

func rectangle(x0, y0, x1, y1 vg.Length) []vg.Point {
	return []vg.Point{{X: x0, Y: y0}, {X: x1, Y: y0}, {X: x1, Y: y1}, {X: x0, Y: y1}}
}
