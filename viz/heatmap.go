package viz

import (
	"image"
	"image/color"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

type heatMap struct {
	x, y []float64
	z    *mat.Dense
}

const shades = 64

// heatColors runs from pale yellow to blue with evenly falling luminance, and stays
// light enough for black curves to show on it. The last colour is for NaN.
var heatColors = sync.OnceValue(func() (colors color.Palette) {
	scale, err := moreland.NewLuminance([]color.Color{
		color.NRGBA{0x2B, 0x62, 0xAE, 0xFF}, color.NRGBA{0x41, 0xB6, 0xC4, 0xFF}, color.NRGBA{0xB4, 0xE1, 0xB4, 0xFF}, color.NRGBA{0xFB, 0xFB, 0xCE, 0xFF},
	})
	if err != nil {
		panic(err) // the colours are constants
	}
	scale.SetMax(shades)
	for i := range shades {
		c, _ := scale.At(shades - 0.5 - float64(i)) // always in range
		colors = append(colors, color.NRGBAModel.Convert(c))
	}
	return append(colors, color.Gray{0xD0})
})

// nearestCells returns, for each of so many pixels along an axis, the index of the nearest value.
func nearestCells(a axis, values []float64, pixels int) []int {
	cells, cell := make([]int, pixels), 0
	for i := range cells {
		at := (float64(i) + 0.5) / float64(pixels)
		for cell+1 < len(values) && !(2*at < a.unit(values[cell])+a.unit(values[cell+1])) {
			cell++
		}
		cells[i] = cell
	}
	return cells
}

// heatImage has many pixels a cell, so that viewers that smooth images keep the edges.
func (p *panel) heatImage() image.Image {
	const width, height = 600, 450
	img := image.NewPaletted(image.Rect(0, 0, width, height), heatColors())
	columns := nearestCells(p.x, p.heat.x, width)
	for y, i := range nearestCells(p.y, p.heat.y, height) {
		for x, j := range columns {
			shade := shades
			if z := p.heat.z.At(i, j); !math.IsNaN(z) {
				shade = min(max(int(p.colors.unitOfScaled(z)*shades), 0), shades-1)
			}
			img.SetColorIndex(x, height-1-y, uint8(shade))
		}
	}
	return img
}

func (p *panel) drawColorBar(data draw.Canvas) {
	bar := data
	bar.Min.X, bar.Max.X = data.Max.X+8, data.Max.X+17
	for i, shade := range heatColors()[:shades] { // each overlaps the next, which leaves no seams
		bar.FillPolygon(shade, rectangle(bar.Min.X, bar.Y(float64(i)/shades), bar.Max.X, bar.Y(min(1, float64(i+2)/shades))))
	}
	style := textStyle(smallSize)
	style.YAlign = text.YCenter
	var widest vg.Length
	for _, tick := range p.colors.ticks(6) {
		bar.FillText(style, vg.Point{X: bar.Max.X + 3, Y: bar.Y(tick.Value)}, tick.Label)
		widest = max(widest, style.Width(tick.Label))
	}
	style = textStyle(labelSize)
	style.Rotation, style.XAlign, style.YAlign = math.Pi/2, text.XCenter, text.YTop
	bar.FillText(style, vg.Point{X: bar.Max.X + 6 + min(widest, 34), Y: bar.Center().Y}, shortened(p.colors.label, style, bar.Size().Y+20))
}
