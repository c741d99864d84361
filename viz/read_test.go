package viz_test

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"image"
	"image/color"
	"image/png"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"
)

// This file reads SVG and PDF files back, as far as viz uses those formats. Lengths are in
// points from the bottom left corner of the page.

type point struct{ x, y float64 }

// shape is a visible path. Arcs and curves are replaced by their chords.
type shape struct {
	points []point
	color  string // as #RRGGBB
	filled bool
	dashed bool
	faint  bool
}

type word struct {
	text  string
	start point // meaningless if the text is turned
}

// page is what a file draws.
type page struct {
	shapes       []shape
	words        []word
	image        image.Image
	corner, size point // of the image
}

var decimal = regexp.MustCompile(`-?[\d.]+(e[-+]?\d+)?`)

func numbersIn(text string) []float64 {
	var numbers []float64
	for _, digits := range decimal.FindAllString(text, -1) {
		numbers = append(numbers, must(strconv.ParseFloat(digits, 64)))
	}
	return numbers
}

// svgElement has the attributes of a path, text or image.
type svgElement struct {
	X      float64 `xml:"x,attr"`
	Y      float64 `xml:"y,attr"`
	Width  float64 `xml:"width,attr"`
	Height float64 `xml:"height,attr"`
	Path   string  `xml:"d,attr"`
	Style  string  `xml:"style,attr"`
	Link   string  `xml:"href,attr"`
	Aspect string  `xml:"preserveAspectRatio,attr"`
	Text   string  `xml:",chardata"`
}

func readSVG(t *testing.T, svg []byte) page {
	t.Helper()
	var p page
	decoder := xml.NewDecoder(bytes.NewReader(svg))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return p
		}
		if err != nil {
			t.Fatal(err)
		}
		start, ok := token.(xml.StartElement)
		if !ok || start.Name.Local == "svg" || start.Name.Local == "g" {
			continue
		}
		var e svgElement
		if err := decoder.DecodeElement(&e, &start); err != nil {
			t.Fatal(err)
		}
		if strings.Contains(e.Path, "NaN") || strings.Contains(e.Path, "Inf") {
			t.Fatalf("a path is not finite: %.200s", e.Path)
		}
		switch start.Name.Local {
		case "path":
			p.shapes = append(p.shapes, svgShape(e))
		case "text":
			p.words = append(p.words, word{text: e.Text, start: point{x: e.X, y: -e.Y}})
		case "image":
			if e.Aspect != "none" {
				t.Error("a viewer would shrink the image to keep its pixels square")
			}
			_, encoded, _ := strings.Cut(e.Link, ",")
			data := must(base64.StdEncoding.DecodeString(encoded))
			p.image = must(png.Decode(bytes.NewReader(data)))
			p.corner = point{x: e.X, y: -e.Y - e.Height}
			p.size = point{x: e.Width, y: e.Height}
		}
	}
}

var (
	svgCommand = regexp.MustCompile(`[MLAQC][^MLAQCZ]*`)
	svgColor   = regexp.MustCompile(`#[0-9A-F]{6}`)
)

func svgShape(e svgElement) shape {
	s := shape{
		color:  svgColor.FindString(e.Style + "#000000"),
		filled: !strings.Contains(e.Style, "fill:none"),
		dashed: strings.Contains(e.Style, "dasharray"),
		faint:  strings.Contains(e.Style, "opacity"),
	}
	for _, command := range svgCommand.FindAllString(e.Path, -1) {
		s.points = append(s.points, lastPoint(numbersIn(command)))
	}
	return s
}

func lastPoint(numbers []float64) point {
	return point{x: numbers[len(numbers)-2], y: numbers[len(numbers)-1]}
}

var (
	pdfStream = regexp.MustCompile(`(?s)<<((?:[^<]|<<)*?)>>\s*stream\n(.*?)\nendstream`)
	pdfAlpha  = regexp.MustCompile(`/ExtGState /ca ([\d.]+)`)
	pdfSize   = regexp.MustCompile(`/Width (\d+)\s+/Height (\d+)`)
	pdfToken  = regexp.MustCompile(`(?s)\((?:\\.|[^\\)])*\)|\[[^\]]*\]|[^\s(\[]+`)
)

// pdfPen is the state of a PDF's interpreter.
type pdfPen struct {
	stroke, fill string
	width, alpha float64
	dashed       bool
	path         []point
	textStart    point
	matrix       []float64
}

func inflate(data []byte) []byte {
	return must(io.ReadAll(must(zlib.NewReader(bytes.NewReader(data)))))
}

func readPDF(pdf []byte) page {
	var p page
	streams := pdfStream.FindAllSubmatch(pdf, -1)
	for i, stream := range streams {
		size := pdfSize.Find(stream[1])
		if size != nil && bytes.Contains(stream[1], []byte("/Indexed")) {
			palette := inflate(streams[i+1][2])
			p.image = pdfImage(numbersIn(string(size)), inflate(stream[2]), palette)
		}
	}
	var alphas []float64
	for _, state := range pdfAlpha.FindAllSubmatch(pdf, -1) {
		alphas = append(alphas, numbersIn(string(state[1]))...)
	}
	pen := pdfPen{alpha: 1}
	operands := ""
	for _, token := range pdfToken.FindAllString(latin1(inflate(streams[0][2])), -1) {
		if strings.ContainsAny(token[:1], "-.0123456789([/") {
			operands += token + " "
			continue
		}
		pen.obey(&p, token, operands, alphas)
		operands = ""
	}
	return p
}

// latin1 gives each byte a rune of its own, so that regular expressions can match it.
func latin1(data []byte) string {
	runes := make([]rune, len(data))
	for i, b := range data {
		runes[i] = rune(b)
	}
	return string(runes)
}

func (pen *pdfPen) obey(p *page, operator, operands string, alphas []float64) {
	switch operator {
	case "RG", "G":
		pen.stroke = pdfColor(numbersIn(operands))
	case "rg", "g":
		pen.fill = pdfColor(numbersIn(operands))
	case "w":
		pen.width = numbersIn(operands)[0]
	case "d":
		pen.dashed = !strings.HasPrefix(operands, "[]")
	case "gs":
		pen.alpha = alphas[int(numbersIn(operands)[0])-1]
	case "m", "l", "c":
		pen.path = append(pen.path, lastPoint(numbersIn(operands)))
	case "S", "f", "n":
		s := shape{points: pen.path, color: pen.stroke, dashed: pen.dashed, faint: pen.alpha < 1}
		if operator == "f" {
			s = shape{points: pen.path, color: pen.fill, filled: true, faint: pen.alpha < 1}
		}
		if operator != "n" && pen.alpha > 0.1 && (s.filled || pen.width > 0.1) {
			p.shapes = append(p.shapes, s)
		}
		pen.path = nil
	case "Td":
		pen.textStart = lastPoint(numbersIn(operands))
	case "Tj":
		p.words = append(p.words, word{text: pdfText(operands), start: pen.textStart})
	case "cm":
		pen.matrix = numbersIn(operands)
	case "Do":
		p.corner = lastPoint(pen.matrix)
		p.size = point{x: pen.matrix[0], y: pen.matrix[3]}
	}
}

func pdfColor(parts []float64) string {
	if len(parts) == 1 {
		parts = slices.Repeat(parts, 3)
	}
	level := func(i int) uint8 { return uint8(255*parts[i] + 0.5) }
	return hexColor(color.NRGBA{R: level(0), G: level(1), B: level(2), A: 0xFF})
}

// pdfText decodes a string of UTF-16 in brackets.
func pdfText(operand string) string {
	escapes := strings.NewReplacer(`\\`, `\`, `\(`, `(`, `\)`, `)`, `\r`, "\r")
	var data []byte
	for _, r := range escapes.Replace(operand[1 : len(operand)-2]) {
		data = append(data, byte(r))
	}
	var units []uint16
	for pair := range slices.Chunk(data, 2) {
		units = append(units, binary.BigEndian.Uint16(pair))
	}
	return string(utf16.Decode(units))
}

// pdfImage decodes rows of indices into a palette. Each row starts with a byte that names
// its filter, which is none for a paletted image.
func pdfImage(size []float64, rows, palette []byte) image.Image {
	img := &image.Paletted{
		Pix:    rows[1:],
		Stride: int(size[0]) + 1,
		Rect:   image.Rect(0, 0, int(size[0]), int(size[1])),
	}
	for rgb := range slices.Chunk(palette, 3) {
		img.Palette = append(img.Palette, color.NRGBA{R: rgb[0], G: rgb[1], B: rgb[2], A: 0xFF})
	}
	return img
}
