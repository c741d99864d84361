package runner

import (
	"fmt"
	"go/token"
	"slices"
	"strings"
)

// sections are the parts of the list that %ls shows.
var sections = []struct {
	kind  token.Token
	title string
}{
	{kind: token.IMPORT, title: "Imports"},
	{kind: token.CONST, title: "Constants"},
	{kind: token.TYPE, title: "Types"},
	{kind: token.VAR, title: "Variables"},
	{kind: token.FUNC, title: "Functions"},
}

// keys returns the names by which %ls and %rm know a declaration. As in GoNB, that
// of a method is Type~Method.
func (d Decl) keys() []string {
	if d.Receiver == "" {
		return d.Names
	}
	return []string{strings.Replace(d.Names[0], ".", "~", 1)}
}

// list shows the names of the remembered declarations.
func (s *Session) list(out Sink) {
	var text strings.Builder
	for _, section := range sections {
		var keys []string
		for _, d := range s.known {
			if d.Kind == section.kind {
				keys = append(keys, d.keys()...)
			}
		}
		if len(keys) > 0 {
			slices.Sort(keys)
			fmt.Fprintf(&text, "%s: %s\n", section.title, strings.Join(keys, ", "))
		}
	}
	if text.Len() == 0 {
		text.WriteString("Nothing is declared.\n")
	}
	out.Stream("stdout", text.String())
}

// remove forgets the declaration that has the given key or name, and with it any
// name that cannot be declared apart from that one, as in var a, b = f().
func (s *Session) remove(key string, out Sink) {
	for i, d := range s.known {
		if !slices.Contains(d.keys(), key) && !slices.Contains(d.Names, key) {
			continue
		}
		s.known = slices.Concat(s.known[:i], s.known[i+1:])
		for _, removed := range d.keys() {
			out.Stream("stdout", fmt.Sprintf(". removed %s %s\n", d.Kind, removed))
		}
		return
	}
	out.Stream("stderr", fmt.Sprintf(". key %q not found in any definition, not removed\n", key))
}
