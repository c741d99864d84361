package viz

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const maxBins = 10_000

// Histogram adds the counts of the values in so many bins; with 0 it takes 2∛n bins for
// n values. The bins are equally wide as drawn, on a logarithmic axis too. They span the
// values, or [Plot.XRange] if that is set, which gives several histograms the same bins.
// A bin holds its lower edge, and the last holds both. NaN is left out. Fewer than 0 or
// more than 10,000 bins are a mistake.
func (p *Plot) Histogram(name string, values []float64, bins int) *Plot {
	if bins < 0 || bins > maxBins {
		return p.fail("the histogram %q needs 0 to %d bins, not %d", name, maxBins, bins)
	}
	return p.add(series{kind: kindHistogram, name: name, y: values, bins: bins})
}

// binned turns a histogram's values into the staircase of their counts, which starts and
// ends at zero. It fails if the axis has an impossible range.
func binned(s series, x axis) (series, error) {
	x, err := x.fit(0, s.y)
	if err != nil {
		return s, err
	}
	var values []float64
	for _, v := range s.y {
		scaled := x.scaled(v)
		if !math.IsNaN(scaled) {
			values = append(values, scaled)
		} else if !math.IsNaN(v) {
			s.hidden++
		}
	}
	bins := s.bins
	if bins == 0 {
		bins = max(1, int(math.Ceil(2*math.Cbrt(float64(len(values))))))
	}
	edges := binEdges(x, bins)
	s.x = []float64{x.unscaled(x.low)}
	for _, edge := range edges {
		s.x = append(s.x, x.unscaled(edge))
	}
	s.y = slices.Concat([]float64{0}, binCounts(values, edges), []float64{0})
	return s, nil
}

// binEdges divides the axis evenly. It works on halves, whose difference cannot overflow.
func binEdges(x axis, bins int) []float64 {
	edges := floats.Span(make([]float64, bins+1), x.low/2, x.high/2)
	floats.Scale(2, edges)
	edges[0] = x.low
	edges[bins] = x.high
	return edges
}

// binCounts counts the values in each bin, of which the last includes its upper edge. It
// overwrites the values.
func binCounts(values, edges []float64) []float64 {
	last := len(edges) - 1
	values = slices.DeleteFunc(values, func(v float64) bool {
		return v < edges[0] || v > edges[last]
	})
	slices.Sort(values)
	dividers := slices.Clone(edges)
	dividers[last] = math.Inf(1)
	return stat.Histogram(nil, dividers, values, nil)
}

// drawHistogram draws one outline around all the bins. plotter.Histogram outlines each bin,
// and starts it at the bottom of the axes, which here lies below zero.
func (p *panel) drawHistogram(c draw.Canvas, s series, sty seriesStyle) {
	y := p.yOf(s)
	corners := make([]vg.Point, len(s.x))
	for i := range corners {
		corners[i] = vg.Point{X: c.X(p.x.norm(s.x[i])), Y: c.Y(y.normBase(s.y[i]))}
	}
	outline := staircase(slices.DeleteFunc(corners, missing))
	c.FillPolygon(sty.areaColor(), c.ClipPolygonXY(outline))
	c.StrokeLines(sty.line(), c.ClipLinesXY(outline)...)
}
