package page

import (
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// element returns an element with a class, which may be empty, and children.
func element(tag, class string, children ...*html.Node) *html.Node {
	n := &html.Node{Type: html.ElementNode, Data: tag, DataAtom: atom.Lookup([]byte(tag))}
	if class != "" {
		setAttribute(n, "class", class)
	}
	for _, child := range children {
		n.AppendChild(child)
	}
	return n
}

// textNode returns a node whose text is escaped when it is written.
func textNode(text string) *html.Node {
	return &html.Node{Type: html.TextNode, Data: text}
}

// rawNode returns a node whose HTML is written as it is.
func rawNode(markup string) *html.Node {
	return &html.Node{Type: html.RawNode, Data: markup}
}

// parse returns a div that holds the markup as a browser would read it, so that a tag left
// open cannot reach the rest of the page. It fails if elements are nested too deeply.
func parse(markup, class string) (*html.Node, error) {
	nodes, err := html.ParseFragment(strings.NewReader(markup), element("div", ""))
	return element("div", class, nodes...), err
}

// serialise returns the HTML of a node.
func serialise(n *html.Node) string {
	var b strings.Builder
	if err := html.Render(&b, n); err != nil {
		return html.EscapeString(textOf(n))
	}
	return b.String()
}

// serialiseChildren returns the HTML inside a node.
func serialiseChildren(n *html.Node) string {
	var b strings.Builder
	for child := range n.ChildNodes() {
		b.WriteString(serialise(child))
	}
	return b.String()
}

// attribute returns the value of an attribute, or "" if the node lacks it.
func attribute(n *html.Node, name string) string {
	for _, a := range n.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}

func removeAttribute(n *html.Node, name string) {
	n.Attr = slices.DeleteFunc(n.Attr, func(a html.Attribute) bool { return a.Key == name })
}

func setAttribute(n *html.Node, name, value string) {
	for i := range n.Attr {
		if n.Attr[i].Key == name {
			n.Attr[i].Val = value
			return
		}
	}
	n.Attr = append(n.Attr, html.Attribute{Key: name, Val: value})
}

func hasClass(n *html.Node, class string) bool {
	return slices.Contains(strings.Fields(attribute(n, "class")), class)
}

// descendants lists the nodes of one type below root, in the order of the document. The
// caller may change the tree while it goes through the list.
func descendants(root *html.Node, kind html.NodeType) []*html.Node {
	var nodes []*html.Node
	for n := range root.Descendants() {
		if n.Type == kind {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// textOf returns all the text below a node.
func textOf(n *html.Node) string {
	var b strings.Builder
	for _, text := range descendants(n, html.TextNode) {
		b.WriteString(text.Data)
	}
	return b.String()
}

// replace puts other nodes in the place of old.
func replace(old *html.Node, others ...*html.Node) {
	for _, n := range others {
		old.Parent.InsertBefore(n, old)
	}
	old.Parent.RemoveChild(old)
}
