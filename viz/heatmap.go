package viz

import (
	"image"
	"image/color"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/vg/draw"
)

// HeatMap colours the plane by z, whose element (i, j) belongs to (x[j], y[i]), as
// ht.Sweep returns it. NaN is left grey. It is a mistake if z is nil or empty, or if x
// and y do not rise or do not match it. A heat map always belongs to the first y axis.
func (p *Plot) HeatMap(label string, x, y []float64, z mat.Matrix) *Plot {
	g, err := newGrid(x, y, z)
	if err != nil {
		return p.fail("the heat map %q %w", label, err)
	}
	p.heat = g
	p.colors.label = label
	return p
}

// ColorRange fixes a heat map's scale; values beyond it take the end colours. It is a
// mistake unless the ends are finite and low is below high.
func (p *Plot) ColorRange(low, high float64) *Plot {
	return p.fix(&p.colors, low, high)
}

// The palette of a heat map has the shades, then a colour for NaN, and then one for the
// plane beyond the data if any of that is in view.
const (
	shadeCount   = 64
	nanShade     = shadeCount
	outsideShade = shadeCount + 1
)

// heatColors runs from pale yellow to blue with evenly falling luminance, and stays
// light enough for black curves to show on it.
var heatColors = sync.OnceValue(func() color.Palette {
	scale, err := moreland.NewLuminance([]color.Color{
		color.NRGBA{R: 0x2B, G: 0x62, B: 0xAE, A: 0xFF},
		color.NRGBA{R: 0x41, G: 0xB6, B: 0xC4, A: 0xFF},
		color.NRGBA{R: 0xB4, G: 0xE1, B: 0xB4, A: 0xFF},
		color.NRGBA{R: 0xFB, G: 0xFB, B: 0xCE, A: 0xFF},
	})
	if err != nil {
		panic(err) // the colours are constants
	}
	scale.SetMax(shadeCount)
	var colors color.Palette
	for i := range shadeCount {
		c, _ := scale.At(shadeCount - 0.5 - float64(i)) // always in range
		colors = append(colors, color.NRGBAModel.Convert(c))
	}
	return slices.Clip(append(colors, color.Gray{Y: 0xD0}))
})

// noCell is the cell index of a pixel that is more than half a cell outside the data.
const noCell = -1

// nearestCells returns the index of the nearest value for each of so many pixels along
// an axis. A single value fills the axis.
func nearestCells(a axis, values []float64, pixels int) []int {
	var indices []int
	var places []float64
	for i, v := range values {
		if !math.IsNaN(a.scaled(v)) {
			indices = append(indices, i)
			places = append(places, a.norm(v))
		}
	}
	last := len(places) - 1
	if last < 0 {
		return slices.Repeat([]int{noCell}, pixels)
	}
	start := math.Inf(-1)
	end := math.Inf(1)
	if last > 0 {
		start = places[0] - (places[1]-places[0])/2
		end = places[last] + (places[last]-places[last-1])/2
	}
	cells := make([]int, pixels)
	nearest := 0
	for i := range cells {
		at := (float64(i) + 0.5) / float64(pixels)
		for nearest < last && 2*at >= places[nearest]+places[nearest+1] {
			nearest++
		}
		cells[i] = indices[nearest]
		if at < start || at > end {
			cells[i] = noCell
		}
	}
	return cells
}

// heatImage has many pixels a cell, so that viewers that smooth images keep the edges.
func (p *panel) heatImage() image.Image {
	const width, height = 600, 450
	columns := nearestCells(p.x, p.source.heat.x, width)
	rows := nearestCells(p.y, p.source.heat.y, height)
	colors := heatColors()
	if slices.Contains(columns, noCell) || slices.Contains(rows, noCell) {
		colors = append(colors, color.White)
	}
	img := image.NewPaletted(image.Rect(0, 0, width, height), colors)
	for y, i := range rows {
		for x, j := range columns {
			img.SetColorIndex(x, height-1-y, p.shade(i, j)) // an image's rows run downwards
		}
	}
	return img
}

// shade returns the index in the palette for the cell in row i and column j.
func (p *panel) shade(i, j int) uint8 {
	if i == noCell || j == noCell {
		return outsideShade
	}
	z := p.source.heat.z.At(i, j)
	if math.IsNaN(z) {
		return nanShade
	}
	shade := int(p.colors.normScaled(z) * shadeCount)
	return uint8(min(max(shade, 0), shadeCount-1))
}

// drawColorBar draws the scale to the right of the canvas.
func (p *panel) drawColorBar(c draw.Canvas) {
	left := c.Max.X + 8
	right := c.Max.X + 17
	for i, shade := range heatColors()[:shadeCount] {
		bottom := c.Y(float64(i) / shadeCount)
		top := c.Y(min(1, float64(i+2)/shadeCount)) // overlaps the next, to leave no gap
		c.FillPolygon(shade, rectangle(left, bottom, right, top))
	}
	ticks := p.colors.ticks(6)
	drawTickLabels(c, right+3, ticks)
	drawSideLabel(c, right+6+min(widestLabel(ticks), 34), p.colors.label)
}
