package viz

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// panel is a plot laid out for a given size. Making and drawing it leaves the plot as it was.
type panel struct {
	from                *Plot
	series              []series // with histograms counted and bars laid out
	looks               []look
	x, y, right, colors axis // fitted
	axes                *plot.Plot
	rightTicks          plot.ConstantTicks
	titleLines          []string
	legend              []entry
	legendWidth         vg.Length
}

// These are lengths in points.
const (
	titleLine     = 14
	tickLength    = 3.5
	colorBarWidth = 62
	xTickSpacing  = 60
	yTickSpacing  = 26
)

// barePanel returns a panel of that width in which only the title is laid out.
func barePanel(from *Plot, width vg.Length) *panel {
	return &panel{
		from:       from,
		series:     slices.Clone(from.series),
		looks:      assignLooks(from),
		x:          from.x,
		y:          from.y,
		right:      from.right,
		colors:     from.colors,
		titleLines: wrapped(from.title, textStyle(titleSize), width-20),
	}
}

// newPanel fails if a mistake was made in building the plot.
func newPanel(from *Plot, size vg.Point) (*panel, error) {
	if from.err != nil {
		return nil, from.err
	}
	p := barePanel(from, size.X)
	if from.gonum != nil {
		return p, p.adoptGonum()
	}
	for i, s := range p.series {
		if s.kind != kindHistogram {
			continue
		}
		counted, err := binned(s, from.x)
		if err != nil {
			return nil, err
		}
		p.series[i] = counted
	}
	p.layOutBars()
	if err := p.fitAxes(); err != nil {
		return nil, err
	}
	p.layOutLegend(size.X)
	p.makeAxes(size)
	return p, nil
}

// yOf returns the y axis to which a series belongs.
func (p *panel) yOf(s series) axis {
	if s.right {
		return p.right
	}
	return p.y
}

func (p *panel) makeAxes(size vg.Point) {
	p.axes = plot.New()
	p.axes.BackgroundColor = nil
	p.axes.TextHandler = textHandler()
	height := size.Y - p.headerHeight() - 15
	styleAxis(&p.axes.X, p.x, size.X-50, xTickSpacing)
	styleAxis(&p.axes.Y, p.y, height, yTickSpacing)
	if p.from.groups != nil {
		p.labelGroups(size.X)
	}
	if p.from.bare {
		p.axes.HideAxes()
		p.axes.X.Label.Text = ""
		p.axes.Y.Label.Text = ""
	} else if p.from.hasRight {
		p.rightTicks = p.right.ticks(max(usualTicks, float64(height/yTickSpacing)))
	}
	p.axes.Add(p)
}

func styleAxis(target *plot.Axis, a axis, length, tickSpacing vg.Length) {
	target.Min = 0
	target.Max = 1
	target.Padding = 0
	target.Label.Text = shortened(a.label, textStyle(labelSize), length)
	target.Label.Padding = 3
	setFont(&target.Label.TextStyle, labelSize)
	target.Label.TextStyle.Color = ink
	setFont(&target.Tick.Label, smallSize)
	target.Tick.Label.Color = ink
	target.Tick.Length = tickLength
	target.Tick.Marker = a.ticks(max(usualTicks, float64(length/tickSpacing)))
}

// setFont gives a style this package's font, and keeps its colour and alignment.
func setFont(style *text.Style, size vg.Length) {
	ours := textStyle(size)
	style.Font = ours.Font
	style.Handler = ours.Handler
}

func (p *panel) headerHeight() vg.Length {
	return titleLine*vg.Length(len(p.titleLines)) + p.legendHeight() + 4
}

// indent is the width that the y axis and its labels take.
func (p *panel) indent(c draw.Canvas) vg.Length {
	return p.axes.DataCanvas(c).Min.X - c.Min.X
}

// rightWidth is the width that the second y axis and its labels take.
func (p *panel) rightWidth() vg.Length {
	if p.rightTicks == nil {
		return 0
	}
	return tickLength + widestLabel(p.rightTicks) + 14
}

// margins is the room around the data, which neighbouring panels share so as to line up.
type margins struct {
	header, indent, right vg.Length
}

func (p *panel) draw(c draw.Canvas, m margins) {
	room := draw.Crop(c, m.indent-p.indent(c), -m.right, 0, -m.header)
	if p.from.heat != nil {
		room = draw.Crop(room, 0, -colorBarWidth, 0, 0)
	}
	p.spreadTicks(p.axes.DataCanvas(p.shaped(room)).Size())
	body := p.shaped(room)
	p.axes.Draw(body)
	data := p.axes.DataCanvas(body)
	if p.rightTicks != nil {
		p.drawRightAxis(data)
	}
	if p.from.heat != nil {
		p.drawColorBar(draw.Crop(data, 0, p.rightWidth(), 0, 0))
	}
	p.drawTitle(c)

	corner := vg.Point{
		X: c.Min.X + min(m.indent, 50),
		Y: c.Max.Y - m.header + 4 + p.legendHeight(),
	}
	if p.from.equal || p.from.horizontal {
		corner.X = max(corner.X, min(data.Min.X, c.Max.X-p.legendWidth))
	}
	p.drawLegend(c, corner)
}

// shaped crops the room for the axes to the proportions that the plot asks for, if any.
func (p *panel) shaped(room draw.Canvas) draw.Canvas {
	if !p.from.equal {
		if p.from.square {
			return p.cropped(room, 1)
		}
		return room
	}
	// The room that tick labels take at the ends depends a little on the crop.
	ratio := vg.Length(p.x.halfSpan() / p.y.halfSpan())
	for range 3 {
		room = p.cropped(room, ratio)
	}
	return room
}

// cropped makes the data's width ratio times its height, centred at the top of the room.
// Neither side falls below a point.
func (p *panel) cropped(room draw.Canvas, ratio vg.Length) draw.Canvas {
	size := p.axes.DataCanvas(room).Size()
	spareX := max(size.X-max(size.Y*ratio, 1), 0)
	spareY := max(size.Y-max(size.X/ratio, 1), 0)
	return draw.Crop(room, spareX/2, -spareX/2, spareY, 0)
}

// spreadTicks takes ticks off the axes whose labels would collide, at that size of the data.
func (p *panel) spreadTicks(size vg.Point) {
	if p.from.gonum != nil {
		return
	}
	style := textStyle(smallSize)
	width := func(label string) vg.Length { return style.Width(label) + 2 }
	height := func(string) vg.Length { return smallSize }
	if !p.groupsOnX() {
		p.axes.X.Tick.Marker = p.x.spreadTicks(ticksOf(p.axes.X), size.X, width)
	}
	if !p.groupsOnY() {
		p.axes.Y.Tick.Marker = p.y.spreadTicks(ticksOf(p.axes.Y), size.Y, height)
	}
	p.rightTicks = p.right.spreadTicks(p.rightTicks, size.Y, height)
}

func (p *panel) groupsOnX() bool { return p.from.groups != nil && !p.from.horizontal }
func (p *panel) groupsOnY() bool { return p.from.groups != nil && p.from.horizontal }

func ticksOf(a plot.Axis) []plot.Tick {
	return a.Tick.Marker.Ticks(0, 1)
}

func (p *panel) drawTitle(c draw.Canvas) {
	style := textStyle(titleSize)
	style.XAlign = text.XCenter
	style.YAlign = text.YTop
	for i, line := range p.titleLines {
		c.FillText(style, vg.Point{X: c.Center().X, Y: c.Max.Y - titleLine*vg.Length(i)}, line)
	}
}

func (p *panel) drawRightAxis(data draw.Canvas) {
	pen := p.axes.Y.LineStyle
	x := data.Max.X
	data.StrokeLine2(pen, x, data.Min.Y, x, data.Max.Y)
	for _, tick := range p.rightTicks {
		y := data.Y(tick.Value)
		data.StrokeLine2(pen, x, y, x+tickLength, y)
	}
	drawTickLabels(data, x+tickLength+2, p.rightTicks)
	drawSideLabel(data, x+tickLength+widestLabel(p.rightTicks)+6, p.right.label)
}

// drawTickLabels writes the labels of a scale on the right of the canvas, starting at x.
func drawTickLabels(c draw.Canvas, x vg.Length, ticks []plot.Tick) {
	style := textStyle(smallSize)
	style.YAlign = text.YCenter
	for _, tick := range ticks {
		c.FillText(style, vg.Point{X: x, Y: c.Y(tick.Value)}, tick.Label)
	}
}

// drawSideLabel writes the name of a scale upwards, with its top at x.
func drawSideLabel(c draw.Canvas, x vg.Length, label string) {
	style := textStyle(labelSize)
	style.Rotation = math.Pi / 2
	style.XAlign = text.XCenter
	style.YAlign = text.YTop
	c.FillText(style, vg.Point{X: x, Y: c.Center().Y}, shortened(label, style, c.Size().Y+20))
}

func widestLabel(ticks []plot.Tick) vg.Length {
	style := textStyle(smallSize)
	var widest vg.Length
	for _, tick := range ticks {
		widest = max(widest, style.Width(tick.Label))
	}
	return widest
}
