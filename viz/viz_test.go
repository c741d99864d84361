package viz_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/viz"
)

func Example() {
	// In a notebook both appear below the cell. Elsewhere the plot goes to a file.
	plot := viz.NewPlot("Decay", "k", "‖θ − θ*‖").LogY().Line("HB", nil, []float64{1, 0.1, 0.01})
	if _, err := plot.Size(400, 250).Encode("pdf"); err != nil {
		panic(err)
	}
	viz.Show(viz.NewTable("Errors", "law", "error").Row("HB", 0.0123456))
	// Output:
	// Errors
	// law  error
	// HB   0.01235
}

func encode(t *testing.T, p *viz.Plot, format string) []byte {
	t.Helper()
	data, err := viz.Panels(1, p).Encode(format)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// svgText checks that the SVG is well formed and finite, and returns its text.
func svgText(t *testing.T, p *viz.Plot) string {
	t.Helper()
	svg := encode(t, p, "svg")
	if bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf,")) {
		t.Errorf("%v: the SVG has a coordinate that is not finite", p)
	}
	var text strings.Builder
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return text.String()
		} else if err != nil {
			t.Fatal(err)
		}
		if data, ok := token.(xml.CharData); ok {
			text.Write(data)
		}
	}
}

// firstColor counts the pixels of the palette's first colour, and finds the highest.
func firstColor(t *testing.T, p *viz.Plot) (count, top int) {
	t.Helper()
	img, err := png.Decode(bytes.NewReader(encode(t, p, "png")))
	if err != nil {
		t.Fatal(err)
	}
	for y := img.Bounds().Dy() - 1; y >= 0; y-- {
		for x := range img.Bounds().Dx() {
			if r, g, b, _ := img.At(x, y).RGBA(); r>>8 == 0 && g>>8 == 0x72 && b>>8 == 0xB2 {
				count, top = count+1, y
			}
		}
	}
	return count, top
}

func TestAwkwardDataDraws(t *testing.T) {
	special := []float64{0, -1, 1, 1 + 1e-15, math.NaN(), math.Inf(1), math.Inf(-1), math.MaxFloat64, -math.MaxFloat64, 5e-324, 1e-300, 7}
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 400 {
		n := rng.IntN(4)
		values := func() []float64 {
			v := make([]float64, n)
			for i := range v {
				v[i] = special[rng.IntN(len(special))]
			}
			return v
		}
		p := viz.NewPlot("title 🙂", "x", "y")
		switch trial % 5 {
		case 0:
			p.Line("a", values(), values())
		case 1:
			p.Points("a", values(), values()).HLine("b", 0).VLine("", math.NaN())
		case 2:
			p.Band("a", nil, values(), values())
		case 3:
			p.Bars("a", []string{"p", "q", "r"}[:n], values())
		case 4:
			n = 2
			p.HeatMap("z", []float64{0, 1}, []float64{3}, mat.NewDense(1, 2, values()))
		}
		if rng.IntN(2) == 0 {
			p.LogY()
		}
		if rng.IntN(3) == 0 {
			p.LogX()
		}
		if !strings.Contains(svgText(t, p), "title") {
			t.Fatalf("trial %d has no title", trial)
		}
		if trial < 20 && (len(encode(t, p, "png")) == 0 || !bytes.HasPrefix(encode(t, p, "pdf"), []byte("%PDF"))) {
			t.Fatalf("trial %d did not encode", trial)
		}
	}
}

func TestASinglePointIsVisibleAndHiddenOnesAreCounted(t *testing.T) {
	p := viz.NewPlot("", "", "").LogY().Line("", nil, []float64{0, 3, -1})
	if count, _ := firstColor(t, p); count == 0 || !strings.Contains(svgText(t, p), "2 not shown") {
		t.Errorf("%d pixels, and the text %q", count, svgText(t, p))
	}
}

func TestAMillionPointsKeepTheirSpike(t *testing.T) {
	y := make([]float64, 1e6)
	y[654321] = 1
	p := viz.NewPlot("", "", "").Line("", nil, y)
	if _, top := firstColor(t, p); top > 100 || len(encode(t, p, "svg")) > 100_000 {
		t.Errorf("the curve reaches pixel row %d, and the SVG has %d bytes", top, len(encode(t, p, "svg")))
	}
}

func TestTextStaysText(t *testing.T) {
	const text = `<b onclick="x">&θ $1$`
	p := viz.NewPlot(text+"\x00", "=k", text).Line(text, nil, []float64{1.5})
	if got := svgText(t, p); strings.Count(got, text) != 3 {
		t.Errorf("got %q", got)
	}
	for _, item := range []viz.Displayable{p, viz.NewTable(text, text).Row(text), viz.NewSlider(text).Frame(text, p)} {
		if html, err := item.HTML(); err != nil || strings.Contains(html, "<b ") || strings.Contains(html, `"x"`) {
			t.Errorf("%T: %.300s, %v", item, html, err)
		}
	}
	if csv := string(encode(t, p, "csv")); !strings.HasPrefix(csv, "'=k,") || !strings.HasSuffix(csv, "\n1,1.5\n") {
		t.Errorf("got %q", csv)
	}
}

func TestMistakesAreReported(t *testing.T) {
	for want, p := range map[string]*viz.Plot{
		"different lengths": viz.NewPlot("", "", "").Line("a", []float64{1}, nil),
		"no range":          viz.NewPlot("", "", "").YRange(1, 1),
		"cannot start at 0": viz.NewPlot("", "", "").LogY().YRange(0, 1),
		"rising":            viz.NewPlot("", "", "").HeatMap("z", []float64{2, 1}, []float64{1}, mat.NewDense(1, 2, nil)),
	} {
		if _, err := p.HTML(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestShowAsWritesTheSameFilesEveryTime(t *testing.T) {
	dirs := []string{t.TempDir(), t.TempDir()}
	t.Setenv("TMPDIR", t.TempDir())
	for _, dir := range dirs {
		t.Setenv(viz.FiguresEnv, dir)
		viz.ShowAs("f", viz.NewPlot("β", "k", "ϑ").Line("HB", nil, []float64{1, 2}).Band("HB", nil, []float64{0, 1}, []float64{2, 3}))
	}
	for _, name := range []string{"f.svg", "f.png", "f.pdf", "f.csv"} {
		first, _ := os.ReadFile(filepath.Join(dirs[0], name))
		if second, err := os.ReadFile(filepath.Join(dirs[1], name)); err != nil || !bytes.Equal(first, second) {
			t.Errorf("%s differs (%v)", name, err)
		}
	}
}
