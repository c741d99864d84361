package runner

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
)

// command is a shell line, or %env with its name and value.
type command struct {
	line  int
	shell string
	env   string // NAME=value
}

// addCommand reads a line that starts with % or !. It reports whether the rest of
// the cell is the body of the main function.
func (c *Cell) addCommand(line int, text string) (startsMain bool, err error) {
	if text[0] == '!' {
		c.commands = append(c.commands, command{line: line, shell: strings.TrimSpace(text[1:])})
		return false, nil
	}
	words := splitWords(text)
	switch words[0] {
	case "%%", "%main":
		c.args = words[1:]
		return true, nil
	case "%noautoget": // The runner never downloads anyway.
	case "%env":
		setting := strings.Join(words[1:], "=")
		if len(words) > 3 || !strings.Contains(setting, "=") {
			return false, errors.New("%env takes a name and a value")
		}
		c.commands = append(c.commands, command{line: line, env: setting})
	default:
		const known = "%%, %main, %env, %noautoget, ! and !*"
		return false, fmt.Errorf("the built-in runner does not support %s; it knows %s",
			words[0], known)
	}
	return false, nil
}

// splitWords splits at blanks outside double quotes, and drops the quotes.
func splitWords(text string) []string {
	var words []string
	var word strings.Builder
	started := false
	quoted := false
	for _, r := range text {
		switch {
		case r == '"':
			quoted = !quoted
			started = true
		case quoted || r != ' ' && r != '\t':
			word.WriteRune(r)
			started = true
		case started:
			words = append(words, word.String())
			word.Reset()
			started = false
		}
	}
	if started {
		words = append(words, word.String())
	}
	return words
}

// obey carries out one command.
func (s *Session) obey(ctx context.Context, c command, out Sink) error {
	name, value, isSetting := strings.Cut(c.env, "=")
	if !isSetting {
		return s.shell(ctx, c.shell, out)
	}
	s.Env = append(s.Env, c.env)
	out.Stream("stdout", fmt.Sprintf("Set: %s=%q\n", name, value))
	return nil
}

// shell runs a line of bash: in the session's module if it starts with *, and else
// in the notebook's folder. As in GoNB, a line that fails does not stop the cell.
func (s *Session) shell(ctx context.Context, line string, out Sink) error {
	dir := s.Dir
	script, inModule := strings.CutPrefix(line, "*")
	if inModule {
		dir = s.work
	}
	_, err := s.stream(ctx, out, dir, nil, "bash", "-c", script)
	if _, exited := errors.AsType[*exec.ExitError](err); exited {
		out.Stream("stderr", err.Error()+"\n")
		return nil
	}
	return err
}
