package viz

import (
	"math"
	"slices"
)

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
// on a 9 by 9 grid over [−2, 2]², it panics for sin πx · sin πy, and takes hundreds of
// megabytes for cos πx + cos πy. It also writes NaN coordinates beside an infinite value,
// and draws its curves in an order that changes from run to run.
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
	// At a saddle the curves cut off the two corners on the other side of the level
	// from the centre.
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
	fraction := (level/2 - start) / (g.at(e.to)/2 - start)
	x = (1-fraction)*g.x[e.from.j] + fraction*g.x[e.to.j]
	y = (1-fraction)*g.y[e.from.i] + fraction*g.y[e.to.i]
	return x, y
}
