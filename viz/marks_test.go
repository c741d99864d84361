package viz_test

import (
	"bytes"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/viz"
)

func TestBarsMayBeAddedOneByOne(t *testing.T) {
	together := viz.NewPlot("", "", "").Bars("a", []string{"p", "q"}, []float64{1, 2})
	apart := viz.NewPlot("", "", "").Bars("a", []string{"p"}, []float64{1}).Bars("a", []string{"q"}, []float64{2})
	if !bytes.Equal(encode(t, together, "png"), encode(t, apart, "png")) {
		t.Error("the charts differ")
	}
}

func TestHeatMapFillsItsAxesInSVG(t *testing.T) {
	p := viz.NewPlot("", "", "").HeatMap("z", []float64{0, 1}, []float64{0, 1}, mat.NewDense(2, 2, []float64{1, 2, 3, 4}))
	if !bytes.Contains(encode(t, p, "svg"), []byte(`<image preserveAspectRatio="none"`)) {
		t.Error("a viewer would shrink the map to keep its pixels square")
	}
}
