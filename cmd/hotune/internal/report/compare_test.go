package report_test

import (
	"encoding/base64"
	"fmt"
	"image/png"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
)

var (
	embeddedSVG = regexp.MustCompile(`data:image/svg\+xml;base64,([\w+/=]+)`)
	embeddedPNG = regexp.MustCompile(`data:image/(?:png|jpg);base64,([\w+/=]+)`)
	number      = regexp.MustCompile(`-?\d+(\.\d+)?(e[-+]\d+)?`)
)

// comparableText writes out a cell's outputs with their figures decoded, and each heat
// map as the mean shades of its blocks of rows.
func comparableText(outputs []ipynb.Output) (text string) {
	for _, output := range outputs {
		text += output.Type + output.Name + string(output.Text) + output.Data.Get("text/plain") + output.Data.Get("text/html") + "\n"
	}
	text = embeddedSVG.ReplaceAllStringFunc(text, func(uri string) string {
		svg, _ := base64.StdEncoding.DecodeString(embeddedSVG.FindStringSubmatch(uri)[1])
		return string(svg)
	})
	return embeddedPNG.ReplaceAllStringFunc(text, func(uri string) string {
		img, err := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(embeddedPNG.FindStringSubmatch(uri)[1])))
		if err != nil {
			return uri
		}
		size, shades := img.Bounds().Size(), make([]float64, 10)
		for i := range size.X * size.Y {
			r, _, _, _ := img.At(i%size.X, i/size.X).RGBA()
			shades[i*len(shades)/(size.X*size.Y)] += float64(r>>8) * float64(len(shades)) / float64(size.X*size.Y)
		}
		return fmt.Sprintf("%.1f", shades)
	})
}

// difference describes the first place where two texts differ by more than rounding:
// one unit in the last printed digit of a fraction, or 10⁻¹².
func difference(committed, fresh string) string {
	a, b := number.Split(committed, -1), number.Split(fresh, -1)
	x, y := number.FindAllString(committed, -1), number.FindAllString(fresh, -1)
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			return fmt.Sprintf("%.80q became %.80q", a[i], b[i])
		}
		if i < min(len(x), len(y)) {
			u, _ := strconv.ParseFloat(x[i], 64)
			v, _ := strconv.ParseFloat(y[i], 64)
			if math.Abs(u-v) > 1e-12+1.5*min(lastDigit(x[i]), lastDigit(y[i]), 0.01*math.Abs(u)) {
				return fmt.Sprintf("%s became %s after %.80q", x[i], y[i], a[i])
			}
		}
	}
	if len(a) != len(b) {
		return "the lengths differ"
	}
	return ""
}

func lastDigit(text string) float64 {
	mantissa, exponent, _ := strings.Cut(text, "e")
	_, fraction, _ := strings.Cut(mantissa, ".")
	power, _ := strconv.Atoi(exponent)
	return math.Pow10(power - len(fraction))
}

func TestDifferenceAllowsOnlyRounding(t *testing.T) {
	for fresh, same := range map[string]bool{"μ 0.1702 in 7, 3e-15": true, "μ 0.1704 in 7, 0": false, "μ 0.1701 in 8, 0": false, "ξ 0.1701 in 7, 0": false, "μ 0.1701": false} {
		if got := difference("μ 0.1701 in 7, 0", fresh); (got == "") != same {
			t.Errorf("%q: got %q", fresh, got)
		}
	}
}
