package viz_test

import (
	"bytes"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"

	"github.com/hotune/hotune/viz"
)

func awkwardValues(rng *rand.Rand, n int) []float64 {
	special := []float64{
		0, -1, 1, 1 + 1e-15, 7, math.NaN(), math.Inf(1), math.Inf(-1),
		math.MaxFloat64, -math.MaxFloat64, 5e-324, 1e-300,
	}
	values := make([]float64, n)
	for i := range values {
		values[i] = special[rng.IntN(len(special))]
	}
	return values
}

func awkwardPlot(rng *rand.Rand) *viz.Plot {
	n := rng.IntN(4)
	x := awkwardValues(rng, n)
	y := awkwardValues(rng, n)
	four := awkwardValues(rng, 4)
	groups := []string{"p", "q", "r"}[:n]
	p := viz.NewPlot("title 🙂", "x", "y")
	switch rng.IntN(9) {
	case 0:
		p.Line("a", x, y)
	case 1:
		p.Points("a", x, y).HLine("b", 0).VLine("", math.NaN())
	case 2:
		p.Band("a", nil, x, y)
	case 3:
		p.Bars("a", groups, x).Bars("b", groups, y)
	case 4:
		p.HeatMap("z", []float64{0, 1}, []float64{3}, mat.NewDense(1, 2, four[:2]))
	case 5:
		p.Histogram("a", four, n)
	case 6:
		p.Stems("a", x, y).SecondY("z").Steps("b", y, x)
	case 7:
		p.Arrow("a", four[0], four[1], four[2], four[3]).Label("b", four[0], four[1])
	case 8:
		p.Contours("a", []float64{0, 1}, []float64{1, 2}, mat.NewDense(2, 2, four), x...)
	}
	for _, option := range []func() *viz.Plot{
		p.LogX, p.LogY, p.Stacked, p.Horizontal, p.EqualAspect, p.HideAxes,
	} {
		if rng.IntN(3) == 0 {
			option()
		}
	}
	return p
}

func TestAwkwardDataDraws(t *testing.T) {
	var seeds, seedsInAllFormats uint64 = 500, 15
	if testing.Short() {
		seeds = 150
		seedsInAllFormats = 2
	}
	for seed := range seeds {
		f := viz.Panels(1, awkwardPlot(rand.New(rand.NewPCG(seed, 1))))
		svg, err := f.Encode("svg")
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if !slices.Contains(readSVG(t, svg).texts(), "title 🙂") {
			t.Fatalf("seed %d has no title", seed)
		}
		if seed >= seedsInAllFormats {
			continue
		}
		must(png.Decode(bytes.NewReader(must(f.Encode("png")))))
		if !slices.Contains(readPDF(must(f.Encode("pdf"))).texts(), "title \uFFFD") {
			t.Fatalf("seed %d has no title as PDF", seed)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const text = `<b onclick="x">&θ $1$`
	p := viz.NewPlot(text+"\x00", "=k", text).Line(text, nil, []float64{1.5}).Text(text, 1, 1.5)
	written := strings.Join(readSVG(t, encode(p, "svg")).texts(), "\n")
	if strings.Count(written, text) != 4 {
		t.Errorf("got %q", written)
	}
	for _, item := range []viz.Displayable{
		p,
		viz.NewTable(text, text).Row(text, viz.Formula(text)).Fold(text),
		viz.NewSlider(text).Frame(text, p).Frame(text, p),
	} {
		html := must(item.HTML())
		if strings.Contains(html, "<b ") || strings.Contains(html, `"x"`) {
			t.Errorf("%T: %.300s", item, html)
		}
	}
}

func TestFigureAsCSV(t *testing.T) {
	y := []float64{1.5}
	named := func(xLabel string, names ...string) *viz.Plot {
		p := viz.NewPlot("", xLabel, "Y")
		for _, name := range names {
			p.Line(name, nil, y)
		}
		return p
	}
	unnamed := named("=k", "").SecondY("Z").Stems("", nil, y).Text("a", 5, 5)
	for want, p := range map[string]*viz.Plot{
		"f in Hz,MW,mW\n1,1.5,1.5\n":   named("f in Hz", "MW", "mW"),
		"K,NA,nA\n1,1.5,1.5\n":         named("K", "NA", "nA"),
		"k,ngd,hb,na\n1,1.5,1.5,1.5\n": named("k", "NGD", "HB", "NA"),
		"'=k,Y,Z\n1,1.5,1.5\n":         unnamed,
	} {
		got := string(encode(p, "csv"))
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	unequal := named("k", "a").Line("b", []float64{2}, y)
	if _, err := viz.Panels(1, unequal).Encode("csv"); err == nil {
		t.Error("series of different x share a CSV")
	}
}

func TestMistakesAreReported(t *testing.T) {
	var noMatrix *mat.Dense
	var noFigure *viz.Figure
	one := []float64{1}
	falling := []float64{2, 1}
	for want, item := range map[string]viz.Displayable{
		"different lengths, 1 and 0": blank().Line("a", one, nil).YRange(1, 1),
		"edges of different lengths": blank().Band("a", nil, one, nil),
		"no range":                   blank().YRange(1, 1),
		"cannot start at 0":          blank().LogY().YRange(0, 1),
		"rising":                     blank().HeatMap("z", falling, one, mat.NewDense(1, 2, nil)),
		`"a" has a nil matrix`:       blank().HeatMap("a", nil, nil, nil),
		`"b" has a nil matrix`:       blank().Contours("b", nil, nil, noMatrix),
		"empty matrix":               blank().HeatMap("z", nil, nil, &mat.Dense{}),
		"two rows":                   blank().Contours("z", one, one, mat.NewDense(1, 1, nil)),
		"bins":                       blank().Histogram("a", one, math.MaxInt),
		"unknown colour":             blank().Line("a", nil, one).Color("#12"),
		"unknown dash":               blank().Line("a", nil, one).Dash("--"),
		"unknown marker":             blank().Line("a", nil, one).Marker("o"),
		"no line width":              blank().Line("a", nil, one).LineWidth(math.NaN()),
		"there is none":              blank().Faint(),
		"third y axis":               blank().SecondY("a").SecondY("b"),
		"none of them nil":           viz.Panels(2, blank(), nil),
		"needs plots":                noFigure,
		"no size":                    blank().Column(math.NaN()),
		"no font size":               blank().Size(500, 300).FontSize(0),
		"is nil":                     viz.NewSlider("k").Frame(1, nil),
		"the frame at 2":             viz.NewSlider("k").Frame(1, blank()).Frame(2, viz.Panels(1)),
		"no frames":                  viz.NewSlider("k"),
		"gonum plot is nil":          viz.Gonum(nil),
		"use NewPlot and Add":        viz.Gonum(plot.New()).Line("a", nil, one),
		`plotter "a" is nil`:         blank().Add("a", nil),
	} {
		if _, err := item.HTML(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", item.String(), err, want)
		}
	}
}

func TestPlotsCopyTheirDataAndDrawingChangesNothing(t *testing.T) {
	values := []float64{1, 2}
	groups := []string{"p", "q"}
	z := mat.NewDense(2, 2, []float64{1, 2, 3, 4})
	plots := []*viz.Plot{
		blank().Line("", values, values).Band("", values, values, values).Histogram("", values, 2),
		blank().Bars("a", groups, values).Bars("b", groups, values).Stacked().Horizontal(),
		blank().HeatMap("", values, values, z).Contours("", values, values, z, values...),
	}
	f := viz.Panels(2, plots...)
	before := must(f.Encode("svg"))
	values[1] = 3
	groups[1] = "changed"
	z.Zero()
	plots[0] = nil
	if !bytes.Equal(before, must(f.Encode("svg"))) {
		t.Error("the figure changed")
	}
}

func TestColumnsOfOneNameAreToldApart(t *testing.T) {
	panel := func(title, xLabel, yLabel string) *viz.Plot {
		return viz.NewPlot(title, xLabel, yLabel).Line("fit", nil, []float64{1})
	}
	bode := viz.Bode("", viz.Response{Name: "ARX", System: unitGain{}})
	for want, f := range map[string]*viz.Figure{
		`"frequency, rad/sample","ARX: gain, dB","ARX: phase, degrees"`: bode,

		"t,fit: u,fit: y":       viz.Panels(1, panel("", "", "u"), panel("", "t", "y")),
		"t,fit: cold,fit: warm": viz.Panels(2, panel("cold", "t", "y"), panel("warm", "t", "y")),
		"t,fit,fit":             viz.Panels(2, panel("", "t", "y"), panel("", "t", "y")),
	} {
		got, _, _ := strings.Cut(string(must(f.Encode("csv"))), "\n")
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAColumnGrowsWithItsLegend(t *testing.T) {
	height := func(names ...string) int {
		p := viz.NewPlot("Record", "k", "y")
		for _, name := range names {
			p.Line(name, nil, []float64{1, 2})
		}
		picture := must(viz.Panels(3, blank(), p, blank()).Column(180).Encode("png"))
		return must(png.DecodeConfig(bytes.NewReader(picture))).Height
	}
	short := height("the measured speed")
	tall := height("the measured speed", "the simulated speed", "the predicted speed")
	const twoLines = 2 * 8 * 200 / 72 // of 8 points, in pixels
	if tall-short < twoLines {
		t.Errorf("two more lines of legend add only %d pixels", tall-short)
	}
}

func TestAColumnHasItsWidthAndEightPointLabels(t *testing.T) {
	f := viz.NewPlot("", "k", "").Line("", nil, []float64{1, 2}).Column(88.9) // 3.5 inches
	const scale = "0.84210"                                                   // 8 points for 9.5
	wantAll(t, string(must(f.Encode("svg"))), `width="252pt"`, "scale("+scale, "font-size:9.5px")
	pdf := must(f.Encode("pdf"))
	wantAll(t, string(pdf), "/MediaBox [0 0 252.00 ")
	content := inflate(pdfStream.FindSubmatch(pdf)[2])
	wantAll(t, string(content), "0.84211 0.00000 0.00000 0.84211 0.00000 0.00000 cm")
	width := must(png.DecodeConfig(bytes.NewReader(must(f.Encode("png"))))).Width
	if width != 700 {
		t.Errorf("the PNG is %d pixels wide", width)
	}
}

func TestTickLabelsDoNotCollide(t *testing.T) {
	p := blank().Line("", []float64{1_000_000, 1_000_050}, []float64{0, 1})
	v := newView(t, readSVG(t, must(p.Size(200, 150).Encode("svg"))))
	const sevenDigits = 38 // points
	if v.x.places[1]-v.x.places[0] < sevenDigits {
		t.Errorf("the labels %q are at %.0f", v.x.labels, v.x.places)
	}
	v.want(blue, 1_000_025, 0.5)
}

func TestAPDFWithSeveralImagesIsAlwaysTheSame(t *testing.T) {
	ends := []float64{0, 1}
	var plots []*viz.Plot
	for i := range 3 {
		z := mat.NewDense(2, 2, []float64{0, 1, float64(i), 4})
		plots = append(plots, blank().HeatMap("z", ends, ends, z))
	}
	f := viz.Panels(2, plots...)
	first := must(f.Encode("pdf"))
	for range 8 {
		if !bytes.Equal(first, must(f.Encode("pdf"))) {
			t.Fatal("the file differs from one time to the next")
		}
	}
}
