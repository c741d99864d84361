package viz

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"image/color"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/hotune/hotune/internal/store"
)

// Figure is a grid of plots on a white ground, which keeps it legible in a dark theme.
type Figure struct {
	plots         []*Plot
	columns, rows int
	width, height float64
}

// Panels arranges plots in so many columns, row by row.
func Panels(columns int, plots ...*Plot) *Figure {
	f := &Figure{plots: slices.Clone(plots), columns: min(max(columns, 1), max(len(plots), 1)), width: 500, height: 290}
	if f.rows = (len(plots) + f.columns - 1) / f.columns; f.rows > 1 {
		f.height = 215 * float64(f.rows)
	}
	if f.columns > 1 {
		f.width = max(620, 240*float64(f.columns))
	}
	return f
}

// Size sets the figure's size in points, 72 to the inch. A single plot is 500 by 290.
func (f *Figure) Size(width, height float64) *Figure {
	f.width, f.height = width, height
	return f
}

// Encode returns the figure as "svg", "png" (at 200 dpi), "pdf", or "csv". The CSV
// has a column for x and for each line and set of points, which must share their x.
func (f *Figure) Encode(format string) ([]byte, error) {
	if len(f.plots) == 0 || slices.Contains(f.plots, nil) {
		return nil, errors.New("a figure needs plots, none of them nil")
	}
	if format == "csv" {
		return f.csv()
	}
	if !(f.width >= 120*float64(f.columns) && f.height >= 100*float64(f.rows) && f.width*f.height <= 1e7) {
		return nil, fmt.Errorf("%v by %v points is no size for %d plots: each needs 120 by 100, and the whole at most 10⁷ square points", f.width, f.height, len(f.plots))
	}
	var canvas vg.CanvasWriterTo
	switch w, h := vg.Length(f.width), vg.Length(f.height); format {
	case "svg":
		canvas = vgsvg.New(w, h)
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(w, h), vgimg.UseDPI(200))}
	case "pdf":
		canvas = newPDFCanvas(w, h)
	default:
		return nil, fmt.Errorf("unknown format %q: want svg, png, pdf or csv", format)
	}
	if err := f.draw(draw.New(canvas)); err != nil {
		return nil, err
	}
	var b bytes.Buffer
	if _, err := canvas.WriteTo(&b); err != nil || format != "svg" {
		return b.Bytes(), err
	}
	return mended(b.Bytes()), nil
}

var svgTextStyle = regexp.MustCompile(`\s+style="font-family:[^"]*?font-size:`)

// mended names the font once, with stand-ins of about its width, and makes images
// fill their boxes, as they do in the other formats.
func mended(svg []byte) []byte {
	svg = bytes.ReplaceAll(svg, []byte("<image "), []byte(`<image preserveAspectRatio="none" `))
	svg = svgTextStyle.ReplaceAll(svg, []byte(` style="font-size:`))
	return bytes.Replace(svg, []byte("<svg "), []byte(`<svg font-family="'`+typeface+`', Verdana, sans-serif" `), 1)
}

func (f *Figure) draw(c draw.Canvas) error {
	c.FillPolygon(color.White, rectangle(c.Min.X, c.Min.Y, c.Max.X, c.Max.Y))
	tiles := draw.Tiles{Cols: f.columns, Rows: f.rows, PadX: 16, PadY: 12, PadTop: 7, PadBottom: 6, PadLeft: 7, PadRight: 12}
	tile := func(i int) draw.Canvas { return tiles.At(c, i%f.columns, i/f.columns) }
	panels := make([]*panel, len(f.plots))
	headers, indents := make([]vg.Length, f.rows), make([]vg.Length, f.columns)
	for i, plot := range f.plots {
		p, err := newPanel(plot, tile(i).Size())
		if err != nil {
			return err
		}
		if p.headerHeight() > tile(i).Size().Y-50 {
			return fmt.Errorf("the title and legend of %q leave no room for the data: enlarge the figure", plot.title)
		}
		panels[i] = p
		headers[i/f.columns], indents[i%f.columns] = max(headers[i/f.columns], p.headerHeight()), max(indents[i%f.columns], p.indent(tile(i)))
	}
	for i, p := range panels {
		p.draw(tile(i), headers[i/f.columns], indents[i%f.columns])
	}
	return nil
}

// Save writes the figure in the format of the path's extension; see [Figure.Encode].
func (f *Figure) Save(path string) error {
	data, err := f.Encode(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return store.WriteFile(path, data)
}

// HTML implements [Displayable]. The SVG is wrapped in an image element, which
// Jupyter keeps in untrusted notebooks and exports intact.
func (f *Figure) HTML() (string, error) {
	svg, err := f.Encode("svg")
	if err != nil {
		return "", err
	}
	return fmt.Sprintf(`<img alt="%s" style="max-width:100%%;height:auto" src="data:image/svg+xml;base64,%s">`,
		html.EscapeString(f.String()), base64.StdEncoding.EncodeToString(svg)), nil
}

// String describes the figure in words.
func (f *Figure) String() string {
	var parts []string
	for _, p := range f.plots {
		parts = append(parts, p.String())
	}
	return strings.Join(parts, "; ")
}
