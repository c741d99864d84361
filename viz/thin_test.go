package viz_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hotune/hotune/viz"
)

func wantSmall(t *testing.T, p *viz.Plot) {
	t.Helper()
	size := len(encode(p, "svg"))
	if size > 100_000 {
		t.Errorf("the SVG has %d bytes", size)
	}
}

func TestAMillionPointsKeepTheirSpike(t *testing.T) {
	y := make([]float64, 1e6)
	y[654_321] = 1
	p := blank().Line("", nil, y)
	wantSmall(t, p)
	inEachFormat(t, p, func(v view) { v.want(blue, 654_322, 0.99) })
}

func TestAZoomKeepsPeaksAndGaps(t *testing.T) {
	const n = 50_000
	x := floats.Span(make([]float64, n), 0, n-1)
	ones := slices.Repeat([]float64{1}, n)
	y := slices.Clone(ones)
	y[1013] = 90
	y[1027] = 101 // above the range
	y[1037] = math.NaN()
	backwards := func(values []float64) []float64 {
		values = slices.Clone(values)
		slices.Reverse(values)
		return values
	}
	for name, p := range map[string]*viz.Plot{
		"line":      blank().Line("", x, y),
		"log y":     blank().Line("", x, y).LogY(),
		"backwards": blank().Line("", backwards(x), backwards(y)),
		"band":      blank().Band("", x, ones, y),
		"steps":     blank().Steps("", x, y),
		"stems":     blank().Stems("", x, y),
	} {
		t.Run(name, func(t *testing.T) {
			p.XRange(1000, 1050).YRange(0.5, 100)
			wantSmall(t, p)
			inEachFormat(t, p, func(v view) {
				v.want(blue, 1013, 83)
				v.want(blue, 1027, 93)
				v.wantNo(blue, 1020, 70)
				v.wantNo(blue, 1037.5, 1)
			})
		})
	}
	inEachFormat(t, blank().Points("", x, y).XRange(1000, 1050).YRange(0, 100), func(v view) {
		v.want(blue, 1013, 90)
	})
	inEachFormat(t, blank().Line("", x, y).LogX().XRange(10, 2000).YRange(0, 100), func(v view) {
		v.want(blue, 1013, 85)
	})
}

func TestACurveThatDoublesBackKeepsItsShape(t *testing.T) {
	const n = 100_000
	x := make([]float64, n)
	y := make([]float64, n)
	for i := range n {
		y[i], x[i] = math.Sincos(0.1 * float64(i))
	}
	x[54_322] = 0
	y[54_322] = 2
	p := blank().Line("", x, y)
	wantSmall(t, p)
	inEachFormat(t, p, func(v view) {
		v.want(blue, 0, 2)
		for angle := range 60 {
			sin, cos := math.Sincos(float64(angle))
			v.want(blue, cos, sin)
		}
		v.wantNo(blue, 0.5, -0.8)
	})
}

func TestThinningKeepsTheEndsOfBursts(t *testing.T) {
	// Each burst falls in one column. It swings between ±1 and ends at 0.
	var x, y []float64
	for burst := range 3 {
		for i := range 1000 {
			x = append(x, float64(burst)+1e-9*float64(i))
			y = append(y, math.Sin(float64(i)*math.Pi/333))
		}
	}
	y[1999] = math.NaN()
	inEachFormat(t, blank().Line("", x, y), func(v view) {
		v.want(blue, 0.25, 0)
		for _, level := range []float64{-0.5, 0, 0.5} {
			v.wantNo(blue, 1.25, level)
		}
	})
}

func TestManyGapsStaySmallAndAWideOneStaysOpen(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	y := make([]float64, 200_000)
	for i := range y {
		y[i] = rng.Float64()
		if rng.IntN(5) == 0 || i > 90_000 && i < 95_000 {
			y[i] = math.NaN()
		}
	}
	p := blank().Line("", nil, y)
	wantSmall(t, p)
	inEachFormat(t, p, func(v view) {
		v.want(blue, 80_000, 0.5)
		for level := range 100 {
			v.wantNo(blue, 92_500, float64(level)/100)
		}
	})
}

func BenchmarkAMillionPoints(b *testing.B) {
	y := make([]float64, 1e6)
	for i := range y {
		y[i] = math.Sin(float64(i))
	}
	p := blank().Line("", nil, y)
	for _, format := range []string{"svg", "pdf", "png"} {
		b.Run(format, func(b *testing.B) {
			for b.Loop() {
				encode(p, format)
			}
		})
	}
}
