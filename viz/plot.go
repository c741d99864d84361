package viz

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Plot is one pair of axes. Its methods copy their data and return the plot, so
// that they chain. Mismatched lengths are reported when it is shown or saved.
type Plot struct {
	title  string
	x, y   axis
	colors axis // of a heat map
	series []series
	heat   *heatMap
	groups []string // the categories of a bar chart
	square bool
	err    error
}

type kind int

const (
	band kind = iota
	bars
	horizontal
	vertical
	line
	points
)

type series struct {
	kind
	name     string
	x, y, y2 []float64
}

// NewPlot returns empty axes.
func NewPlot(title, xLabel, yLabel string) *Plot {
	return &Plot{title: title, x: axis{label: xLabel}, y: axis{label: yLabel}}
}

func (p *Plot) add(k kind, name string, x, y, y2 []float64) *Plot {
	if x == nil {
		x = make([]float64, len(y))
		for i := range x {
			x[i] = float64(i + 1)
		}
	}
	if len(x) != len(y) || k == band && len(y2) != len(y) {
		p.err = fmt.Errorf("the series %q has coordinates of different lengths", name)
		return p
	}
	p.series = append(p.series, series{k, name, slices.Clone(x), slices.Clone(y), slices.Clone(y2)})
	return p
}

// Line adds a curve. A nil x means 1, 2, 3, …. Series of one name share a colour
// and a legend entry; an empty name gets no entry.
func (p *Plot) Line(name string, x, y []float64) *Plot { return p.add(line, name, x, y, nil) }

// Points adds markers. Names and a nil x are as for [Plot.Line].
func (p *Plot) Points(name string, x, y []float64) *Plot { return p.add(points, name, x, y, nil) }

// Band shades between two curves. Names and a nil x are as for [Plot.Line].
func (p *Plot) Band(name string, x, low, high []float64) *Plot {
	return p.add(band, name, x, low, high)
}

// Bars adds one bar for each group. Bars of another name stand alongside.
func (p *Plot) Bars(name string, groups []string, heights []float64) *Plot {
	positions := make([]float64, len(groups))
	for i, group := range groups {
		if !slices.Contains(p.groups, group) {
			p.groups = append(p.groups, group)
		}
		positions[i] = float64(slices.Index(p.groups, group))
	}
	return p.add(bars, name, positions, heights, nil)
}

// HLine adds a grey reference line at height y.
func (p *Plot) HLine(name string, y float64) *Plot {
	return p.add(horizontal, name, []float64{math.NaN()}, []float64{y}, nil)
}

// VLine adds a grey reference line at x.
func (p *Plot) VLine(name string, x float64) *Plot {
	return p.add(vertical, name, []float64{x}, []float64{math.NaN()}, nil)
}

// HeatMap colours the plane by z, whose element (i, j) belongs to (x[j], y[i]), as
// ht.Sweep returns it. x and y must rise. NaN is left grey.
func (p *Plot) HeatMap(label string, x, y []float64, z mat.Matrix) *Plot {
	if rows, cols := z.Dims(); rows != len(y) || cols != len(x) || rows == 0 || !slices.IsSorted(x) || !slices.IsSorted(y) {
		p.err = fmt.Errorf("the heat map %q needs %d rising x values and %d rising y values", label, cols, rows)
		return p
	}
	p.heat, p.colors.label = &heatMap{slices.Clone(x), slices.Clone(y), mat.DenseCopyOf(z)}, label
	return p
}

// LogX makes the x axis logarithmic.
func (p *Plot) LogX() *Plot {
	p.x.log = true
	return p
}

// LogY makes the y axis logarithmic.
func (p *Plot) LogY() *Plot {
	p.y.log = true
	return p
}

// XRange fixes the x axis, which by default fits the data.
func (p *Plot) XRange(low, high float64) *Plot { return p.fix(&p.x, low, high) }

// YRange fixes the y axis, which by default fits the data.
func (p *Plot) YRange(low, high float64) *Plot { return p.fix(&p.y, low, high) }

// ColorRange fixes a heat map's scale; values beyond it take the end colours.
func (p *Plot) ColorRange(low, high float64) *Plot { return p.fix(&p.colors, low, high) }

// Square makes the axes equally long, so that with equal ranges a circle is round.
func (p *Plot) Square() *Plot {
	p.square = true
	return p
}

func (p *Plot) fix(a *axis, low, high float64) *Plot {
	if !(low < high && finite(low) && finite(high)) {
		p.err = fmt.Errorf("%v to %v is no range for the axis %q", low, high, a.label)
	}
	a.fixed = []float64{low, high}
	return p
}

// Size returns the plot as a figure of the given size in points, 72 to the inch.
func (p *Plot) Size(width, height float64) *Figure { return Panels(1, p).Size(width, height) }

// Save is [Figure.Save] for a single plot.
func (p *Plot) Save(path string) error { return Panels(1, p).Save(path) }

// HTML implements [Displayable].
func (p *Plot) HTML() (string, error) { return Panels(1, p).HTML() }

// String describes the plot in words, for those who cannot see it.
func (p *Plot) String() string {
	text := fmt.Sprintf("%s against %s", p.y.label, p.x.label)
	if p.title != "" {
		text = p.title + ": " + text
	}
	return text
}

func finite(x float64) bool { return x-x == 0 }
