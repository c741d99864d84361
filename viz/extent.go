package viz

import "errors"

// extent is the values that one axis must span, and its margin as a fraction of the span.
type extent struct {
	values [][]float64
	margin float64
}

func (e *extent) include(values ...[]float64) {
	e.values = append(e.values, values...)
}

// fitAxes sets the ends of the panel's axes. It fails if a logarithmic axis would have to
// show what is not positive.
func (p *panel) fitAxes() error {
	x := &extent{}
	y := &extent{margin: 0.04}
	right := &extent{margin: 0.04}
	for _, s := range p.series {
		side := y
		if s.right {
			side = right
		}
		if err := p.extend(x, side, s); err != nil {
			return err
		}
	}
	var err error
	if p.from.heat != nil {
		x = &extent{values: [][]float64{p.from.heat.x}}
		y = &extent{values: [][]float64{p.from.heat.y}}
		p.colors, err = p.colors.fit(0, p.from.heat.z.RawMatrix().Data)
		if err != nil {
			return err
		}
	}
	p.x, err = p.x.fit(x.margin, x.values...)
	if err != nil {
		return err
	}
	p.y, err = p.y.fit(y.margin, y.values...)
	if err != nil {
		return err
	}
	if p.from.equal && p.from.heat == nil {
		p.x = p.x.inProportionTo(p.y)
		p.y = p.y.inProportionTo(p.x)
	}
	p.right, err = p.right.fit(right.margin, right.values...)
	return err
}

// extend makes room for one series.
func (p *panel) extend(x, y *extent, s series) error {
	x.include(s.x)
	y.include(s.y, s.high)
	if s.choice.marker != nil || p.from.equal || p.from.bare {
		x.margin = max(x.margin, 0.02)
	}
	switch s.kind {
	case kindPoints, kindVLine:
		x.margin = max(x.margin, 0.02)
	case kindStems, kindHistogram:
		x.margin = max(x.margin, 0.02)
		y.include([]float64{0})
	case kindArrow, kindText, kindLabel:
		x.margin = max(x.margin, 0.04)
	case kindBars:
		return p.extendForBars(x, y, s)
	case kindPlotter:
		return p.checkPlotter(s)
	}
	return nil
}

func (p *panel) extendForBars(x, y *extent, s series) error {
	if len(p.from.groups) == 0 {
		return nil
	}
	last := float64(len(p.from.groups)) - 0.4
	ends := []float64{-0.6, last}
	groups := x
	values := y
	valueAxis := p.yOf(s)
	if p.from.horizontal {
		if s.right {
			return errors.New("horizontal bars cannot belong to a second y axis")
		}
		groups = y
		values = x
		valueAxis = p.x
		ends = []float64{-last, 0.6}
		groups.margin = 0
	}
	groups.include(ends)
	values.include([]float64{0})
	values.margin = max(values.margin, 0.04)
	if valueAxis.log {
		values.margin = 0.15 // so that the shortest bar shows
	}
	return nil
}

// inProportionTo widens an axis that is not fixed to a third of the other's span, so
// that equal units do not leave a sliver.
func (a axis) inProportionTo(other axis) axis {
	if a.fixed != nil {
		return a
	}
	return a.padded(max(other.halfSpan()/3-a.halfSpan(), 0))
}
