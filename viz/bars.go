package viz

import (
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Bars adds one bar for each group. Bars of another name stand alongside. It is a
// mistake if groups and heights differ in length.
func (p *Plot) Bars(name string, groups []string, heights []float64) *Plot {
	positions := make([]float64, len(groups))
	for i, group := range groups {
		if !slices.Contains(p.groups, group) {
			p.groups = append(p.groups, group)
		}
		positions[i] = float64(slices.Index(p.groups, group))
	}
	return p.add(series{kind: kindBars, name: name, x: positions, y: heights})
}

// Stacked puts the bars of each group end to end, in the order in which they are added.
// Negative bars stack away from zero on their own side.
func (p *Plot) Stacked() *Plot {
	p.stacked = true
	return p
}

// Horizontal lays the bars along the x axis, with the first group at the top. That
// leaves room for long names of groups.
func (p *Plot) Horizontal() *Plot {
	p.horizontal = true
	return p
}

// layOutBars makes a plotter.BarChart for each bar, and sets the series' x and y to the
// bars' tips. A chart of several bars would need them in consecutive groups, and would
// stack positive and negative ones together. The axis of the groups is never logarithmic.
func (p *panel) layOutBars() {
	p.x.log = p.x.log && !p.groupsOnX()
	p.y.log = p.y.log && !p.groupsOnY()
	type stack struct {
		position float64
		negative bool
		right    bool
	}
	topOf := map[stack]*plotter.BarChart{}
	for i := range p.series {
		s := &p.series[i]
		if s.kind != kindBars {
			continue
		}
		tips := make([]float64, len(s.y))
		for j, height := range s.y {
			bar := &plotter.BarChart{
				Values:     plotter.Values{height},
				Horizontal: p.source.horizontal,
			}
			if p.source.stacked && finite(height) {
				key := stack{position: s.x[j], negative: height < 0, right: s.right}
				if below, ok := topOf[key]; ok {
					bar.StackOn(below)
				}
				topOf[key] = bar
			}
			s.bars = append(s.bars, bar)
			tips[j] = bar.BarHeight(0)
		}
		s.y = tips
		if p.source.horizontal {
			s.y = make([]float64, len(tips))
			for j, position := range s.x {
				s.y[j] = -position
			}
			s.x = tips
		}
	}
}

// labelGroups puts the names of the groups on their axis, in a panel of the given width.
func (p *panel) labelGroups(width vg.Length) {
	style := textStyle(smallSize)
	var ticks plot.ConstantTicks
	for i, group := range p.source.groups {
		var tick plot.Tick
		if p.source.horizontal {
			tick.Value = p.y.norm(-float64(i))
			tick.Label = shortened(group, style, 0.45*width)
		} else {
			lines := wrapped(group, style, (width-60)/vg.Length(len(p.source.groups)))
			tick.Value = p.x.norm(float64(i))
			tick.Label = strings.Join(lines, "\n")
		}
		ticks = append(ticks, tick)
	}
	if p.source.horizontal {
		p.axes.Y.Tick.Marker = ticks
	} else {
		p.axes.X.Tick.Marker = ticks
	}
}

// barSlot returns the width of the named bars, and the offset of their centres from those
// of their groups. Both are in units of the distance between groups.
func (p *panel) barSlot(name string) (width, offset float64) {
	const groupWidth = 0.8
	if p.source.stacked {
		return groupWidth, 0
	}
	var names []string
	for _, s := range p.series {
		if s.kind == kindBars && !slices.Contains(names, s.name) {
			names = append(names, s.name)
		}
	}
	width = groupWidth / float64(len(names))
	slot := float64(slices.Index(names, name))
	return width, (slot+0.5)*width - groupWidth/2
}

func (p *panel) drawBars(c draw.Canvas, s series, sty seriesStyle) {
	width, offset := p.barSlot(s.name)
	groups := p.x
	positions := s.x
	length := c.Size().X
	if p.source.horizontal {
		groups = p.y
		positions = s.y
		length = c.Size().Y
		offset = -offset
	}
	pitch := length.Points() / (groups.high - groups.low)
	width -= min(1/pitch, width/2) // leaves a point between neighbours, if they are wide enough
	axes := p.dataAxes(s)
	for i, tip := range p.toCanvas(c, s, s.y) {
		if missing(tip) {
			continue
		}
		// BarChart skips a bar whose centre is beyond the axis of the groups, but does not
		// clip one that is partly beyond it.
		low := max(positions[i]+offset-width/2, groups.low)
		high := min(positions[i]+offset+width/2, groups.high)
		bar := s.bars[i]
		bar.XMin = (low + high) / 2
		bar.Width = vg.Points((high - low) * pitch)
		bar.Color = sty.solidColor()
		bar.Plot(c, axes)
	}
}
