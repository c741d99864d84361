package viz

import (
	"math"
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

func (g *grid) roundLevels() []float64 {
	low, high := axis{}.extremes([][]float64{g.z.RawMatrix().Data})
	if low == high {
		return nil
	}
	return multiples(roundStep(low, high, 9, 1e-307), low, high)
}

// node is the row and column of a grid point, and an edge joins two neighbouring nodes,
// the one of lower indices first.
type (
	node struct{ i, j int }
	edge struct{ from, to node }
)

func (g *grid) at(n node) float64 {
	return g.z.At(n.i, n.j)
}

// trace finds the curves of one level by marching squares.
//
// plotter.Contour, as of gonum/plot 0.17, fails where curves of one level cross. At level 0
// on a 9 by 9 grid over [−2, 2]², it panics for sin πx · sin πy, and its memory runs away
// for cos πx + cos πy. It also writes NaN coordinates beside an infinite value, and draws
// its curves in an order that changes from run to run.
func (g *grid) trace(level float64) contour {
	var edges []edge
	links := map[edge][]edge{}
	for i := range len(g.y) - 1 {
		for j := range len(g.x) - 1 {
			crossed := g.crossedEdges(i, j, level)
			for pair := range slices.Chunk(crossed, 2) {
				links[pair[0]] = append(links[pair[0]], pair[1])
				links[pair[1]] = append(links[pair[1]], pair[0])
			}
			edges = append(edges, crossed...)
		}
	}
	// An open curve must be followed from an end, where an edge has only one link. What
	// remains after those is loops.
	ends := slices.DeleteFunc(slices.Clone(edges), func(e edge) bool { return len(links[e]) != 1 })
	c := contour{level: level}
	for _, start := range slices.Concat(ends, edges) {
		if len(links[start]) == 0 {
			continue
		}
		for _, e := range follow(links, start) {
			x, y := g.crossing(e, level)
			c.x = append(c.x, x)
			c.y = append(c.y, y)
		}
		c.x = append(c.x, math.NaN())
		c.y = append(c.y, math.NaN())
	}
	return c
}

// crossedEdges returns the edges of a cell that the level crosses. A curve joins the
// first two, and another the last two if there are four.
func (g *grid) crossedEdges(i, j int, level float64) []edge {
	corners := [4]node{{i: i, j: j}, {i: i, j: j + 1}, {i: i + 1, j: j + 1}, {i: i + 1, j: j}}
	centre := 0.0
	for _, corner := range corners {
		centre += g.at(corner) / 4
	}
	if !finite(centre) {
		return nil
	}
	var crossed []edge
	for _, e := range [4]edge{
		{from: corners[0], to: corners[1]},
		{from: corners[1], to: corners[2]},
		{from: corners[3], to: corners[2]},
		{from: corners[0], to: corners[3]},
	} {
		if (g.at(e.from) > level) != (g.at(e.to) > level) {
			crossed = append(crossed, e)
		}
	}
	// At a saddle the curves cut off the two corners that disagree with the centre.
	if len(crossed) == 4 && (centre > level) != (g.at(corners[0]) > level) {
		crossed[1], crossed[3] = crossed[3], crossed[1]
	}
	return crossed
}

// follow returns the edges along one curve, and removes the links that it uses.
func follow(links map[edge][]edge, start edge) []edge {
	path := []edge{start}
	for here := start; len(links[here]) > 0; {
		next := links[here][0]
		links[here] = links[here][1:]
		back := slices.Index(links[next], here)
		links[next] = slices.Delete(links[next], back, back+1)
		path = append(path, next)
		here = next
	}
	return path
}

// crossing returns the point of an edge at which z takes the level.
func (g *grid) crossing(e edge, level float64) (x, y float64) {
	start := g.at(e.from) / 2 // halves cannot overflow
	part := (level/2 - start) / (g.at(e.to)/2 - start)
	x = (1-part)*g.x[e.from.j] + part*g.x[e.to.j]
	y = (1-part)*g.y[e.from.i] + part*g.y[e.to.i]
	return x, y
}

func (p *panel) drawContours(c draw.Canvas, s series, l look) {
	curves := make([][]vg.Point, len(s.contours))
	for i, level := range s.contours {
		s.x = level.x
		curves[i] = p.place(c, s, level.y)
		drawCurve(c, l, curves[i])
	}
	if l.faint {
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
			c.FillPolygon(labelGround, rectangle(box.Min.X, box.Min.Y, box.Max.X, box.Max.Y))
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
		inTheWay := func(other vg.Rectangle) bool { return overlap(box, other) }
		if slices.ContainsFunc(taken, inTheWay) {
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
