package viz_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func tabulate(x, y []float64, f func(x, y float64) float64) *mat.Dense {
	z := mat.NewDense(len(y), len(x), nil)
	z.Apply(func(i, j int, _ float64) float64 { return f(x[j], y[i]) }, z)
	return z
}

func TestContoursFollowTheirLevels(t *testing.T) {
	x := floats.Span(make([]float64, 61), -3, 3)
	y := floats.Span(make([]float64, 41), -1, 3)
	ellipse := func(x, y float64) float64 { return x*x + 4*(y-1)*(y-1) }
	p := blank().Contours("", x, y, tabulate(x, y, ellipse), 1.25, 6.25)
	inEachFormat(t, p, func(v view) {
		v.want(blue, 2.5, 1)
		v.want(blue, 1.5, 2)
		v.want(blue, 0.5, 1.5)
		v.wantNo(blue, 1.8, 1)
		v.find("6.25")
		if len(v.shapesOf(blue)) != 2 {
			v.Errorf("two ellipses are drawn as %d paths", len(v.shapesOf(blue)))
		}
	})
}

func TestContoursResolveASaddleAndAvoidNaN(t *testing.T) {
	z := mat.NewDense(2, 3, []float64{1, 0, math.NaN(), 0, 1, 0})
	p := blank().Contours("", []float64{0, 1, 2}, []float64{0, 1}, z, 0.8, 0.2).
		Faint().Color("blue")
	inEachFormat(t, p, func(v view) {
		for _, at := range [][2]float64{{0.1, 0.1}, {0.9, 0.9}, {0.9, 0.1}, {0.1, 0.9}} {
			v.want(blue, at[0], at[1])
		}
		if len(v.shapesOf(blue)) != 4 {
			v.Errorf("four corners are cut off by %d paths", len(v.shapesOf(blue)))
		}
	})
}

// These are the inputs on which plotter.Contour fails.
func TestContoursOfOneLevelMayCross(t *testing.T) {
	x := floats.Span(make([]float64, 9), -2, 2)
	product := func(x, y float64) float64 { return math.Sin(math.Pi*x) * math.Sin(math.Pi*y) }
	sum := func(x, y float64) float64 { return math.Cos(math.Pi*x) + math.Cos(math.Pi*y) }
	p := blank().
		Contours("", x, x, tabulate(x, x, product), 0).Faint().Color("blue").
		Contours("", x, x, tabulate(x, x, sum), 0).Faint().Color("red")
	v := newView(t, readSVG(t, encode(p, "svg")))
	v.want(blue, 1, 0.5)
	v.wantNo(blue, 0.5, 0.5)
	v.want(red, 0.25, 0.75)
	v.wantNo(red, 0.25, 0.25)
}

func TestContoursInterpolateOnAnUnevenGrid(t *testing.T) {
	x := []float64{1, 2, 7}
	y := []float64{-3, -2, 4}
	plane := func(x, y float64) float64 { return x + 2*y }
	v := svgView(t, blank().Contours("", x, y, tabulate(x, y, plane), 0.5))
	curves := v.shapesOf(blue)
	want := []point{v.at(6.5, -3), v.at(4.5, -2), v.at(2, -0.75), v.at(1, -0.25)}
	near := func(a, b point) bool { return distance(a, b) < 0.1 }
	if len(curves) != 1 {
		t.Fatalf("one straight line is drawn as %d paths", len(curves))
	}
	got := curves[0].points
	if got[0].x < got[len(got)-1].x {
		slices.Reverse(got)
	}
	if !slices.EqualFunc(got, want, near) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAnOpenContourIsOnePath(t *testing.T) {
	x := floats.Span(make([]float64, 9), -2, 2)
	parabola := func(x, y float64) float64 { return y - x*x }
	v := svgView(t, blank().Contours("", x, x, tabulate(x, x, parabola), -1.1))
	if got := len(v.shapesOf(blue)); got != 1 {
		t.Errorf("the parabola is drawn as %d paths", got)
	}
}

// contourLabels returns the words that follow those of the ticks.
func contourLabels(v view) []word {
	return v.words[len(v.x.labels)+len(v.y.labels):]
}

func TestContoursTakeRoundLevelsByDefault(t *testing.T) {
	x := floats.Span(make([]float64, 11), 0, 1)
	for want, f := range map[string]func(x, y float64) float64{
		"−2 0 2 4 6 8": func(x, _ float64) float64 { return 12*x - 3 },
		"":             func(_, _ float64) float64 { return 1 },
	} {
		v := svgView(t, blank().Contours("", x, x, tabulate(x, x, f)))
		got := strings.Join(page{words: contourLabels(v)}.texts(), " ")
		if got != want {
			t.Errorf("got the levels %q, want %q", got, want)
		}
	}
}

func TestContourLabelsLieOnTheirCurvesAndApart(t *testing.T) {
	x := floats.Span(make([]float64, 31), 0, 1)
	z := tabulate(x, x, func(x, _ float64) float64 { return x })
	levels := []float64{0.51, 0.52, 0.53}
	v := svgView(t, blank().Contours("", x, x, z, levels...).YRange(0.5, 1))
	labels := contourLabels(v)
	if len(labels) != len(levels) {
		t.Fatalf("got the labels %v", labels)
	}
	const halfWidth, height = 8.35, 7.5 // of "0.51", in points
	for i, label := range labels {
		bottom := v.at(levels[i], 0.5)
		if math.Abs(label.start.x+halfWidth-bottom.x) > 0.5 || label.start.y < bottom.y {
			t.Errorf("%v is not on the curve that rises from %v", label, bottom)
		}
		for _, other := range labels[:i] {
			if math.Abs(label.start.y-other.start.y) < height {
				t.Errorf("%v overlaps %v", label, other)
			}
		}
	}
}

func TestFaintAndTinyContoursHaveNoLabel(t *testing.T) {
	x := []float64{-1, 0, 1}
	z := tabulate(x, x, math.Hypot)
	p := blank().Contours("", x, x, z, 0.01).Contours("", x, x, z, 0.5).Faint()
	if got := contourLabels(svgView(t, p)); len(got) != 0 {
		t.Errorf("got the labels %v", got)
	}
}

func TestNoContourCrossesACellWithANaN(t *testing.T) {
	ends := []float64{0, 1}
	z := mat.NewDense(2, 2, []float64{0, 1, math.NaN(), 0})
	if got := svgView(t, blank().Contours("", ends, ends, z, 0.5)).shapesOf(blue); len(got) != 0 {
		t.Errorf("got the curves %v", got)
	}
}
