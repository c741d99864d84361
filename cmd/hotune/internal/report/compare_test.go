package report_test

import (
	"compress/gzip"
	"encoding/base64"
	"fmt"
	"image/png"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
)

var (
	embeddedSVG  = regexp.MustCompile(`data:image/svg\+xml;base64,[\w+/=]+`)
	embeddedPNG  = regexp.MustCompile(`data:image/(?:png|jpg);base64,[\w+/=]+`)
	packedFrames = regexp.MustCompile(`data-frames="[\w+/=]+"`)
	number       = regexp.MustCompile(`-?\d+(\.\d+)?(e[-+]\d+)?`)
)

// comparableText writes out a cell's outputs with their figures decoded, so that the numbers
// in them can be compared.
func comparableText(outputs []ipynb.Output) string {
	text := ""
	for _, output := range outputs {
		text += output.Type + output.Name + output.PlainText() + output.Data.Get("text/html") + "\n"
	}
	text = packedFrames.ReplaceAllStringFunc(text, unpackFrames)
	text = embeddedSVG.ReplaceAllStringFunc(text, decodeURL)
	return embeddedPNG.ReplaceAllStringFunc(text, meanShades)
}

// unpackFrames returns the text of a slider's later frames, or the attribute if it is damaged.
func unpackFrames(attribute string) string {
	encoded := strings.NewReader(strings.Split(attribute, `"`)[1])
	unzipped, err := gzip.NewReader(base64.NewDecoder(base64.StdEncoding, encoded))
	if err != nil {
		return attribute
	}
	frames, err := io.ReadAll(unzipped)
	if err != nil {
		return attribute
	}
	return string(frames)
}

// decodeURL returns the content of a data URL, or the URL itself if it is damaged.
func decodeURL(url string) string {
	_, encoded, _ := strings.Cut(url, ",")
	content, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil {
		return url
	}
	return string(content)
}

// meanShades describes a heat map by the mean red value in each of ten blocks of its rows.
func meanShades(url string) string {
	const blocks = 10
	img, err := png.Decode(strings.NewReader(decodeURL(url)))
	if err != nil {
		return url
	}
	width := img.Bounds().Dx()
	pixels := width * img.Bounds().Dy()
	shades := make([]float64, blocks)
	for i := range pixels {
		red, _, _, _ := img.At(i%width, i/width).RGBA()
		shades[i*blocks/pixels] += float64(red>>8) * blocks / float64(pixels)
	}
	return fmt.Sprintf("%.1f", shades)
}

// difference describes the first place where two texts differ by more than rounding. It returns
// "" if there is none.
func difference(committed, fresh string) string {
	oldWords := number.Split(committed, -1)
	newWords := number.Split(fresh, -1)
	oldNumbers := number.FindAllString(committed, -1)
	newNumbers := number.FindAllString(fresh, -1)
	for i := range min(len(oldWords), len(newWords)) {
		if oldWords[i] != newWords[i] {
			return fmt.Sprintf("%.80q became %.80q", oldWords[i], newWords[i])
		}
		bothHaveNumber := i < len(oldNumbers) && i < len(newNumbers)
		if bothHaveNumber && !withinRounding(oldNumbers[i], newNumbers[i]) {
			return fmt.Sprintf("%s became %s after %.80q",
				oldNumbers[i], newNumbers[i], oldWords[i])
		}
	}
	if len(oldWords) != len(newWords) {
		return "the lengths differ"
	}
	return ""
}

// withinRounding reports whether two printed numbers differ by at most 10⁻¹², or by one unit in
// the last digit where that is about 1% of the value or less.
func withinRounding(a, b string) bool {
	x, _ := strconv.ParseFloat(a, 64)
	y, _ := strconv.ParseFloat(b, 64)
	unit := min(lastDigit(a), lastDigit(b), 0.01*math.Abs(x))
	return x == y || math.Abs(x-y) <= 1e-12+1.5*unit
}

// lastDigit returns the value of one unit in a number's last printed digit.
func lastDigit(text string) float64 {
	mantissa, exponent, _ := strings.Cut(text, "e")
	_, fraction, _ := strings.Cut(mantissa, ".")
	power, _ := strconv.Atoi(exponent)
	return math.Pow10(power - len(fraction))
}

func TestDifferenceAllowsOnlyRounding(t *testing.T) {
	cases := map[string]bool{
		"μ 0.1702 in 7, 3e-15": true,
		"μ 0.1704 in 7, 0":     false,
		"μ 0.1701 in 8, 0":     false,
		"ξ 0.1701 in 7, 0":     false,
		"μ 0.1701":             false,
	}
	for fresh, same := range cases {
		got := difference("μ 0.1701 in 7, 0", fresh)
		if (got == "") != same {
			t.Errorf("%q: got %q", fresh, got)
		}
	}
}
