package viz

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas replaces gonum's vgpdf, which writes text in Windows-1252 and so
// garbles Greek, and stamps the time so that no two files are the same.
type pdfCanvas struct {
	doc    *fpdf.Fpdf
	size   vg.Point
	images []int       // the width of each image, in pixels
	widths []vg.Length // the width of lines at each depth of Push
}

var _ vg.CanvasWriterTo = (*pdfCanvas)(nil)

func newPDFCanvas(size vg.Point) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{
		UnitStr: "pt",
		Size:    fpdf.SizeType{Wd: size.X.Points(), Ht: size.Y.Points()},
	})
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.SetCatalogSort(true)
	doc.AddUTF8FontFromBytes("sans", "", bytes.Clone(dejavusans.TTF))
	doc.SetFont("sans", "", labelSize)
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	doc.TransformBegin()
	return &pdfCanvas{doc: doc, size: size, widths: []vg.Length{1}}
}

// at converts to fpdf's coordinates, which run downwards.
func (c *pdfCanvas) at(p vg.Point) (x, y float64) {
	return p.X.Points(), (c.size.Y - p.Y).Points()
}

func (c *pdfCanvas) Size() (x, y vg.Length) {
	return c.size.X, c.size.Y
}

func (c *pdfCanvas) Push() {
	c.widths = append(c.widths, c.widths[len(c.widths)-1])
	c.doc.TransformBegin()
}

func (c *pdfCanvas) Pop() {
	c.widths = c.widths[:len(c.widths)-1]
	c.doc.TransformEnd()
}

func (c *pdfCanvas) Scale(x, y float64) {
	c.doc.Transform(fpdf.TransformMatrix{A: x, D: y})
}

func (c *pdfCanvas) Translate(by vg.Point) {
	c.doc.Transform(fpdf.TransformMatrix{A: 1, D: 1, E: by.X.Points(), F: by.Y.Points()})
}

func (c *pdfCanvas) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	c.doc.Transform(fpdf.TransformMatrix{A: cos, B: sin, C: -sin, D: cos})
}

func (c *pdfCanvas) SetLineWidth(width vg.Length) {
	c.widths[len(c.widths)-1] = width
	c.doc.SetLineWidth(max(width.Points(), 0))
}

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	var lengths []float64
	for _, l := range pattern {
		lengths = append(lengths, l.Points())
	}
	c.doc.SetDashPattern(lengths, offset.Points())
}

func (c *pdfCanvas) SetColor(clr color.Color) {
	if clr == nil {
		clr = color.Black
	}
	rgb := color.NRGBAModel.Convert(clr).(color.NRGBA)
	r := int(rgb.R)
	g := int(rgb.G)
	b := int(rgb.B)
	c.doc.SetDrawColor(r, g, b)
	c.doc.SetFillColor(r, g, b)
	c.doc.SetTextColor(r, g, b)
	c.doc.SetAlpha(float64(rgb.A)/255, "Normal")
}

// Stroke draws nothing at a width of zero, at which PDF would draw a hairline.
func (c *pdfCanvas) Stroke(path vg.Path) {
	if c.widths[len(c.widths)-1] > 0 {
		c.drawPath(path, "D")
	}
}

func (c *pdfCanvas) Fill(path vg.Path) {
	c.drawPath(path, "F")
}

// drawPath draws a path in one of fpdf's styles: "D" strokes it and "F" fills it.
func (c *pdfCanvas) drawPath(path vg.Path, style string) {
	if len(path) == 0 {
		return
	}
	for i, part := range path {
		switch part.Type {
		case vg.MoveComp:
			c.doc.MoveTo(c.at(part.Pos))
		case vg.LineComp:
			c.doc.LineTo(c.at(part.Pos))
		case vg.ArcComp:
			c.arc(part, i == 0)
		case vg.CurveComp:
			c.curve(part)
		case vg.CloseComp:
			c.doc.ClosePath()
		}
	}
	c.doc.DrawPath(style)
}

func (c *pdfCanvas) arc(part vg.PathComp, startsPath bool) {
	x, y := c.at(part.Pos)
	radius := part.Radius.Points()
	if startsPath {
		sin, cos := math.Sincos(part.Start)
		c.doc.MoveTo(x+radius*cos, y-radius*sin)
	}
	// fpdf draws a clockwise arc with too few curves, so it gets one in quarters.
	parts := 1
	if part.Angle < 0 {
		parts = 4
	}
	angle := part.Angle / float64(parts)
	for i := range parts {
		start := part.Start + float64(i)*angle
		c.doc.ArcTo(x, y, radius, radius, 0, start*180/math.Pi, (start+angle)*180/math.Pi)
	}
}

// curve adds a Bézier curve with one or two control points.
func (c *pdfCanvas) curve(part vg.PathComp) {
	x, y := c.at(part.Pos)
	x1, y1 := c.at(part.Control[0])
	x2, y2 := c.at(part.Control[len(part.Control)-1])
	if len(part.Control) == 1 {
		// PDF has only cubic curves. These control points give the same parabola.
		x0, y0 := c.doc.GetXY()
		x1 = (x0 + 2*x1) / 3
		y1 = (y0 + 2*y1) / 3
		x2 = (x + 2*x2) / 3
		y2 = (y + 2*y2) / 3
	}
	c.doc.CurveBezierCubicTo(x1, y1, x2, y2, x, y)
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.doc.SetFontSize(face.Font.Size.Points())
	x, y := c.at(at)
	c.doc.Text(x, y, strings.Map(encodable, text))
}

// encodable replaces a character that is beyond what fpdf can encode.
func encodable(r rune) rune {
	if r > 0xFFFF {
		return '\uFFFD'
	}
	return r
}

func (c *pdfCanvas) DrawImage(box vg.Rectangle, img image.Image) {
	// fpdf writes images of equal width in random order. Transparent columns on the right
	// make every width different, so that the file is always the same.
	pixels := img.Bounds().Size()
	width := pixels.X
	for slices.Contains(c.images, width) {
		width++
	}
	c.images = append(c.images, width)
	size := box.Size()
	size.X *= vg.Length(width) / vg.Length(pixels.X)
	_, isPaletted := img.(*image.Paletted)
	if !isPaletted || width > pixels.X {
		// The copy has 8 bits a colour; fpdf cannot read 16.
		padded := image.NewNRGBA(image.Rect(0, 0, width, pixels.Y))
		draw.Draw(padded, padded.Bounds(), img, img.Bounds().Min, draw.Src)
		img = padded
	}
	var b bytes.Buffer
	c.doc.SetError(png.Encode(&b, img))
	name := fmt.Sprint("image", width)
	options := fpdf.ImageOptions{ImageType: "png", AllowNegativePosition: true}
	c.doc.RegisterImageOptionsReader(name, options, &b)
	alpha, _ := c.doc.GetAlpha()
	if alpha != 1 {
		c.doc.SetAlpha(1, "Normal") // the last colour's transparency would fade the image
	}
	x, y := c.at(vg.Point{X: box.Min.X, Y: box.Max.Y})
	c.doc.ImageOptions(name, x, y, size.X.Points(), size.Y.Points(), false, options, 0, "")
}

func (c *pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	c.doc.TransformEnd()
	var b bytes.Buffer
	if err := c.doc.Output(&b); err != nil {
		return 0, err
	}
	return b.WriteTo(w)
}
