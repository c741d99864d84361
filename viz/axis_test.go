package viz_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/viz"
)

// The x axis of a single plot has room for seven intervals.
func TestTickLabels(t *testing.T) {
	for want, p := range map[string]*viz.Plot{
		"0 1 2 3 4 5 6 7":                    blank().XRange(0, 7),
		"0 2 4 6 8 10":                       blank().XRange(0, 10),
		"0 10 20 30 40 50":                   blank().XRange(0, 50),
		"−1.0 −0.5 0.0 0.5 1.0":              blank().XRange(-1, 1),
		"0.0 0.5 1.0 1.5":                    blank().XRange(-0.2, 1.7),
		"0.00 0.05 0.10 0.15 0.20 0.25 0.30": blank().XRange(0, 0.3),
		"0.7 0.8 0.9 1.0 1.1 1.2":            blank().XRange(0.7, 1.2),
		"−200 −150 −100 −50 0":               blank().XRange(-200, 0),
		"0 5e+06 1e+07 1.5e+07 2e+07":        blank().XRange(0, 2e7),
		"−2e+07 −1.5e+07 −1e+07 −5e+06 0":    blank().XRange(-2e7, 0),
		"0 5e−06 1e−05 1.5e−05 2e−05":        blank().XRange(0, 2e-5),
		"10⁻² 10⁻¹ 10⁰ 10¹":                  blank().LogX().XRange(0.01, 10),
		"10⁰ 10⁵ 10¹⁰ 10¹⁵ 10²⁰":             blank().LogX().XRange(1, 1e20),
		"0.5 1 2 5 10 20 50 100":             blank().LogX().XRange(0.4, 100),
		"1.0 1.5 2.0 2.5 3.0":                blank().LogX().XRange(1, 3),
	} {
		if got := strings.Join(svgView(t, p).x.labels, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestPhaseTicksAreMultiplesOf45Degrees(t *testing.T) {
	for delay, want := range map[int]string{
		1: " −180 −135 −90 −45 0",
		4: " −720 −540 −360 −180 0",
	} {
		f := viz.Bode("", viz.Response{System: transfer(delay, []float64{1}, nil)})
		got := strings.Join(readSVG(t, must(f.Encode("svg"))).texts(), " ")
		if !strings.HasSuffix(got, "phase, degrees"+want) {
			t.Errorf("a delay of %d: got %s, want%s", delay, got, want)
		}
	}
}

// corners returns the bottom left and top right of the data area, from the lines of the axes.
func (v view) corners() (low, high point) {
	for _, s := range v.shapesOf("#000000") {
		if len(s.points) != 2 || distance(s.points[0], s.points[1]) < 20 {
			continue
		}
		from := s.points[0]
		to := s.points[1]
		if from.y == to.y {
			low.x = from.x
			high.x = to.x
		} else {
			low.y = from.y
			high.y = to.y
		}
	}
	return low, high
}

// A margin is 4% of the span along y. Along x it is 2% for markers and 4% for annotations.
func TestAxesSpanTheDataWithAMargin(t *testing.T) {
	x := []float64{0, 10}
	y := []float64{0, 100}
	high := []float64{50, 100}
	groups := []string{"p", "q"}
	z := mat.NewDense(2, 2, []float64{1, 2, 3, 4})
	logMargin := math.Pow(100, 0.15)
	for name, test := range map[string]struct {
		plot *viz.Plot
		ends [4]float64 // left, right, bottom and top
	}{
		"line":   {plot: blank().Line("", x, y), ends: [4]float64{0, 10, -4, 104}},
		"points": {plot: blank().Points("", x, y), ends: [4]float64{-0.2, 10.2, -4, 104}},
		"stems":  {plot: blank().Stems("", x, high), ends: [4]float64{-0.2, 10.2, -4, 104}},
		"arrow":  {plot: blank().Arrow("", 0, 0, 10, 100), ends: [4]float64{-0.4, 10.4, -4, 104}},
		"band":   {plot: blank().Band("", x, x, high), ends: [4]float64{0, 10, -4, 104}},
		"bars":   {plot: blank().Bars("", groups, high), ends: [4]float64{-0.6, 1.6, -4, 104}},
		"line with markers": {
			plot: blank().Line("", x, y).Marker("ring"),
			ends: [4]float64{-0.2, 10.2, -4, 104},
		},
		"horizontal bars": {
			plot: blank().Bars("", groups, high).Horizontal(),
			ends: [4]float64{-4, 104, 1.6, -0.6},
		},
		"logarithmic bars": {
			plot: blank().Bars("", groups, []float64{1, 100}).LogX().LogY(),
			ends: [4]float64{-0.6, 1.6, 1 / logMargin, 100 * logMargin},
		},
		"horizontal logarithmic bars": {
			plot: blank().Bars("", groups, []float64{1, 100}).Horizontal().LogX().LogY(),
			ends: [4]float64{1 / logMargin, 100 * logMargin, 1.6, -0.6},
		},
		"heat map": {
			plot: blank().HeatMap("", x, y, z).Line("", y, x).Color("red"),
			ends: [4]float64{0, 10, 0, 100},
		},
		"equal units, wide": { // y is widened to a third of x
			plot: blank().Line("", x, []float64{-1, 1}).EqualAspect(),
			ends: [4]float64{-0.2, 10.2, -10.4 / 6, 10.4 / 6},
		},
		"equal units, tall": {
			plot: blank().Line("", []float64{-1, 1}, y).EqualAspect(),
			ends: [4]float64{-18, 18, -4, 104},
		},
	} {
		v := svgView(t, test.plot)
		low, high := v.corners()
		wantLow := v.at(test.ends[0], test.ends[2])
		wantHigh := v.at(test.ends[1], test.ends[3])
		if distance(low, wantLow) > 0.2 || distance(high, wantHigh) > 0.2 {
			t.Errorf("%s: got %v to %v, want %v to %v", name, low, high, wantLow, wantHigh)
		}
	}
}
