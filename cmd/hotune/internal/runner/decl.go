package runner

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hotune/hotune/internal/gosource"
)

// Decl is a declaration of a cell. A later one with any of its names replaces it. Its names
// include no blanks, and one such as var _ = f() is named by its text.
type Decl struct {
	gosource.Decl
	Cell int // the number of the cell that it comes from
}

// located returns the text after a line directive, by which the compiler and a stack trace
// refer to the cell and its lines.
func (d Decl) located() string {
	return fmt.Sprintf("//line /cell-%d:%d\n%s", d.Cell, d.Line, d.Text)
}

// place matches what the compiler and a stack trace make of the line directives.
var place = regexp.MustCompile(`[^\s:]*/cell-(\d+):(\d+)(:\d+)?`)

// withCellPlaces rewrites each place in text as "cell 2, line 3".
func withCellPlaces(text string) string {
	return place.ReplaceAllString(text, "cell $1, line $2")
}

// holds reports whether the first place in text lies within the declaration.
func (d Decl) holds(text string) bool {
	match := place.FindStringSubmatch(text)
	if match == nil {
		return false
	}
	cell, _ := strconv.Atoi(match[1])
	line, _ := strconv.Atoi(match[2])
	end := d.Line + strings.Count(d.Text, "\n")
	return cell == d.Cell && d.Line <= line && line < end
}

// IsNamed reports whether the declaration has a name that a person could type,
// unlike var _ = f().
func (d Decl) IsNamed() bool { return !strings.Contains(d.Names[0], " ") }

// sharesName reports whether the two declarations have a name in common.
func (d Decl) sharesName(other Decl) bool {
	for _, name := range d.Names {
		if slices.Contains(other.Names, name) {
			return true
		}
	}
	return false
}

// merged adds a cell's declarations to the known ones, in place of any with the same names.
func merged(known []Decl, c *Cell) []Decl {
	known = slices.Clone(known)
	for _, d := range c.decls {
		known = slices.DeleteFunc(known, d.sharesName)
		known = append(known, d)
	}
	return known
}

// anyRunsCode reports whether a program of these declarations does anything before main.
func anyRunsCode(decls []Decl) bool {
	return slices.ContainsFunc(decls, func(d Decl) bool { return d.RunsCode })
}
