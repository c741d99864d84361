package viz

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// overdrawFilter clips a curve to the axes, and drops the segments of a long one that only
// cover what is drawn already. Thinning by columns does not shorten a curve that doubles
// back, such as an orbit.
type overdrawFilter struct {
	canvas  draw.Canvas
	covered []bool // by row and column of a grid of cells; nil unless the curve is long
	columns int
}

const (
	// cellSide is half the usual width of a line.
	cellSide = lineWidth / 2

	// filterAbove is the number of points within the x axis above which a curve is long.
	filterAbove = 12000
)

func newOverdrawFilter(c draw.Canvas, pieces [][]vg.Point) *overdrawFilter {
	count := 0
	for _, piece := range pieces {
		for _, at := range piece {
			if c.ContainsX(at.X) {
				count++
			}
		}
	}
	f := &overdrawFilter{canvas: c}
	size := c.Size()
	if count > filterAbove && size.X > 0 && size.Y > 0 {
		f.columns = int(size.X/cellSide) + 1
		f.covered = make([]bool, f.columns*(int(size.Y/cellSide)+1))
	}
	return f
}

// visible returns the parts of a piece that lie within the axes and, if the curve is
// long, cover a new cell.
func (f *overdrawFilter) visible(piece []vg.Point) [][]vg.Point {
	clipped := f.canvas.ClipLinesXY(piece)
	if f.covered == nil {
		return clipped
	}
	var parts [][]vg.Point
	for _, line := range clipped {
		from := line[0]
		drawing := false
		for i, to := range line[1:] {
			isLast := i == len(line)-2
			if f.cellAt(to) == f.cellAt(from) && !isLast {
				continue
			}
			isNew := f.cover(from, to)
			if isNew && !drawing {
				parts = append(parts, []vg.Point{from})
			}
			if isNew {
				parts[len(parts)-1] = append(parts[len(parts)-1], to)
			}
			drawing = isNew
			from = to
		}
	}
	return parts
}

// cellAt returns the index in covered of the cell nearest to a point.
func (f *overdrawFilter) cellAt(at vg.Point) int {
	at = at.Sub(f.canvas.Min)
	rows := len(f.covered) / f.columns
	row := min(max(int(at.Y/cellSide), 0), rows-1)
	return row*f.columns + min(max(int(at.X/cellSide), 0), f.columns-1)
}

// cover marks the cells along a segment, and reports whether any was not yet covered.
func (f *overdrawFilter) cover(from, to vg.Point) bool {
	segment := to.Sub(from)
	steps := 1 + int(max(segment.X, -segment.X, segment.Y, -segment.Y)/cellSide)
	step := segment.Scale(1 / vg.Length(steps))
	isNew := false
	for range steps + 1 {
		i := f.cellAt(from)
		if !f.covered[i] {
			f.covered[i] = true
			isNew = true
		}
		from = from.Add(step)
	}
	return isNew
}
