// Package runner executes GoNB cells with nothing but the Go toolchain.
//
// As in GoNB, a cell's declarations are remembered and may be redefined, what
// follows %% is its main function, imports are added automatically, and each cell
// runs as a new process. Unlike GoNB it links runs of cells into one program, and
// never downloads a module by itself.
package runner

import (
	"errors"
	"fmt"
	"go/parser"
	"go/scanner"
	"go/token"
	"slices"
	"strings"
)

// Cell is a parsed code cell.
type Cell struct {
	number   int
	commands []command
	args     []string
	hasGo    bool
	decls    []decl
	main     *decl
	mentions map[string]bool // every identifier that could refer to a declaration
}

// command is a shell line, or %env with its name and value.
type command struct {
	line       int
	shell, env string
}

// Parse reads a cell. Its number appears in errors.
func Parse(number int, source string) (*Cell, error) {
	c := &Cell{number: number}
	lines := strings.Split(strings.ReplaceAll(source, "\r\n", "\n"), "\n")
	closing := ""
	for i := 0; i < len(lines); i++ {
		text, first := strings.TrimPrefix(lines[i], "//gonb:"), i
		if len(text) < 2 || text[0] != '%' && text[0] != '!' {
			if strings.HasPrefix(text, "package ") {
				lines[i] = ""
			}
			continue
		}
		for lines[i] = ""; strings.HasSuffix(text, `\`) && i+1 < len(lines); lines[i] = "" {
			i++
			text = text[:len(text)-1] + " " + strings.TrimPrefix(lines[i], "//gonb:")
		}
		startsMain, err := c.addCommand(first+1, text)
		if err != nil {
			return nil, fmt.Errorf("cell %d, line %d: %w", number, first+1, err)
		}
		if startsMain {
			lines[first], closing = "func main() { flag.Parse()", "\n}"
		}
	}
	code := strings.Join(lines, "\n") + closing
	if c.hasGo = strings.TrimSpace(code) != ""; !c.hasGo {
		return c, nil
	}
	code = "package main;" + code // on the same line, so that line numbers stay the cell's
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", code, parser.SkipObjectResolution)
	if list, ok := errors.AsType[scanner.ErrorList](err); ok {
		hint := ""
		if strings.HasPrefix(list[0].Msg, "expected declaration") {
			hint = " (statements go after a line with %%)"
		}
		return nil, fmt.Errorf("cell %d, line %d: %s%s", number, min(list[0].Pos.Line, len(lines)), list[0].Msg, hint)
	} else if err != nil {
		return nil, err
	}
	return c, c.collect(parsed{files, code, number}, file)
}

func (c *Cell) addCommand(line int, text string) (startsMain bool, err error) {
	if text[0] == '!' {
		c.commands = append(c.commands, command{line: line, shell: strings.TrimSpace(text[1:])})
		return false, nil
	}
	switch words := splitWords(text); words[0] {
	case "%%", "%main":
		c.args = words[1:]
		return true, nil
	case "%noautoget": // always so here
	case "%env":
		setting := strings.Join(words[1:], "=")
		if len(words) > 3 || !strings.Contains(setting, "=") {
			return false, errors.New("%env takes a name and a value")
		}
		c.commands = append(c.commands, command{line: line, env: setting})
	default:
		return false, fmt.Errorf("the built-in runner does not support %s; it knows %%%%, %%main, %%env, %%noautoget, ! and !*", words[0])
	}
	return false, nil
}

// splitWords splits at blanks outside double quotes.
func splitWords(text string) []string {
	quoted := false
	words := strings.FieldsFunc(text, func(r rune) bool {
		quoted = quoted != (r == '"')
		return !quoted && (r == ' ' || r == '\t')
	})
	for i, word := range words {
		words[i] = strings.ReplaceAll(word, `"`, "")
	}
	return words
}

// Names returns what the cell declares: identifiers, imports by their names, and
// methods as "Type.Method".
func (c *Cell) Names() (names []string) {
	for _, d := range c.decls {
		names = append(names, d.names...)
	}
	return names
}

// Declarations returns the cell without its commands and main function, and
// without the declarations that have a name for which drop is true.
func (c *Cell) Declarations(drop func(name string) bool) *Cell {
	kept := slices.DeleteFunc(slices.Clone(c.decls), func(d decl) bool { return slices.ContainsFunc(d.names, drop) })
	return &Cell{number: c.number, hasGo: len(kept) > 0, decls: kept, mentions: c.mentions}
}
