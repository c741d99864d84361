package viz_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/viz"
)

func TestLinesPointsAndBandsAgreeWithTheTicks(t *testing.T) {
	p := blank().
		Line("", []float64{0, 4, 10}, []float64{-20, 60, 0}).
		Points("", []float64{2, 8}, []float64{50, -10}).
		Band("", []float64{5, 7}, []float64{-15, -15}, []float64{0, 10}).
		HLine("", 55).
		VLine("", 9)
	inEachFormat(t, p, func(v view) {
		v.want(blue, 1, 0)
		v.want(blue, 4, 60)
		v.want(blue, 7, 30)
		v.wantNo(blue, 5, -10) // the line is neither closed nor filled
		v.want(red, 2, 50)
		v.want(red, 8, -10)
		v.wantNo(red, 5, 20)
		v.want(green, 6.5, 5)
		v.wantNo(green, 5.5, 5)
		v.want(grey, 1, 55)
		v.want(grey, 9, 45)
	})
}

func TestLogarithmicAxes(t *testing.T) {
	for _, top := range []float64{3, 80, 1e6} { // each has its own kind of ticks
		p := blank().LogX().LogY().Line("", []float64{1, top}, []float64{1, 1 / top})
		inEachFormat(t, p, func(v view) {
			middle := math.Sqrt(top)
			v.want(blue, middle, 1/middle)
			v.wantNo(blue, middle, 1)
		})
	}
}

func TestEveryWordIsWritten(t *testing.T) {
	p := viz.NewPlot("Decay of ϑ", "k (steps)", "‖θ − θ*‖").Line("HB, β = ½", nil, []float64{1, 2})
	inEachFormat(t, p, func(v view) {
		v.find("‖θ − θ*‖")
		for _, text := range []string{"Decay of ϑ", "k (steps)", "HB, β = ½", "1.2"} {
			start := v.find(text)
			hasInk := false
			for dx := range 8 {
				hasInk = hasInk || v.shows(ink, point{x: start.x + float64(dx), y: start.y + 3})
			}
			if v.pixels != nil && !hasInk {
				v.Errorf("there is no ink where %q starts", text)
			}
		}
		name := v.find("HB, β = ½")
		if !v.shows(blue, point{x: name.x - 14, y: name.y + 3}) {
			v.Error("the legend has no sample of the line")
		}
	})
}

func TestHeatMapIsTheRightWayUp(t *testing.T) {
	z := mat.NewDense(2, 3, []float64{0, 1, 2, 3, 4, math.NaN()})
	p := blank().HeatMap("z", []float64{0, 1, 2}, []float64{10, 20}, z)
	inEachFormat(t, p, func(v view) {
		lightest := uint32(math.MaxUint32)
		for _, cell := range [][2]float64{{0.1, 11}, {1, 11}, {1.9, 11}, {0.1, 19}, {1, 19}} {
			redness, _, _, _ := v.colorAt(v.at(cell[0], cell[1])).RGBA()
			if redness >= lightest {
				v.Errorf("the cell at %v is no darker than the one before", cell)
			}
			lightest = redness
		}
		got := hexColor(v.colorAt(v.at(1.9, 19)))
		if got != "#D0D0D0" {
			v.Errorf("NaN is %s", got)
		}
		low := v.words[len(v.x.labels)+len(v.y.labels)].start
		palest := hexColor(v.colorAt(v.at(0.1, 11)))
		if !v.shows(palest, point{x: low.x - 7, y: v.at(0, 10).y + 1}) {
			v.Error("the colour bar does not start with the colour of the least value")
		}
	})
}

func TestHeatMapStopsAtItsData(t *testing.T) {
	z := mat.NewDense(2, 2, []float64{1, 2, 3, 4})
	p := blank().HeatMap("z", []float64{0, 1}, []float64{0, 1}, z).XRange(0, 5)
	inEachFormat(t, p, func(v view) {
		inside := hexColor(v.colorAt(v.at(1.3, 0.9)))
		outside := hexColor(v.colorAt(v.at(1.7, 0.9)))
		if inside == white || outside != white {
			v.Errorf("the last cell is %s, and beyond it is %s", inside, outside)
		}
	})
}

func TestStemsAndSteps(t *testing.T) {
	x := []float64{0, 1, 2, 3}
	p := blank().
		Stems("", x, []float64{-1, -2, -3, -1}).
		Steps("", x, []float64{1, 3, math.NaN(), 2}).Dash("solid")
	inEachFormat(t, p, func(v view) {
		v.want(blue, 1, -0.1)
		v.want(blue, 2, -3)
		v.wantNo(blue, 1.5, -2.5)
		v.want(red, 0.9, 1)
		v.want(red, 1, 2)
		v.want(red, 1.9, 3)
		v.wantNo(red, 2.5, 3)
		v.want(red, 3, 2)
	})
}

func TestSecondYHasItsOwnScale(t *testing.T) {
	x := []float64{0, 2}
	p := blank().Line("a", x, []float64{0, 10}).
		SecondY("").LogY().Line("b", x, []float64{1e4, 1}).Dash("solid")
	inEachFormat(t, p, func(v view) {
		v.want(blue, 0.5, 2.5)
		if !v.shows(red, point{x: v.locate(v.x, 0.5), y: v.locate(v.right, 1000)}) {
			v.Error("the second line does not follow the right axis")
		}
		v.find("b (right)")
	})
}

func TestArrowsAndText(t *testing.T) {
	p := blank().XRange(0, 10).YRange(0, 10).
		Arrow("", 1, 5, 7, 5).Text("mid", 5, 7).
		Label("by", 3, 3).Label("end", 10, 10).Text("off", 11, 5)
	inEachFormat(t, p, func(v view) {
		v.want(ink, 3, 5)
		head := v.at(7, 5)
		tail := v.at(1, 5)
		if !v.shows(ink, point{x: head.x - 5, y: head.y + 2}) {
			v.Error("the arrow has no head at its tip")
		}
		if v.shows(ink, point{x: tail.x + 5, y: tail.y + 2}) {
			v.Error("the arrow has a head at its tail")
		}
		centre := v.at(5, 7)
		if distance(v.find("mid"), point{x: centre.x - 9, y: centre.y - 3}) > 2 {
			v.Errorf("the text starts at %v, and should be centred on %v", v.find("mid"), centre)
		}
		if v.find("by").x < v.at(3, 3).x || v.find("end").x > v.at(10, 10).x-15 {
			v.Error("a label is on the wrong side of its point")
		}
		if slices.Contains(v.texts(), "off") {
			v.Error("text outside the axes is written")
		}
	})
}

func TestHiddenAxesLeaveOnlyTheDiagram(t *testing.T) {
	p := viz.NewPlot("", "x", "y").HideAxes().Arrow("", 0, 0, 1, 1).Text("A", 0, 1)
	for _, got := range []page{readSVG(t, encode(p, "svg")), readPDF(encode(p, "pdf"))} {
		const groundShaftAndHead = 3
		if !slices.Equal(got.texts(), []string{"A"}) || len(got.shapes) != groundShaftAndHead {
			t.Errorf("got %q and %d shapes", got.texts(), len(got.shapes))
		}
	}
}

func TestEqualAspectMakesUnitsEqual(t *testing.T) {
	for _, corner := range [][2]float64{{1, 1}, {10, 1}, {1, 2.5}, {1000, 1}} {
		p := blank().EqualAspect().Line("", []float64{0, corner[0]}, []float64{0, corner[1]})
		v := newView(t, readSVG(t, encode(p, "svg")))
		origin := v.at(0, 0)
		unit := v.at(1, 1)
		ratio := (unit.x - origin.x) / (unit.y - origin.y)
		if math.Abs(ratio-1) > 1e-3 {
			t.Errorf("up to %v, a unit of x is %v units of y", corner, ratio)
		}
	}
}

func TestChosenStyles(t *testing.T) {
	level := func(y float64) []float64 { return []float64{y, y} }
	p := blank().
		Line("", nil, level(0)).Faint().
		Line("", nil, level(1)).
		Line("a", nil, level(2)).Color("blue").Dash("dotted").
		Line("a", nil, level(3)).
		Line("", nil, level(4)).Color("#8000ff").Marker("square")
	for _, got := range []page{readSVG(t, encode(p, "svg")), readPDF(encode(p, "pdf"))} {
		v := newView(t, got)
		v.want(grey, 1.5, 0)
		v.want(red, 1.5, 1) // blue is taken, and a faint line takes no colour
		v.want(blue, 1.5, 3)
		if !v.shapesOf(grey)[0].faint || v.shapesOf(red)[0].dashed || !v.shapesOf(blue)[1].dashed {
			t.Error("a line has the wrong dashes or strength")
		}
		const lineAndTwoMarkers = 3
		if len(v.shapesOf("#8000FF")) != lineAndTwoMarkers {
			t.Errorf("the last line has %d parts", len(v.shapesOf("#8000FF")))
		}
	}
}

func TestASinglePointIsVisibleAndHiddenOnesAreCounted(t *testing.T) {
	inEachFormat(t, blank().LogY().Line("", nil, []float64{0, 3, -1}), func(v view) {
		v.want(blue, 2, 3)
		v.find("(2 not shown: infinite, or ≤ 0 on a log axis)")
	})
}
