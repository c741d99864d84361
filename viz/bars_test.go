package viz_test

import (
	"bytes"
	"math"
	"testing"

	"github.com/hotune/hotune/viz"
)

func twoSetsOfBars() *viz.Plot {
	groups := []string{"p", "q"}
	return blank().Bars("a", groups, []float64{3, -2}).Bars("b", groups, []float64{1, 4})
}

func TestBarsStandSideBySide(t *testing.T) {
	inEachFormat(t, twoSetsOfBars(), func(v view) {
		v.want(blue, -0.2, 2.9)
		v.wantNo(blue, -0.2, 3.1)
		v.want(blue, 0.8, -1.9)
		v.want(red, 1.2, 3.9)
		v.wantNo(red, 0.2, 1.1)
	})
}

func TestHorizontalBarsStack(t *testing.T) {
	inEachFormat(t, twoSetsOfBars().Stacked().Horizontal(), func(v view) {
		v.want(blue, 2.9, 0)
		v.wantNo(red, 2.9, 0)
		v.want(red, 3.9, 0)
		v.want(blue, -1.9, 1)
		v.want(red, 3.9, 1)
		if v.find("p").y < v.find("q").y {
			v.Error("the first group is not at the top")
		}
	})
}

func TestBarsAreCutAtTheEndsOfAFixedAxis(t *testing.T) {
	// The bars of p span −0.4 to 0 and 0 to 0.4, and those of q lie one further on.
	p := twoSetsOfBars().XRange(0.3, 1.1)
	got := readSVG(t, encode(p, "svg"))
	blues := got.shapesOf(blue)
	reds := got.shapesOf(red)
	if len(blues) != 2 || len(reds) != 3 { // the last of each is in the legend
		t.Fatalf("there are %d blue shapes and %d red ones", len(blues), len(reds))
	}
	width := func(s shape) float64 { return math.Abs(s.points[2].x - s.points[0].x) }
	const gap = 1 // in points, between neighbours
	quarter := (width(blues[0]) + gap) / 4
	for _, bar := range reds[:2] {
		if math.Abs(width(bar)+gap/2.0-quarter) > 0.02 {
			t.Errorf("a cut bar is %v wide, and a whole one %v", width(bar), width(blues[0]))
		}
	}
}

func TestBarsRiseFromTheBottomOfALogarithmicAxis(t *testing.T) {
	inEachFormat(t, twoSetsOfBars().Stacked().LogY().YRange(0.1, 10), func(v view) {
		v.want(blue, 0, 0.11)
		v.want(red, 0, 3.5)
		v.wantNo(red, 0, 2.5)
		v.wantNo(blue, 1, 1)
	})
}

func TestBarsMayBeAddedOneByOne(t *testing.T) {
	together := blank().Bars("a", []string{"p", "q"}, []float64{1, 2})
	apart := blank().Bars("a", []string{"p"}, []float64{1}).Bars("a", []string{"q"}, []float64{2})
	if !bytes.Equal(encode(together, "svg"), encode(apart, "svg")) {
		t.Error("the charts differ")
	}
}

func TestAnInfiniteBarIsLeftOut(t *testing.T) {
	p := blank().Bars("", []string{"p", "q"}, []float64{math.Inf(1), -1})
	v := svgView(t, p)
	v.want(blue, 1, -0.5)
	v.wantNo(blue, 0, -0.5)
	v.find("(1 not shown: infinite, or ≤ 0 on a log axis)")
}
