package viz_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/interp"

	"github.com/hotune/hotune/narx"
	"github.com/hotune/hotune/viz"
)

// transfer returns the model (b₁z⁻ᵈ + b₂z⁻ᵈ⁻¹ + …)/(1 + a₁z⁻¹ + a₂z⁻² + …), for a delay d.
func transfer(delay int, b, a []float64) *narx.Model {
	var terms []narx.Term
	for i := range a {
		terms = append(terms, narx.Linear(narx.Y(i+1)))
	}
	for i := range b {
		terms = append(terms, narx.Linear(narx.U(delay+i)))
	}
	return must(narx.NewModel(narx.Equation{Terms: terms, Theta: slices.Concat(a, b)}))
}

// bodeColumns returns the frequencies, gains and phases that a Bode plot draws.
func bodeColumns(r viz.Response) [3][]float64 {
	data := must(viz.Bode("", r).Encode("csv"))
	var columns [3][]float64
	for _, record := range must(csv.NewReader(bytes.NewReader(data)).ReadAll())[1:] {
		for i, text := range record {
			columns[i] = append(columns[i], must(strconv.ParseFloat(text, 64)))
		}
	}
	return columns
}

// The expected values are from SciPy 1.17's signal.dbode, on three million frequencies.
func TestBodeAgreesWithSciPy(t *testing.T) {
	frequencies := []float64{0.01, 0.31, 1, 3}
	for name, test := range map[string]struct {
		model       *narx.Model
		gain, phase []float64
	}{
		"a sharp resonance and a zero outside the circle": {
			model: transfer(1, []float64{0.5, 0.8}, []float64{-1.9, 0.995}),
			gain:  []float64{22.733, 58.496, 2.915, -21.853},
			phase: []float64{-0.383, -104.492, -215.54, -338.851},
		},
		"a long delay": {
			model: transfer(45, []float64{0.5}, []float64{-0.8}),
			gain:  []float64{7.95, 3.325, -4.917, -11.105},
			phase: []float64{-28.073, -844.979, -2628.166, -7738.535},
		},
		"an integrator": {
			model: transfer(1, []float64{0.1}, []float64{-1.5, 0.5}),
			gain:  []float64{26.02, -4.53, -18.146, -29.501},
			phase: []float64{-90.859, -115.115, -148.61, -178.646},
		},
	} {
		columns := bodeColumns(viz.Response{System: test.model})
		for i, wanted := range [][]float64{test.gain, test.phase} {
			var curve interp.PiecewiseLinear
			if err := curve.Fit(columns[0], columns[1+i]); err != nil {
				t.Fatal(err)
			}
			for j, want := range wanted {
				got := curve.Predict(frequencies[j])
				if math.Abs(got-want) > 0.1 {
					t.Errorf("%s, at %v: got %v, want %v", name, frequencies[j], got, want)
				}
			}
		}
	}
}

func TestBodeFollowsAVeryLongDelay(t *testing.T) {
	const delay, sampleTime = 700, 0.01
	model := transfer(delay, []float64{1}, nil)
	columns := bodeColumns(viz.Response{System: model, SampleTime: sampleTime})
	for i, frequency := range columns[0] {
		want := -frequency * delay * sampleTime * 180 / math.Pi
		if math.Abs(columns[2][i]-want) > 1e-3 {
			t.Fatalf("at %v rad/s the phase is %v, not %v", frequency, columns[2][i], want)
		}
	}
}

func TestBodeStartsBelowASlowPole(t *testing.T) {
	columns := bodeColumns(viz.Response{System: transfer(1, []float64{1e-4}, []float64{-0.9999})})
	if math.Abs(columns[1][0]) > 0.5 {
		t.Errorf("the gain starts at %v dB, and the steady gain is 0 dB", columns[1][0])
	}
}

func TestBodeDrawsZerosOnTheCircleAndNoGainAtAll(t *testing.T) {
	for _, b := range [][]float64{{1, 1, 1, 1}, {0}} {
		f := viz.Bode("", viz.Response{Name: "filter", System: transfer(1, b, nil)})
		texts := strings.Join(readSVG(t, must(f.Encode("svg"))).texts(), "\n")
		if strings.Count(texts, "filter") != 1 {
			t.Errorf("%v: got %q", b, texts)
		}
	}
}

func TestPoleZeroMap(t *testing.T) {
	// SciPy's dlti has poles at 0.95 ± 0.3041i and a zero at −1.6.
	model := transfer(1, []float64{0.5, 0.8}, []float64{-1.9, 0.995})
	p := viz.PoleZero("", model, 0, 0)
	drawn := readSVG(t, encode(p, "svg"))
	drawn.words = slices.DeleteFunc(drawn.words, func(w word) bool {
		return strings.HasSuffix(w.text, " part")
	})
	v := newView(t, drawn)
	v.want(blue, 0.95, 0.3041)
	v.want(blue, 0.95, -0.3041)
	v.want(red, -1.6, 0)
	v.want(grey, 0.6, 0.8)
	v.wantNo(blue, -1.6, 0)
}

func TestPoleZeroMapCountsWhatItCannotShow(t *testing.T) {
	triple := []float64{-1.5, 0.75, -0.125} // (z − ½)³
	p := viz.PoleZero("", transfer(1, []float64{1e-6, 1}, triple), 0, 0)
	v := view{T: t, page: readSVG(t, encode(p, "svg"))}
	v.find("3")
	v.find("zeros (1 not shown: |z| > 5)")
}

func TestLinearPlotsReportMistakes(t *testing.T) {
	var noModel *narx.Model
	linear := transfer(1, []float64{1}, []float64{-0.5})
	terms := []narx.Term{narx.Abs(narx.U(1))}
	nonlinear := must(narx.NewModel(narx.Equation{Terms: terms, Theta: []float64{1}}))
	timed := viz.Response{System: linear, SampleTime: 1}
	for want, item := range map[string]viz.Displayable{
		"no response":                  viz.Bode(""),
		`plot "": the system is nil`:   viz.Bode("", viz.Response{System: noModel}),
		`plot "": the model is not li`: viz.Bode("", viz.Response{System: nonlinear}),
		"input":                        viz.Bode("", viz.Response{System: linear, Input: 1}),
		"no sample time":               viz.Bode("", viz.Response{System: linear, SampleTime: -1}),
		"or of none":                   viz.Bode("", timed, viz.Response{System: linear}),
		`map "": the system is nil`:    viz.PoleZero("", noModel, 0, 0),
		`map "": the model is not lin`: viz.PoleZero("", nonlinear, 0, 0),
	} {
		if _, err := item.HTML(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
