package viz

import (
	"slices"
	"strings"

	"gonum.org/v1/plot"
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

// layOutBars gives each bar its foot, and makes its x and y the place of its tip.
// The axis of the groups is never logarithmic.
func (p *panel) layOutBars() {
	p.x.log = p.x.log && !p.groupsOnX()
	p.y.log = p.y.log && !p.groupsOnY()
	type stack struct {
		position float64
		negative bool
		right    bool
	}
	reached := map[stack]float64{}
	for i := range p.series {
		s := &p.series[i]
		if s.kind != kindBars {
			continue
		}
		tips := slices.Clone(s.y)
		s.bases = make([]float64, len(tips))
		for j, height := range s.y {
			if p.from.stacked && finite(height) {
				key := stack{position: s.x[j], negative: height < 0, right: s.right}
				s.bases[j] = reached[key]
				reached[key] += height
				tips[j] = reached[key]
			}
		}
		s.y = tips
		if p.from.horizontal {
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
	for i, group := range p.from.groups {
		var tick plot.Tick
		if p.from.horizontal {
			tick.Value = p.y.unit(-float64(i))
			tick.Label = shortened(group, style, 0.45*width)
		} else {
			lines := wrapped(group, style, (width-60)/vg.Length(len(p.from.groups)))
			tick.Value = p.x.unit(float64(i))
			tick.Label = strings.Join(lines, "\n")
		}
		ticks = append(ticks, tick)
	}
	if p.from.horizontal {
		p.axes.Y.Tick.Marker = ticks
	} else {
		p.axes.X.Tick.Marker = ticks
	}
}

// barSlot returns the place of the named bars within a group, and the number of places.
func (p *panel) barSlot(name string) (slot, slots vg.Length) {
	if p.from.stacked {
		return 0, 1
	}
	var names []string
	for _, s := range p.series {
		if s.kind == kindBars && !slices.Contains(names, s.name) {
			names = append(names, s.name)
		}
	}
	return vg.Length(slices.Index(names, name)), vg.Length(len(names))
}

func (p *panel) drawBars(c draw.Canvas, s series, l look) {
	y := p.yOf(s)
	pitch := c.X(p.x.unit(1)) - c.X(p.x.unit(0))
	if p.from.horizontal {
		pitch = c.Y(y.unit(1)) - c.Y(y.unit(0))
	}
	slot, slots := p.barSlot(s.name)
	width := 0.8 * pitch / slots
	offset := (slot - slots/2) * width
	inset := min(0.5, width/4)
	for i, tip := range p.place(c, s, s.y) {
		if missing(tip) {
			continue
		}
		var box []vg.Point
		if p.from.horizontal {
			top := tip.Y - offset
			box = rectangle(c.X(p.x.unitOfBase(s.bases[i])), top-width+inset, tip.X, top-inset)
		} else {
			left := tip.X + offset
			box = rectangle(left+inset, c.Y(y.unitOfBase(s.bases[i])), left+width-inset, tip.Y)
		}
		c.FillPolygon(l.paint(), c.ClipPolygonXY(box))
	}
}
