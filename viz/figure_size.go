package viz

import (
	"fmt"

	"gonum.org/v1/plot/vg"
)

// Size sets the figure's size in points, 72 to the inch. A single plot is 500 by 290.
// Text keeps its size. Each plot needs 120 by 100 points, or less with smaller text.
func (f *Figure) Size(width, height float64) *Figure {
	f.width = width
	f.height = height
	return f
}

// FontSize sets the size of the axes' labels in points; it is 9.5 by default. All other
// text, lines and markers keep their proportion to it. It must be from 4 to 40.
func (f *Figure) FontSize(points float64) *Figure {
	f.fontSize = points
	return f
}

// Column sizes the figure to be printed unscaled in a journal's column of that width,
// with 8-point labels and a height to suit. [Figure.Size] and [Figure.FontSize] may follow.
func (f *Figure) Column(millimetres float64) *Figure {
	const pointsPerMillimetre = 72 / 25.4
	width := millimetres * pointsPerMillimetre
	plotWidth := width / float64(f.columns)
	plotHeight := min(0.72*plotWidth, 230)
	if f.rows > 1 {
		plotHeight = min(0.5*plotWidth, 170)
	}
	f.FontSize(8)
	const minBodyHeight = 125 // for the data and the x axis, before scaling
	minHeight := f.scale() * (f.tallestHeader(plotWidth) + minBodyHeight)
	return f.Size(width, max(plotHeight, minHeight, 125)*float64(f.rows))
}

// tallestHeader returns the most height that a title and its legend take, before scaling,
// in plots of about that width.
func (f *Figure) tallestHeader(plotWidth float64) float64 {
	const padding = 19 // at most, beside each plot
	width := vg.Length(plotWidth/f.scale() - padding)
	var tallest vg.Length
	for _, plot := range f.plots {
		if plot == nil || plot.err != nil {
			continue // Drawing reports it.
		}
		p := panelWithTitle(plot, width)
		p.layOutLegend(width)
		tallest = max(tallest, p.headerHeight())
	}
	return float64(tallest)
}

// scale is the factor by which all that is drawn is enlarged.
func (f *Figure) scale() float64 {
	return f.fontSize / labelSize
}

func (f *Figure) checkSize() error {
	if !finite(f.fontSize) || f.fontSize < 4 || f.fontSize > 40 {
		return fmt.Errorf("%v is no font size: want 4 to 40 points", f.fontSize)
	}
	minWidth := 120 * f.scale()
	minHeight := 100 * f.scale()
	isWide := f.width >= minWidth*float64(f.columns)
	isTall := f.height >= minHeight*float64(f.rows)
	if !isWide || !isTall || f.width*f.height > 1e7 {
		const format = "%.4g by %.4g points is no size for %d plots: " +
			"each needs %.0f by %.0f, and the whole at most 10⁷ square points"
		return fmt.Errorf(format, f.width, f.height, len(f.plots), minWidth, minHeight)
	}
	return nil
}
