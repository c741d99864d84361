package viz

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// cropToAspect crops the room for the axes to the proportions that the plot asks for, if any.
func (p *panel) cropToAspect(room draw.Canvas) draw.Canvas {
	if !p.source.equalAspect {
		if p.source.square {
			return p.cropToRatio(room, 1)
		}
		return room
	}
	// The room that tick labels take at the ends depends a little on the crop, so repeat it.
	ratio := vg.Length(p.x.halfSpan() / p.y.halfSpan())
	for range 3 {
		room = p.cropToRatio(room, ratio)
	}
	return room
}

// cropToRatio makes the data's width ratio times its height, centred at the top of the room.
// Neither side falls below a point.
func (p *panel) cropToRatio(room draw.Canvas, ratio vg.Length) draw.Canvas {
	size := p.axes.DataCanvas(room).Size()
	spareX := max(size.X-max(size.Y*ratio, 1), 0)
	spareY := max(size.Y-max(size.X/ratio, 1), 0)
	return draw.Crop(room, spareX/2, -spareX/2, spareY, 0)
}

// widenedFor widens an axis that is not fixed to a third of the other's span, so
// that equal units do not make the plot very narrow.
func (a axis) widenedFor(other axis) axis {
	if a.fixed != nil {
		return a
	}
	return a.padded(max(other.halfSpan()/3-a.halfSpan(), 0))
}
