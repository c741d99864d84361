package viz

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// rightWidth is the width that the second y axis and its labels take.
func (p *panel) rightWidth() vg.Length {
	if p.rightTicks == nil {
		return 0
	}
	return tickLength + widestLabel(p.rightTicks) + 14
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
