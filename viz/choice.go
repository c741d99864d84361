package viz

import (
	"encoding/hex"
	"image/color"
	"maps"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// choice is what the user has said of a series' look. Zero values leave it to the plot.
type choice struct {
	color  color.NRGBA
	dash   string
	marker draw.GlyphDrawer
	width  vg.Length
	faint  bool
}

func (c choice) hasColor() bool {
	return c.color.A != 0
}

// lastChoice returns the choice of the series that was added last. If there is none, it
// records the mistake and returns a choice that nothing reads.
func (p *Plot) lastChoice(method string) *choice {
	if len(p.series) == 0 {
		p.fail("%s applies to the series before it, and there is none", method)
		return &choice{}
	}
	return &p.series[len(p.series)-1].choice
}

func listed[T any](options map[string]T) string {
	return strings.Join(slices.Sorted(maps.Keys(options)), ", ")
}

// Color sets the colour of the series that was added last, and of later ones of its name.
// It is "blue", "red", "green", "pink", "orange", "sky", "black" or "grey", which stay
// apart under colour blindness, or has the form "#0072B2". Any other is a mistake, as is
// a call before the first series.
func (p *Plot) Color(name string) *Plot {
	paint, ok := namedColors[name]
	if !ok {
		digits, isHex := strings.CutPrefix(name, "#")
		rgb, err := hex.DecodeString(digits)
		if !isHex || err != nil || len(rgb) != 3 {
			return p.fail("unknown colour %q: want %s or #RRGGBB", name, listed(namedColors))
		}
		paint = color.NRGBA{R: rgb[0], G: rgb[1], B: rgb[2], A: 0xFF}
	}
	p.lastChoice("Color").color = paint
	return p
}

// Dash draws the last series "solid", "dashed", "dotted" or "dashdot". It applies and
// fails as [Plot.Color] does.
func (p *Plot) Dash(name string) *Plot {
	if _, ok := namedDashes[name]; !ok {
		return p.fail("unknown dash %q: want %s", name, listed(namedDashes))
	}
	p.lastChoice("Dash").dash = name
	return p
}

// Marker gives the last series the marker "circle", "square", "triangle", "diamond",
// "ring", "cross" or "plus". A line or staircase gets one at each of its points. It
// applies and fails as [Plot.Color] does.
func (p *Plot) Marker(name string) *Plot {
	marker, ok := namedMarkers[name]
	if !ok {
		return p.fail("unknown marker %q: want %s", name, listed(namedMarkers))
	}
	p.lastChoice("Marker").marker = marker
	return p
}

// LineWidth sets the width of the last series' lines in points; it is 1.4 by default.
// It is a mistake unless the width is above 0 and at most 20, and a series comes first.
func (p *Plot) LineWidth(points float64) *Plot {
	if !finite(points) || points <= 0 || points > 20 {
		return p.fail("%v is no line width: want above 0 and at most 20 points", points)
	}
	p.lastChoice("LineWidth").width = vg.Length(points)
	return p
}

// Faint draws the last series thin and pale, as a background. If it has neither a name
// nor a colour, it is grey and takes no colour from the other series. A call before the
// first series is a mistake.
func (p *Plot) Faint() *Plot {
	p.lastChoice("Faint").faint = true
	return p
}
