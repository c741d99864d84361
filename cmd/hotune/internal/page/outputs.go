package page

import (
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
)

// shownTypes are the MIME types that a page can show, in the order of preference.
var shownTypes = []string{
	"text/html", "text/markdown", "text/latex", "image/svg+xml", "image/png", "image/jpeg",
	"image/gif", "image/webp", "image/bmp", "application/json", "text/plain",
}

// outputs renders the outputs of a cell.
func (r *renderer) outputs(outputs []ipynb.Output) []*html.Node {
	var nodes []*html.Node
	for _, output := range joinStreams(outputs) {
		box := element("div", "output")
		switch output.Type {
		case "error":
			r.warn("its saved output is an error: %s", excerpt(output.ErrorSummary()))
			box.AppendChild(terminalText(output.PlainText(), "stderr"))
		case "display_data", "execute_result":
			r.display(box, output)
		default:
			class := "stdout"
			if output.Name == "stderr" {
				class = "stderr"
			}
			box.AppendChild(terminalText(string(output.Text), class))
		}
		if box.FirstChild != nil {
			nodes = append(nodes, box)
		}
	}
	return nodes
}

// joinStreams merges neighbouring parts of one stream, since a line may span several.
func joinStreams(outputs []ipynb.Output) []ipynb.Output {
	var joined []ipynb.Output
	for _, output := range outputs {
		last := len(joined) - 1
		if last >= 0 && output.Name != "" && output.Name == joined[last].Name {
			joined[last].Text += output.Text
		} else {
			joined = append(joined, output)
		}
	}
	return joined
}

func terminalText(text, class string) *html.Node {
	// A browser drops a line break that follows <pre>, so it is given one to drop.
	if strings.HasPrefix(text, "\n") {
		text = "\n" + text
	}
	return element("pre", class, rawNode(terminalHTML(text)))
}

// display adds to box the best form of a display that a page can show. It warns if that loses
// a richer form, such as a widget.
func (r *renderer) display(box *html.Node, output ipynb.Output) {
	best := ""
	for _, mime := range shownTypes {
		if _, found := output.Data[mime]; found {
			best = mime
			break
		}
	}
	for _, mime := range slices.Sorted(maps.Keys(output.Data)) {
		if strings.Contains(mime, "widget-view") {
			box.AppendChild(r.unrendered(widgetWarning))
		} else if !slices.Contains(shownTypes, mime) && (best == "" || best == "text/plain") {
			box.AppendChild(r.unrendered("an output of type %s cannot be shown", mime))
		}
	}
	content := output.Data.Get(best)
	if strings.TrimSpace(content) == "" && best != "application/json" {
		return // GoNB leaves such displays behind.
	}
	switch best {
	case "text/html":
		box.AppendChild(r.htmlOutput(content))
	case "text/markdown":
		box.AppendChild(r.markdown(content))
	case "text/latex":
		box.AppendChild(r.latexOutput(content))
	case "application/json":
		indented, _ := json.MarshalIndent(output.Data[best], "", "  ") // It was read from JSON.
		box.AppendChild(element("pre", "chroma", highlight(string(indented), "json")))
	case "text/plain":
		box.AppendChild(terminalText(content, ""))
	default:
		box.AppendChild(r.imageOutput(output, best))
	}
}

const widgetWarning = "a widget needs a running kernel, so it does not work on the page"

// gonbWidget matches the id of one of GoNB's widgets.
var gonbWidget = regexp.MustCompile(`^gonb_(?:button|select|slider)_`)

// htmlOutput renders HTML that a cell displayed. Its scripts are kept, since sliders need them.
func (r *renderer) htmlOutput(content string) *html.Node {
	root, err := parse(content, "")
	if err != nil {
		return r.unrendered("an HTML output cannot be read: %v", err)
	}
	for _, n := range descendants(root, html.ElementNode) {
		switch {
		case n.Data == "script" && strings.Contains(textOf(n), "gonb_comm"):
			// Such a script ties one of GoNB's widgets to its kernel.
			replace(n, r.unrendered(widgetWarning))
		case gonbWidget.MatchString(attribute(n, "id")):
			n.Parent.InsertBefore(r.unrendered(widgetWarning), n)
		case n.Data == "img" && attribute(n, "src") != "":
			r.inlineImage(n)
		case hasClass(n, "hotune-math"):
			source := textOf(n)
			tex := strings.TrimSuffix(strings.TrimPrefix(source, `\(`), `\)`)
			r.formulas = append(r.formulas, &formula{cell: r.cell, source: source, tex: tex})
		}
	}
	markMissingImages(root)
	for _, n := range descendants(root, html.TextNode) {
		if !isVerbatim(n) {
			replace(n, r.nodesOf(splitter{text: n.Data}.split())...)
		}
	}
	r.collectAnchors(root)
	return root
}

// latexOutput renders text with formulas in it.
func (r *renderer) latexOutput(content string) *html.Node {
	pieces := splitter{text: content}.split()
	if len(pieces) == 1 && strings.Contains(content, `\`) {
		// No delimiter was found, so the whole is a formula.
		pieces = []piece{{kind: displayFormula, source: content, content: content}}
	}
	return element("div", "", r.nodesOf(pieces)...)
}

// imageOutput renders a displayed image at the size that its metadata gives, if any.
func (r *renderer) imageOutput(output ipynb.Output, mime string) *html.Node {
	source, err := storedImageURL(output.Data.Get(mime))
	if err != nil {
		return r.unrendered("an output of type %s is left out: %v", mime, err)
	}
	img := element("img", "picture")
	setAttribute(img, "src", source)
	setAttribute(img, "alt", output.Data.Get("text/plain"))
	metadata, _ := output.Metadata[mime].(map[string]any)
	for _, side := range []string{"width", "height"} {
		if size, found := metadata[side]; found {
			setAttribute(img, side, fmt.Sprint(size))
		}
	}
	return img
}
