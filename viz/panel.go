package viz

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// source lets a panel embed its Plot and still have the Plot method that gonum calls.
type source = Plot

// panel is a plot laid out for a given size.
type panel struct {
	*source
	x, y, colors axis // fitted
	looks        []look
	axes         *plot.Plot
	titleLines   []string
	legend       []entry
}

// entry is a legend entry, placed from the legend's top left corner.
type entry struct {
	name   string
	series []int // one of each kind
	x      vg.Length
	row    int
}

const (
	titleLine, legendLine = 14, 12.5
	swatchWidth           = 20
	colorBarWidth         = 62
)

func newPanel(from *Plot, size vg.Point) (*panel, error) {
	p := &panel{source: from}
	if err := cmp.Or(from.err, p.fitAxes()); err != nil {
		return nil, err
	}
	p.titleLines = wrapped(p.title, textStyle(titleSize), size.X-20)
	p.assignLooks()
	p.layOutLegend(size.X - 55)

	height := size.Y - p.headerHeight()
	p.axes = plot.New()
	p.axes.BackgroundColor, p.axes.TextHandler = nil, textHandler()
	styleAxis(&p.axes.X, p.x, size.X-50, 60)
	styleAxis(&p.axes.Y, p.y, height-15, 26)
	if p.groups != nil {
		var ticks plot.ConstantTicks
		for i, group := range p.groups {
			lines := wrapped(group, textStyle(smallSize), (size.X-60)/vg.Length(len(p.groups)))
			ticks = append(ticks, plot.Tick{Value: p.x.unit(float64(i)), Label: strings.Join(lines, "\n")})
		}
		p.axes.X.Tick.Marker = ticks
	}
	p.axes.Add(p)
	return p, nil
}

func styleAxis(target *plot.Axis, a axis, length, perTick vg.Length) {
	target.Min, target.Max, target.Padding = 0, 1, 0
	target.Label.Text, target.Label.Padding = shortened(a.label, textStyle(labelSize), length), 3
	for style, size := range map[*text.Style]vg.Length{&target.Label.TextStyle: labelSize, &target.Tick.Label: smallSize} {
		base := textStyle(size)
		style.Font, style.Handler, style.Color = base.Font, base.Handler, base.Color
	}
	target.Tick.Length, target.Tick.Marker = 3.5, a.ticks(max(5.5, float64(length/perTick)))
}

func (p *panel) fitAxes() (err error) {
	var xs, ys [][]float64
	xMargin, yMargin := 0.0, 0.04
	for _, s := range p.series {
		if xs, ys = append(xs, s.x), append(ys, s.y, s.y2); s.kind == points || s.kind == vertical {
			xMargin = 0.02
		}
	}
	if p.groups != nil {
		xs, ys = append(xs, []float64{-0.6, float64(len(p.groups)) - 0.4}), append(ys, []float64{0})
		if p.source.y.log {
			yMargin = 0.15 // so that the shortest bar shows
		}
	}
	if p.heat != nil {
		xs, ys, xMargin, yMargin = [][]float64{p.heat.x}, [][]float64{p.heat.y}, 0, 0
		if p.colors, err = p.source.colors.fit(0, p.heat.z.RawMatrix().Data); err != nil {
			return err
		}
	}
	if p.x, err = p.source.x.fit(xMargin, xs...); err != nil {
		return err
	}
	p.y, err = p.source.y.fit(yMargin, ys...)
	return err
}

// assignLooks gives each name a look, and gathers the legend's entries.
func (p *panel) assignLooks() {
	colors, used, references := palette, 0, 0
	if p.heat != nil {
		colors = paletteOnHeat
	}
	for i, s := range p.series {
		if at := slices.IndexFunc(p.legend, func(e entry) bool { return e.name == s.name }); at >= 0 {
			e := &p.legend[at]
			p.looks = append(p.looks, p.looks[e.series[0]])
			if !slices.ContainsFunc(e.series, func(j int) bool { return p.series[j].kind == s.kind }) {
				e.series = append(e.series, i)
			}
			continue
		}
		if s.kind == horizontal || s.kind == vertical {
			p.looks = append(p.looks, look{grey, dashes[references%len(dashes)], markers[0]})
			if s.name != "" {
				references++
			}
		} else {
			p.looks = append(p.looks, look{colors[used%len(colors)], dashes[used%len(dashes)], markers[used%len(markers)]})
			used++
		}
		if s.name != "" {
			p.legend = append(p.legend, entry{name: s.name, series: []int{i}})
		}
	}
}

func (p *panel) layOutLegend(width vg.Length) {
	const mostEntries = 16
	if more := len(p.legend) - mostEntries; more > 0 {
		p.legend = append(p.legend[:mostEntries], entry{name: fmt.Sprintf("and %d more", more)})
	}
	hidden := 0
	for _, s := range p.series {
		for i := range s.x {
			outOfRange := p.y.fixed != nil && s.y[i] <= 0
			if (s.kind == line || s.kind == points || s.kind == bars) && !outOfRange && !math.IsNaN(s.y[i]) && math.IsNaN(p.x.scaled(s.x[i])+p.y.scaled(s.y[i])) {
				hidden++
			}
		}
	}
	if hidden > 0 {
		p.legend = append(p.legend, entry{name: fmt.Sprintf("(%d not shown: infinite, or ≤ 0 on a log axis)", hidden)})
	}
	style := textStyle(smallSize)
	var x vg.Length
	row := 0
	for i := range p.legend {
		e := &p.legend[i]
		e.name = shortened(e.name, style, width-swatchWidth)
		size := swatchWidth + 4 + style.Width(e.name)
		if x > 0 && x+size > width {
			x, row = 0, row+1
		}
		e.x, e.row, x = x, row, x+size+12
	}
}

func (p *panel) legendHeight() vg.Length {
	if len(p.legend) == 0 {
		return 0
	}
	return legendLine * vg.Length(p.legend[len(p.legend)-1].row+1)
}

func (p *panel) headerHeight() vg.Length {
	return titleLine*vg.Length(len(p.titleLines)) + p.legendHeight() + 4
}

// indent is the width that the y axis and its labels take.
func (p *panel) indent(c draw.Canvas) vg.Length { return p.axes.DataCanvas(c).Min.X - c.Min.X }

// draw leaves the given room above and to the left of the data, so that
// neighbouring panels line up.
func (p *panel) draw(c draw.Canvas, header, indent vg.Length) {
	body := draw.Crop(c, indent-p.indent(c), 0, 0, -header)
	if p.heat != nil {
		body = draw.Crop(body, 0, -colorBarWidth, 0, 0)
	}
	if size := p.axes.DataCanvas(body).Size(); p.square {
		spareX, spareY := max(size.X-size.Y, 0), max(size.Y-size.X, 0)
		body = draw.Crop(body, spareX/2, -spareX/2, spareY, 0)
	}
	p.axes.Draw(body)
	if p.heat != nil {
		p.drawColorBar(p.axes.DataCanvas(body))
	}

	style := textStyle(titleSize)
	style.XAlign, style.YAlign = text.XCenter, text.YTop
	for i, l := range p.titleLines {
		c.FillText(style, vg.Point{X: c.Center().X, Y: c.Max.Y - titleLine*vg.Length(i)}, l)
	}
	style = textStyle(smallSize)
	style.YAlign = text.YCenter
	top := c.Max.Y - header + 4 + p.legendHeight()
	for _, e := range p.legend {
		at := vg.Point{X: c.Min.X + min(indent, 50) + e.x, Y: top - legendLine*(vg.Length(e.row)+0.5)}
		for _, i := range e.series {
			drawSwatch(c, p.series[i].kind, p.looks[i], at)
		}
		c.FillText(style, at.Add(vg.Point{X: swatchWidth + 4, Y: 1}), e.name)
	}
}

func drawSwatch(c draw.Canvas, k kind, l look, at vg.Point) {
	switch box := rectangle(at.X, at.Y-4, at.X+swatchWidth, at.Y+4); k {
	case band:
		c.FillPolygon(l.tint(), box)
	case bars:
		c.FillPolygon(l.color, box)
	case points:
		c.DrawGlyphNoClip(l.glyph(), at.Add(vg.Point{X: swatchWidth / 2}))
	default:
		c.StrokeLine2(l.line(), at.X, at.Y, at.X+swatchWidth, at.Y)
	}
}

func rectangle(x0, y0, x1, y1 vg.Length) []vg.Point {
	return []vg.Point{{X: x0, Y: y0}, {X: x1, Y: y0}, {X: x1, Y: y1}, {X: x0, Y: y1}}
}
