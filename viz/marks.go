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
	if p.heat != nil {
		c.DrawImage(c.Rectangle, p.heatImage())
	} else {
		p.drawGrid(c)
	}
	for k := band; k <= points; k++ { // areas first, so that they hide nothing
		for i, s := range p.series {
			if s.kind == k {
				p.drawSeries(c, i)
			}
		}
	}
}

func (p *panel) drawGrid(c draw.Canvas) {
	for _, tick := range p.axes.Y.Tick.Marker.Ticks(0, 1) {
		c.StrokeLine2(gridLine, c.Min.X, c.Y(tick.Value), c.Max.X, c.Y(tick.Value))
	}
	for _, tick := range p.axes.X.Tick.Marker.Ticks(0, 1) {
		if p.groups == nil {
			c.StrokeLine2(gridLine, c.X(tick.Value), c.Min.Y, c.X(tick.Value), c.Max.Y)
		}
	}
}

func (p *panel) place(c draw.Canvas, x, y []float64) []vg.Point {
	placed := make([]vg.Point, len(x))
	for i := range placed {
		placed[i] = vg.Point{X: c.X(p.x.unit(x[i])), Y: c.Y(p.y.unit(y[i]))}
	}
	return placed
}

func missing(at vg.Point) bool { return math.IsNaN(float64(at.X + at.Y)) }

func (p *panel) drawSeries(c draw.Canvas, index int) {
	s, l := p.series[index], p.looks[index]
	placed := p.place(c, s.x, s.y)
	switch s.kind {
	case horizontal:
		if y := placed[0].Y; c.ContainsY(y) {
			c.StrokeLine2(l.line(), c.Min.X, y, c.Max.X, y)
		}
	case vertical:
		if x := placed[0].X; c.ContainsX(x) {
			c.StrokeLine2(l.line(), x, c.Min.Y, x, c.Max.Y)
		}
	case points:
		drawMarkers(c, l, placed)
	case line:
		var alone []vg.Point
		for _, piece := range pieces(placed) {
			if len(piece) == 1 {
				alone = append(alone, piece[0])
			} else {
				c.StrokeLines(l.line(), c.ClipLinesXY(piece)...)
			}
		}
		drawMarkers(c, l, alone)
	case band:
		p.drawBand(c, s, l, placed)
	case bars:
		p.drawBars(c, index, placed)
	}
}

// drawMarkers leaves out a marker that would fall on top of another.
func drawMarkers(c draw.Canvas, l look, placed []vg.Point) {
	const cell = 1.5
	taken := map[[2]int]bool{}
	for _, at := range placed {
		if key := [2]int{int(at.X / cell), int(at.Y / cell)}; c.Contains(at) && !taken[key] {
			taken[key] = true
			c.DrawGlyph(l.glyph(), at)
		}
	}
}

func (p *panel) drawBand(c draw.Canvas, s series, l look, low []vg.Point) {
	high := p.place(c, s.x, s.y2)
	for i := range low {
		if p.y.log && s.y[i] <= 0 {
			low[i].Y = c.Min.Y
		}
		if missing(low[i]) || missing(high[i]) {
			low[i].Y, high[i].Y = vg.Length(math.NaN()), vg.Length(math.NaN())
		}
	}
	lows, highs := pieces(low), pieces(high)
	for i := range min(len(lows), len(highs)) {
		slices.Reverse(highs[i])
		c.FillPolygon(l.tint(), c.ClipPolygonXY(append(lows[i], highs[i]...)))
	}
}

func (p *panel) drawBars(c draw.Canvas, index int, tops []vg.Point) {
	var names []string // each has its own place within a group
	for _, s := range p.series {
		if s.kind == bars && !slices.Contains(names, s.name) {
			names = append(names, s.name)
		}
	}
	before, all := vg.Length(slices.Index(names, p.series[index].name)), vg.Length(len(names))
	width, base := 0.8*(c.X(p.x.unit(1))-c.X(p.x.unit(0)))/all, c.Min.Y
	if !p.y.log {
		base = c.Y(p.y.unit(0))
	}
	for _, top := range tops {
		if left := top.X + (before-all/2)*width; !missing(top) && finite(float64(width)) {
			c.FillPolygon(p.looks[index].color, c.ClipPolygonXY(rectangle(left+0.5, base, left+width-0.5, top.Y)))
		}
	}
}

// pieces splits a curve at its missing points. A long curve is first thinned to
// the lowest and highest point of each half-point column, which looks the same; a
// gap narrower than that is not kept. One that doubles back too often for this to
// help is sampled evenly.
func pieces(curve []vg.Point) (all [][]vg.Point) {
	const plenty, most = 2500, 12000
	if len(curve) > plenty {
		curve = columnExtremes(curve)
	}
	stride, open := 1+len(curve)/most, false
	for i := 0; i < len(curve); i += stride {
		if missing(curve[i]) {
			open = false
			continue
		}
		if !open {
			all, open = append(all, nil), true
		}
		all[len(all)-1] = append(all[len(all)-1], curve[i])
	}
	return all
}

func columnExtremes(curve []vg.Point) (thinned []vg.Point) {
	column := func(i int) float64 { return math.Floor(2 * float64(curve[i].X)) }
	for end := 0; end < len(curve); {
		start, lowest, highest := end, end, end
		for end++; end < len(curve) && column(end) == column(start); end++ {
			if missing(curve[lowest]) || curve[end].Y < curve[lowest].Y {
				lowest = end
			}
			if missing(curve[highest]) || curve[end].Y > curve[highest].Y {
				highest = end
			}
		}
		if thinned = append(thinned, curve[min(lowest, highest)]); lowest != highest {
			thinned = append(thinned, curve[max(lowest, highest)])
		}
	}
	return thinned
}
