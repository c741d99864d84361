package page

import (
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/net/html"
)

// A formula is TeX that the page is to typeset.
type formula struct {
	cell    int
	node    *html.Node // the span that holds it; nil for one that the page has already
	source  string     // as it was typed
	tex     string     // as KaTeX gets it
	display bool
}

// An equation is a line of a display that has a \label.
type equation struct{ number, id string }

// addFormula returns the span for a formula. It stays empty until finishFormulas, since a
// formula may refer to an equation in a later cell.
func (r *renderer) addFormula(p piece) *html.Node {
	f := &formula{
		cell:    r.cell,
		node:    element("span", "math"),
		source:  p.source,
		tex:     p.content,
		display: p.kind == displayFormula,
	}
	r.formulas = append(r.formulas, f)
	return f.node
}

// finishFormulas numbers the equations, resolves the references to them, and fills the
// formulas' spans.
func (r *renderer) finishFormulas() {
	numbers := numbering{taken: map[string]bool{}, labelled: map[string]equation{}}
	for _, f := range r.formulas {
		for _, tag := range tagsOf(f.tex) {
			numbers.taken[tag] = true
		}
	}
	for _, f := range r.formulas {
		if f.node != nil {
			r.number(f, &numbers)
		}
	}
	for _, f := range r.formulas {
		if f.node == nil {
			continue
		}
		r.resolveReferences(f, numbers.labelled)
		if f.display {
			setAttribute(f.node, "class", "math display")
		}
		f.node.AppendChild(textNode(f.tex))
	}
}

// numbering is the state of a page's equation numbers.
type numbering struct {
	last     int
	taken    map[string]bool // by a \tag
	labelled map[string]equation
}

// next returns the next number that no \tag uses.
func (n *numbering) next() string {
	for {
		n.last++
		if number := strconv.Itoa(n.last); !n.taken[number] {
			return number
		}
	}
}

// tagsOf returns the argument of each \tag.
func tagsOf(tex string) []string {
	var tags []string
	t := texReader{rest: tex}
	for t.rest != "" {
		if t.next() == `\tag` {
			t.accept("*")
			tags = append(tags, t.argument())
		}
	}
	return tags
}

// number translates a formula for KaTeX, and gives a number to each of its lines that has a
// \label and no \tag. Other lines get none, as in JupyterLab.
func (r *renderer) number(f *formula, numbers *numbering) {
	lines, isDisplay := displayLines(strictArguments(globalDefinitions(f.tex)))
	var b strings.Builder
	for _, line := range lines {
		tags := tagsOf(line)
		t := texReader{rest: line}
		for t.rest != "" {
			token := t.next()
			if token != `\label` {
				b.WriteString(token)
				continue
			}
			b.WriteString(" ")
			if len(tags) == 0 {
				tags = append(tags, numbers.next())
				fmt.Fprintf(&b, `\tag{%s}`, tags[0])
			}
			label := t.argument()
			if _, exists := numbers.labelled[label]; exists {
				r.warnAt(f.cell, "the label %s is already in use", label)
				continue
			}
			id := r.newID("equation-" + strconv.Itoa(len(numbers.labelled)+1))
			f.node.Parent.InsertBefore(target(id), f.node)
			numbers.labelled[label] = equation{number: tags[0], id: id}
		}
		isDisplay = isDisplay || len(tags) > 0
	}
	f.tex = b.String()
	f.display = f.display || isDisplay
}

// resolveReferences turns each \ref and \eqref into a link to its equation.
func (r *renderer) resolveReferences(f *formula, labelled map[string]equation) {
	var b strings.Builder
	t := texReader{rest: f.tex}
	for t.rest != "" {
		token := t.next()
		if token != `\ref` && token != `\eqref` {
			b.WriteString(token)
			continue
		}
		label := t.argument()
		e, found := labelled[label]
		if !found {
			r.warnAt(f.cell, "no equation has the label %s", label)
			e.number = "???"
		}
		if token == `\eqref` {
			e.number = "(" + e.number + ")"
		}
		if found {
			fmt.Fprintf(&b, `\href{\#%s}{\text{%s}}`, e.id, e.number)
		} else {
			fmt.Fprintf(&b, `\textcolor{#d55e00}{\text{%s}}`, e.number)
		}
	}
	f.tex = b.String()
}
