package runner

import (
	"go/token"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// decl is one remembered declaration. A later one with any of its names replaces it.
type decl struct {
	kind       token.Token // IMPORT, CONST, TYPE, VAR or FUNC
	names      []string
	text       string // starts with a line directive that points into the cell
	importPath string // empty unless it is an import
	receiver   string // the name of a method's type
	runsCode   bool   // something happens when a program that holds it starts

	cell                int // the number of the cell that it comes from
	firstLine, lastLine int
}

// place matches what the compiler and a stack trace make of the line directives.
var place = regexp.MustCompile(`[^\s:]*/cell-(\d+):(\d+)(:\d+)?`)

// withCellPlaces rewrites each place in text as "cell 2, line 3".
func withCellPlaces(text string) string {
	return place.ReplaceAllString(text, "cell $1, line $2")
}

// holds reports whether the first place in text lies within the declaration.
func (d decl) holds(text string) bool {
	match := place.FindStringSubmatch(text)
	if match == nil {
		return false
	}
	cell, _ := strconv.Atoi(match[1])
	line, _ := strconv.Atoi(match[2])
	return cell == d.cell && d.firstLine <= line && line <= d.lastLine
}

// isNamed reports whether the declaration has a name that a person could type,
// unlike var _ = f().
func (d decl) isNamed() bool { return !strings.Contains(d.names[0], " ") }

// sharesName reports whether the two declarations have a name in common.
func (d decl) sharesName(other decl) bool {
	for _, name := range d.names {
		if slices.Contains(other.names, name) {
			return true
		}
	}
	return false
}

// merged returns the declarations after those of a cell have replaced their namesakes.
func merged(known []decl, c *Cell) []decl {
	known = slices.Clone(known)
	for _, d := range c.decls {
		known = slices.DeleteFunc(known, d.sharesName)
		known = append(known, d)
	}
	return known
}

// anyRunsCode reports whether a program of these declarations does anything before main.
func anyRunsCode(decls []decl) bool {
	return slices.ContainsFunc(decls, func(d decl) bool { return d.runsCode })
}
