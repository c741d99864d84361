package viz

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// kind is what a series draws. Kinds are drawn in this order, so that areas hide nothing.
type kind int

const (
	kindBand kind = iota
	kindBars
	kindHistogram
	kindHLine
	kindVLine
	kindContours
	kindPlotter
	kindStems
	kindSteps
	kindLine
	kindPoints
	kindArrow
	kindText
	kindLabel
	kindCount
)

// isSampled reports whether the kind has one measured or computed y for each x.
func (k kind) isSampled() bool {
	return k == kindLine || k == kindPoints || k == kindStems || k == kindSteps
}

// series is one thing that is drawn on a plot. The axes are fitted to its x, y and high.
type series struct {
	kind    kind
	name    string
	x, y    []float64
	right   bool // whether it belongs to the second y axis
	options styleOptions

	high     []float64           // the upper edge of a band
	fitTo    []float64           // unless nil, what the y axis is fitted to in place of y and high
	bars     []*plotter.BarChart // one for each bar, once laid out
	bins     int                 // the number of a histogram's bins, or 0 to choose it
	hidden   int                 // the number of a histogram's values that the axis cannot show
	text     string              // what a text or label says
	contours []contour           // the curves of a contour plot
	plotter  plot.Plotter        // a gonum plotter
}

// add appends a series with copies of its coordinates, for which a nil x means 1, 2, 3, ….
func (p *Plot) add(s series) *Plot {
	s.x = slices.Clone(s.x)
	s.y = slices.Clone(s.y)
	s.high = slices.Clone(s.high)
	if s.x == nil {
		s.x = make([]float64, len(s.y))
		for i := range s.x {
			s.x[i] = float64(i + 1)
		}
	}
	if len(s.x) != len(s.y) {
		const format = "the series %q has coordinates of different lengths, %d and %d"
		return p.fail(format, s.name, len(s.x), len(s.y))
	}
	s.right = p.hasRight
	p.series = append(p.series, s)
	return p
}

// Line adds a curve. A nil x means 1, 2, 3, …; any other must be as long as y. Series
// of one name share a colour and a legend entry, and an empty name gets no entry.
func (p *Plot) Line(name string, x, y []float64) *Plot {
	return p.add(series{kind: kindLine, name: name, x: x, y: y})
}

// Points adds markers. The arguments are as for [Plot.Line].
func (p *Plot) Points(name string, x, y []float64) *Plot {
	return p.add(series{kind: kindPoints, name: name, x: x, y: y})
}

// Stems adds markers on lines that rise from zero, as for an impulse response. The
// arguments are as for [Plot.Line].
func (p *Plot) Stems(name string, x, y []float64) *Plot {
	return p.add(series{kind: kindStems, name: name, x: x, y: y})
}

// Steps adds a staircase that holds each y until the next x, as a zero-order hold does.
// The arguments are as for [Plot.Line].
func (p *Plot) Steps(name string, x, y []float64) *Plot {
	return p.add(series{kind: kindSteps, name: name, x: x, y: y})
}

// Band shades between two curves, which must be equally long. Names and a nil x are as
// for [Plot.Line].
func (p *Plot) Band(name string, x, low, high []float64) *Plot {
	if len(low) != len(high) {
		const format = "the band %q has edges of different lengths, %d and %d"
		return p.fail(format, name, len(low), len(high))
	}
	return p.add(series{kind: kindBand, name: name, x: x, y: low, high: high})
}

// HLine adds a grey reference line at height y.
func (p *Plot) HLine(name string, y float64) *Plot {
	return p.add(series{kind: kindHLine, name: name, x: []float64{math.NaN()}, y: []float64{y}})
}

// VLine adds a grey reference line at x.
func (p *Plot) VLine(name string, x float64) *Plot {
	return p.add(series{kind: kindVLine, name: name, x: []float64{x}, y: []float64{math.NaN()}})
}
