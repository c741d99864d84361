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
	toStderr bool // an output file goes to standard output
}

func (p *printer) register(c *cobra.Command) {
	c.Flags().BoolVar(&p.asJSON, "json", false, "print the result as JSON")
}

// prepareOutputs is [checkOutputs] for a command that also prints a result. If one of
// the files goes to standard output, the result is printed on standard error.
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

// perOutput returns the value of a single output itself, and those of several as a list.
func perOutput[T any](values []T) any {
	if len(values) == 1 {
		return values[0]
	}
	return values
}

// countRows returns "1 row", "2 rows" and so on.
func countRows(n int) string {
	if n == 1 {
		return "1 row"
	}
	return fmt.Sprint(n, " rows")
}

// orNull turns NaN and ±Inf, which JSON cannot hold, into null.
func orNull(x float64) any {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return x
}

// commandLineKey names the root command's annotation that holds the command line.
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
