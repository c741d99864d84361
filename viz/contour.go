package viz

import (
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Contours adds the curves along which z takes each level, labelled with it unless they
// are [Plot.Faint]. Without levels it takes up to ten round ones. x, y and z are as for
// [Plot.HeatMap], but need two rows and two columns at least. z is interpolated
// linearly, and no curve crosses a cell with a corner that is NaN or infinite.
func (p *Plot) Contours(name string, x, y []float64, z mat.Matrix, levels ...float64) *Plot {
	g, err := newGrid(x, y, z)
	if err != nil {
		return p.fail("the contour plot %q %w", name, err)
	}
	if len(x) < 2 || len(y) < 2 {
		return p.fail("the contour plot %q needs two rows and two columns at least", name)
	}
	if len(levels) == 0 {
		levels = g.roundLevels()
	}
	s := series{
		kind: kindContours,
		name: name,
		x:    []float64{x[0], x[len(x)-1]},
		y:    []float64{y[0], y[len(y)-1]},
	}
	for _, level := range levels {
		s.contours = append(s.contours, g.trace(level))
	}
	return p.add(s)
}

// contour holds all the curves of one level, with NaN between one and the next.
type contour struct {
	level float64
	x, y  []float64
}

// roundLevels returns up to ten round numbers within the range of z.
func (g *grid) roundLevels() []float64 {
	low, high := axis{}.extremes([][]float64{g.z.RawMatrix().Data})
	if low == high {
		return nil
	}
	return multiples(roundStep(low, high, 9, 1e-307), low, high)
}

func (p *panel) drawContours(c draw.Canvas, s series, sty seriesStyle) {
	curves := make([][]vg.Point, len(s.contours))
	for i, level := range s.contours {
		s.x = level.x
		curves[i] = p.toCanvas(c, s, level.y)
		drawCurve(c, sty, curves[i])
	}
	if sty.faint {
		return
	}
	style := textStyle(smallSize - 1)
	style.XAlign = text.XCenter
	style.YAlign = text.YCenter
	var taken []vg.Rectangle
	for i, level := range s.contours {
		label := withMinusSigns(strconv.FormatFloat(level.level, 'g', 6, 64))
		half := vg.Point{X: style.Width(label)/2 + 1, Y: 4}
		box, ok := labelBox(c, curves[i], half, taken)
		if ok {
			taken = append(taken, box)
			c.FillPolygon(labelBackground, rectangle(box.Min.X, box.Min.Y, box.Max.X, box.Max.Y))
			c.FillText(style, box.Min.Add(half).Add(vg.Point{Y: 0.5}), label)
		}
	}
}

// labelBox looks along a curve for a box of the given half size that lies within the
// axes and clear of those taken. It reports false if there is none, or if the box would
// hide the whole curve.
func labelBox(
	c draw.Canvas, curve []vg.Point, half vg.Point, taken []vg.Rectangle,
) (vg.Rectangle, bool) {
	curve = slices.DeleteFunc(slices.Clone(curve), missing)
	for i := range curve {
		at := curve[(i+len(curve)/3)%len(curve)]
		box := vg.Rectangle{Min: at.Sub(half), Max: at.Add(half)}
		if !c.Contains(box.Min) || !c.Contains(box.Max) {
			continue
		}
		overlaps := func(other vg.Rectangle) bool { return overlap(box, other) }
		if slices.ContainsFunc(taken, overlaps) {
			continue
		}
		for _, point := range curve {
			if !overlap(box, vg.Rectangle{Min: point.Sub(half), Max: point.Add(half)}) {
				return box, true
			}
		}
		break
	}
	return vg.Rectangle{}, false
}

func overlap(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}
