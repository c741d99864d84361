package viz

import (
	"fmt"

	"gonum.org/v1/plot"
)

// Plot is one pair of axes. Its methods copy their data and return the plot, so that
// they chain. The first mistake is reported when the plot is shown or saved.
type Plot struct {
	title  string
	x, y   axis
	right  axis // the second y axis, if hasRight
	colors axis // the scale of a heat map
	series []series
	heat   *grid
	groups []string   // the categories of a bar chart
	gonum  *plot.Plot // a user's own plot, which is drawn in place of all the above

	hasRight    bool
	square      bool
	equalAspect bool
	hideAxes    bool
	hideLegend  bool // set where a neighbouring plot lists the same names
	stacked     bool
	horizontal  bool

	err error
}

// NewPlot returns empty axes.
func NewPlot(title, xLabel, yLabel string) *Plot {
	return &Plot{title: title, x: axis{label: xLabel}, y: axis{label: yLabel}}
}

// fail records a mistake, unless there is an earlier one.
func (p *Plot) fail(format string, args ...any) *Plot {
	if p.err == nil {
		p.err = fmt.Errorf(format, args...)
	}
	return p
}

// LogX makes the x axis logarithmic.
func (p *Plot) LogX() *Plot {
	p.x.log = true
	return p
}

// LogY makes the y axis logarithmic.
func (p *Plot) LogY() *Plot {
	p.currentY().log = true
	return p
}

// XRange fixes the x axis, which by default fits the data. It is a mistake unless the
// ends are finite, low is below high, and on a logarithmic axis low is positive.
func (p *Plot) XRange(low, high float64) *Plot {
	return p.fix(&p.x, low, high)
}

// YRange fixes the y axis, as [Plot.XRange] fixes the x axis.
func (p *Plot) YRange(low, high float64) *Plot {
	return p.fix(p.currentY(), low, high)
}

func (p *Plot) fix(a *axis, low, high float64) *Plot {
	if !finite(low) || !finite(high) || low >= high {
		return p.fail("%v to %v is no range for the axis %q", low, high, a.label)
	}
	a.fixed = []float64{low, high}
	return p
}

// SecondY adds a y axis on the right. The series that are added after it belong to that
// axis, as do later calls of [Plot.LogY] and [Plot.YRange]. A second call is a mistake.
func (p *Plot) SecondY(label string) *Plot {
	if p.hasRight {
		return p.fail("the axis %q would be a third y axis, and a plot has at most two", label)
	}
	p.hasRight = true
	p.right.label = label
	return p
}

func (p *Plot) currentY() *axis {
	if p.hasRight {
		return &p.right
	}
	return &p.y
}

// Square makes the axes equally long, whatever their ranges.
func (p *Plot) Square() *Plot {
	p.square = true
	return p
}

// EqualAspect draws one unit equally long on both axes, so that circles are round and
// right angles are right. It overrides [Plot.Square].
func (p *Plot) EqualAspect() *Plot {
	p.equalAspect = true
	return p
}

// HideAxes leaves out the axes with their ticks, labels and grid, as for a diagram.
func (p *Plot) HideAxes() *Plot {
	p.hideAxes = true
	return p
}

// Size returns the plot as a figure of the given size; see [Figure.Size].
func (p *Plot) Size(width, height float64) *Figure {
	return Panels(1, p).Size(width, height)
}

// Column returns the plot as a figure for a journal's column; see [Figure.Column].
func (p *Plot) Column(millimetres float64) *Figure {
	return Panels(1, p).Column(millimetres)
}

// Save is [Figure.Save] for a single plot.
func (p *Plot) Save(path string) error {
	return Panels(1, p).Save(path)
}

// HTML implements [Displayable]. It fails as [Figure.Encode] does.
func (p *Plot) HTML() (string, error) {
	return Panels(1, p).HTML()
}

// String describes the plot in words, for those who cannot see it.
func (p *Plot) String() string {
	if p == nil {
		return "no plot"
	}
	if p.hideAxes && p.title != "" {
		return p.title
	}
	text := p.y.label
	if p.hasRight {
		text += " and " + p.right.label
	}
	text += " against " + p.x.label
	if p.title != "" {
		text = p.title + ": " + text
	}
	return text
}
