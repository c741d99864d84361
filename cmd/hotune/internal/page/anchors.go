package page

import (
	"html/template"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"
)

// Section is an entry in a page's list of headings.
type Section struct {
	Title      template.HTML
	ID         string
	Subsection bool
}

// An anchorLink is a link to a place on the same page.
type anchorLink struct {
	cell int
	id   string
}

// newID reserves an id for an element. It adds a number to one that is in use.
func (r *renderer) newID(wanted string) string {
	id := wanted
	for i := 1; r.ids[id]; i++ {
		id = wanted + "-" + strconv.Itoa(i)
	}
	r.ids[id] = true
	return id
}

// target returns an empty element that a link can lead to.
func target(id string) *html.Node {
	n := element("span", "")
	setAttribute(n, "id", id)
	return n
}

var notInSlug = regexp.MustCompile(`[^\pL\pN_-]`)

// addHeading gives a heading its anchors, made from its text with formulas as they were typed.
// JupyterLab's anchor has hyphens for spaces. GitHub's is also in lower case and without
// punctuation.
func (r *renderer) addHeading(heading *html.Node, text string) {
	text = strings.TrimSpace(text)
	if text == "" {
		return
	}
	if r.title == "" && heading.Data == "h1" {
		r.title = text
	}
	if own := attribute(heading, "id"); own != "" {
		heading.InsertBefore(target(r.newID(own)), heading.FirstChild)
	}
	id := r.newID(strings.ReplaceAll(text, " ", "-"))
	setAttribute(heading, "id", id)

	anchor := element("a", "anchor")
	setAttribute(anchor, "href", "#"+url.PathEscape(id))
	setAttribute(anchor, "aria-label", "Link to this heading")
	slug := notInSlug.ReplaceAllString(strings.ToLower(id), "")
	if slug != "" && !r.ids[slug] {
		setAttribute(anchor, "id", r.newID(slug))
	}
	heading.AppendChild(anchor)
	r.headings = append(r.headings, heading)
}

// prepareLink escapes a link's address as a browser would, or removes an unsafe one.
func (r *renderer) prepareLink(link *html.Node) {
	href := attribute(link, "href")
	if href == "" {
		return
	}
	address, err := parseAddress(href)
	if err != nil || address.Scheme != "" && !slices.Contains(linkSchemes, address.Scheme) {
		r.warn("the link to %s is left out", excerpt(href))
		removeAttribute(link, "href")
		return
	}
	setAttribute(link, "href", address.String())
}

var percentSign = regexp.MustCompile(`%(?:[0-9a-fA-F]{2})?`)

// parseAddress reads a URL that may hold spaces and bare percent signs.
func parseAddress(address string) (*url.URL, error) {
	address = strings.TrimSpace(address)
	address = percentSign.ReplaceAllStringFunc(address, func(match string) string {
		if match == "%" {
			return "%25"
		}
		return match
	})
	return url.Parse(strings.ReplaceAll(address, " ", "%20"))
}

// collectAnchors notes the places below root that a link can lead to, and the links to such
// places.
func (r *renderer) collectAnchors(root *html.Node) {
	for _, n := range descendants(root, html.ElementNode) {
		r.ids[attribute(n, "id")] = true
		if n.Data != "a" {
			continue
		}
		r.ids[attribute(n, "name")] = true
		href := attribute(n, "href")
		if address, err := parseAddress(href); err == nil && strings.HasPrefix(href, "#") {
			r.anchorLinks = append(r.anchorLinks, anchorLink{cell: r.cell, id: address.Fragment})
		}
	}
}

// checkAnchorLinks warns of links to places that the page lacks. Browsers supply #top.
func (r *renderer) checkAnchorLinks() {
	for _, link := range r.anchorLinks {
		if !r.ids[link.id] && link.id != "top" {
			r.warnAt(link.cell, "the link to #%s leads to no heading or anchor", link.id)
		}
	}
}

// sections lists the headings of levels 2 and 3, if there are enough to need a list.
func (r *renderer) sections() []Section {
	const fewest = 4
	var sections []Section
	for _, heading := range r.headings {
		if heading.Data != "h2" && heading.Data != "h3" {
			continue
		}
		sections = append(sections, Section{
			Title:      template.HTML(textAndFormulas(heading)),
			ID:         attribute(heading, "id"),
			Subsection: heading.Data == "h3",
		})
	}
	if len(sections) < fewest {
		return nil
	}
	return sections
}

// textAndFormulas returns the HTML below a node without any element but its formulas.
func textAndFormulas(n *html.Node) string {
	if n.Type == html.TextNode || hasClass(n, "math") {
		return serialise(n)
	}
	var b strings.Builder
	for child := range n.ChildNodes() {
		b.WriteString(textAndFormulas(child))
	}
	return b.String()
}
