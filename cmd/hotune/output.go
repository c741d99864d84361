package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// printer writes a command's result as text, or as JSON if asked.
type printer struct{ asJSON bool }

func (p *printer) register(c *cobra.Command) {
	c.Flags().BoolVar(&p.asJSON, "json", false, "print the result as JSON")
}

func (p *printer) print(c *cobra.Command, text any, values map[string]any) error {
	if p.asJSON {
		return json.NewEncoder(c.OutOrStdout()).Encode(values)
	}
	_, err := fmt.Fprintln(c.OutOrStdout(), text)
	return err
}

// perOutput gives a single output's value bare, and several in a list.
func perOutput[T any](values []T) any {
	if len(values) == 1 {
		return values[0]
	}
	return values
}

func warn(c *cobra.Command, warnings ...string) {
	for _, warning := range warnings {
		fmt.Fprintln(c.ErrOrStderr(), "hotune: warning:", warning)
	}
}

// checkOutputs refuses, before any work, a file that cannot be written or whose
// writing would destroy an input or another output.
func checkOutputs(inputs []string, outputs ...string) error {
	for _, output := range outputs {
		if output == "" {
			continue
		}
		if _, err := os.Stat(filepath.Dir(output)); err != nil {
			return fmt.Errorf("cannot write %s: %w", output, err)
		}
		for _, input := range inputs {
			a, errA := os.Stat(input)
			b, errB := os.Stat(output)
			if filepath.Clean(input) == filepath.Clean(output) || errA == nil && errB == nil && os.SameFile(a, b) {
				return usagef("writing %s would overwrite %s", output, input)
			}
		}
		inputs = append(inputs[:len(inputs):len(inputs)], output)
	}
	return nil
}

const commandLineKey = "command line"

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// shellWords quotes words so that a POSIX shell reads them back as they are.
func shellWords(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// progress shows long work on standard error: a bar on a terminal, else a line
// every few seconds. Work that takes under a second shows nothing.
type progress struct {
	out  io.Writer
	next time.Time
	bar  *progressbar.ProgressBar
}

func newProgress(c *cobra.Command) *progress {
	return &progress{out: c.ErrOrStderr(), next: time.Now().Add(time.Second)}
}

// update takes a total of −1 where it is not known.
func (p *progress) update(stage string, done, total int) {
	if time.Now().Before(p.next) {
		return
	}
	if f, ok := p.out.(*os.File); !ok || !term.IsTerminal(int(f.Fd())) {
		fmt.Fprintln(p.out, strings.TrimSuffix(fmt.Sprintf("%s: %d of %d", stage, done, total), " of -1"))
		p.next = time.Now().Add(3 * time.Second)
		return
	}
	if p.bar == nil || p.bar.State().Description != stage || done < int(p.bar.State().CurrentNum) {
		p.clear()
		p.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(p.out), progressbar.OptionSetDescription(stage),
			progressbar.OptionShowCount(), progressbar.OptionClearOnFinish(), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	_ = p.bar.Set(done) // a bar that cannot be drawn is no reason to stop
	p.next = time.Now().Add(100 * time.Millisecond)
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}
