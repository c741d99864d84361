package main

import (
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// printer writes a command's result as text, or as JSON if asked.
type printer struct {
	asJSON   bool
	toStderr bool // a file has standard output to itself
}

func (p *printer) register(c *cobra.Command) {
	c.Flags().BoolVar(&p.asJSON, "json", false, "print the result as JSON")
}

// prepareOutputs is [checkOutputs] for a command that also prints a result. If one of
// the files takes standard output, the result gives way to it.
func (p *printer) prepareOutputs(inputs []string, outputs ...string) error {
	p.toStderr = slices.ContainsFunc(outputs, takesStandardOutput)
	return checkOutputs(inputs, outputs...)
}

func (p *printer) print(c *cobra.Command, text any, values map[string]any) error {
	out := c.OutOrStdout()
	if p.toStderr {
		out = c.ErrOrStderr()
	}
	if p.asJSON {
		return json.NewEncoder(out).Encode(values)
	}
	_, err := fmt.Fprintln(out, text)
	return err
}

// perOutput gives a single output's value bare, and several in a list.
func perOutput[T any](values []T) any {
	if len(values) == 1 {
		return values[0]
	}
	return values
}

// orNull turns NaN and ±Inf, which JSON cannot hold, into null.
func orNull(x float64) any {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return x
}

func warn(c *cobra.Command, warnings ...string) {
	for _, warning := range warnings {
		fmt.Fprintln(c.ErrOrStderr(), "hotune: warning:", warning)
	}
}

// warnIgnored warns of each of the flags that was given, though something overrides it.
func warnIgnored(c *cobra.Command, overriding string, flags ...string) {
	for _, name := range flags {
		if c.Flags().Changed(name) {
			warn(c, fmt.Sprintf("--%s has no effect with %s", name, overriding))
		}
	}
}

// warnEmpty warns of each of the flags that was given an empty name, as by an unset
// shell variable.
func warnEmpty(c *cobra.Command, flags ...string) {
	for _, name := range flags {
		if c.Flags().Lookup(name).Value.String() == "" {
			warnIgnored(c, "an empty name", name)
		}
	}
}

const commandLineKey = "command line"

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// shellWords quotes words so that a POSIX shell reads them back as they are.
func shellWords(words []string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
