package viz_test

import (
	"bytes"
	"image/png"
	"strings"
	"testing"

	"github.com/hotune/hotune/viz"
)

// inkBands draws a text alone, and counts the stretches of rows of pixels that hold ink.
func inkBands(text string) int {
	p := viz.NewPlot("", "", "").HideAxes().XRange(0, 2).YRange(0, 2).Text(text, 1, 1)
	data := must(p.Size(400, 340).FontSize(30).Encode("png"))
	picture := must(png.Decode(bytes.NewReader(data)))
	bands := 0
	inkAbove := false
	for y := range picture.Bounds().Dy() {
		ink := false
		for x := range picture.Bounds().Dx() {
			red, _, _, _ := picture.At(x, y).RGBA()
			ink = ink || red < 0x8000
		}
		if ink && !inkAbove {
			bands++
		}
		inkAbove = ink
	}
	return bands
}

func TestAccentsDoNotTouchTheirLetters(t *testing.T) {
	for text, want := range map[string]int{
		"θ":             1,
		"θ\u0302":       2,
		"Φ\u0303₁":      2,
		"y\u0304":       2,
		"θ\u0302\u0307": 3,
		"\u0302":        1,
	} {
		if got := inkBands(text); got != want {
			t.Errorf("%q has %d parts from top to bottom, want %d", text, got, want)
		}
	}
}

func TestMissingGlyphsCauseAWarning(t *testing.T) {
	for _, format := range []string{"png", "pdf", "svg"} {
		encodeTitled := func(title string) string {
			return stderrOf(t, func() { encode(viz.NewPlot(title, "k", "y"), format) })
		}
		if got := encodeTitled("‖θ\u0303ₖ‖ ∈ ℝ"); got != "" {
			t.Errorf("%s: %s", format, got)
		}
		got := encodeTitled("𝒩 水 𝒩")
		warned := strings.HasPrefix(got, "hotune: warning:") && strings.Contains(got, `"𝒩水"`)
		if warned == (format == "svg") {
			t.Errorf("%s: got %q", format, got)
		}
	}
}
