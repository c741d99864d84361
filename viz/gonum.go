package viz

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/hotune/hotune/internal/fault"
)

// Gonum returns a plot that draws p, for [Show], [Panels], a [Slider] or [Plot.Save]. It
// takes p's title, axes and legend as they are at the call, and never changes them. The
// plot gets a white ground and this package's font, which has Greek in every format.
//
// Set up p with gonum's own methods: adding series to the result, or changing its axes,
// is a mistake, as is a nil p. Where gonum would panic, as on a logarithmic axis that
// reaches zero, showing or saving the plot fails.
func Gonum(p *plot.Plot) *Plot {
	if p == nil {
		return NewPlot("", "", "").fail("the gonum plot is nil")
	}
	wrapper := NewPlot(p.Title.Text, p.X.Label.Text, p.Y.Label.Text)
	snapshot := *p
	wrapper.gonum = &snapshot
	return wrapper
}

// adoptGonum makes the panel's axes a copy of the user's plot, in this package's font.
func (p *panel) adoptGonum() error {
	from := p.from
	hasData := len(from.series) > 0 || from.heat != nil
	hasScales := from.x.log || from.y.log || from.x.fixed != nil || from.y.fixed != nil
	if hasData || hasScales || from.hasRight || from.equal || from.bare {
		return errors.New("a plot from Gonum takes its series and axes from gonum alone; " +
			"to mix the two kinds, use NewPlot and Add")
	}
	own := *from.gonum
	if isPlain(own.Title.TextStyle) {
		own.Title.Text = "" // the panel writes it, level with those of its neighbours
	} else {
		p.titleLines = nil
	}
	for _, style := range []*text.Style{
		&own.X.Label.TextStyle, &own.X.Tick.Label,
		&own.Y.Label.TextStyle, &own.Y.Tick.Label,
		&own.Legend.TextStyle,
	} {
		if isPlain(*style) {
			setFont(style, sameWidth*style.Font.Size)
		}
	}
	own.X.Label.Padding += 2 // this font is taller than gonum's
	own.Y.Label.Padding += 2
	p.axes = &own
	return nil
}

func isPlain(style text.Style) bool {
	switch style.Handler.(type) {
	case text.Plain, *text.Plain:
		return true
	default:
		return false
	}
}

// sameWidth is the size at which this package's font is about as wide as gonum's at size 1.
const sameWidth = 0.8

// oneFont is a canvas that writes all text in this package's font, whichever a plotter asks for.
type oneFont struct{ vg.Canvas }

func (c oneFont) FillString(face font.Face, at vg.Point, s string) {
	if face.Font.Typeface != typeface {
		size := sameWidth * face.Font.Size
		face = textHandler().Cache().Lookup(font.Font{Typeface: typeface}, size)
	}
	c.Canvas.FillString(face, at, printable(s))
}

// Add adds a plotter from gonum/plot, or one of your own, in the colours that it has. The
// axes make room for it if it is a plot.DataRanger, and the legend shows a sample of it
// if it is a plot.Thumbnailer. It is not copied, and is read each time the plot is drawn.
//
// A nil plotter is a mistake, as is one whose range reaches zero on a logarithmic axis
// that is not fixed. If the plotter panics, showing or saving the plot fails.
func (p *Plot) Add(name string, plotter plot.Plotter) *Plot {
	if fault.IsNil(plotter) {
		return p.fail("the plotter %q is nil", name)
	}
	s := series{kind: kindPlotter, name: name, plotter: plotter}
	if ranger, ok := plotter.(plot.DataRanger); ok {
		xMin, xMax, yMin, yMax := ranger.DataRange()
		s.x = []float64{xMin, xMax}
		s.y = []float64{yMin, yMax}
	}
	return p.add(s)
}

// checkPlotter fails if the plotter's range cannot tell where a logarithmic axis should start.
func (p *panel) checkPlotter(s series) error {
	if len(s.x) == 0 {
		return nil
	}
	const format = "the plotter %q reaches %v on a logarithmic axis: fix the axis with %s"
	if p.x.log && p.x.fixed == nil && s.x[0] <= 0 {
		return fmt.Errorf(format, s.name, s.x[0], "XRange")
	}
	y := p.yOf(s)
	if y.log && y.fixed == nil && s.y[0] <= 0 {
		return fmt.Errorf(format, s.name, s.y[0], "YRange")
	}
	return nil
}

// dataAxes returns the panel's axes in the units of the data, as a plotter expects them.
func (p *panel) dataAxes(s series) *plot.Plot {
	axes := plot.New()
	p.x.describeTo(&axes.X, ticksOf(p.axes.X))
	if s.right {
		p.right.describeTo(&axes.Y, p.rightTicks)
	} else {
		p.y.describeTo(&axes.Y, ticksOf(p.axes.Y))
	}
	return axes
}

func (a axis) describeTo(target *plot.Axis, ticks []plot.Tick) {
	target.Min = a.unscaled(a.low)
	target.Max = a.unscaled(a.high)
	target.Scale = a
	var inData plot.ConstantTicks
	for _, tick := range ticks {
		tick.Value = a.unscaled((1-tick.Value)*a.low + tick.Value*a.high)
		inData = append(inData, tick)
	}
	target.Tick.Marker = inData
}

// Normalize implements plot.Normalizer. A value that has no place lies far below the axis.
func (a axis) Normalize(_, _, v float64) float64 {
	place := a.unit(v)
	if math.IsNaN(place) {
		return -far
	}
	return place
}

// GlyphBoxes implements plot.GlyphBoxer, so that the axes leave room for the boxes, bars
// and labels of plotters.
func (p *panel) GlyphBoxes(*plot.Plot) []plot.GlyphBox {
	var boxes []plot.GlyphBox
	for _, s := range p.series {
		if boxer, ok := s.plotter.(plot.GlyphBoxer); ok {
			boxes = append(boxes, boxer.GlyphBoxes(p.dataAxes(s))...)
		}
	}
	return boxes
}
