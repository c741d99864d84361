package viz

import (
	"fmt"
	"math"

	"gonum.org/v1/plot"

	"github.com/hotune/hotune/internal/fault"
)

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

// checkPlotter fails if the plotter's range is not positive on a logarithmic axis that is
// not fixed.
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
	p.x.copyTo(&axes.X, ticksOf(p.axes.X))
	if s.right {
		p.right.copyTo(&axes.Y, p.rightTicks)
	} else {
		p.y.copyTo(&axes.Y, ticksOf(p.axes.Y))
	}
	return axes
}

// copyTo gives a gonum axis the range and scale of a, and the normalised ticks in data units.
func (a axis) copyTo(target *plot.Axis, ticks []plot.Tick) {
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

// Normalize implements plot.Normalizer. A value that the axis cannot show is put far below it.
func (a axis) Normalize(_, _, v float64) float64 {
	place := a.norm(v)
	if math.IsNaN(place) {
		return -maxNorm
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
