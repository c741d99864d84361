package modelfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hotune/hotune/internal/store"
	"github.com/hotune/hotune/narx/internal/term"
)

// Term is the stored form of a term.
type Term struct {
	Name    string        `json:"name" store:"optional"` // for people; the factors define the term
	Factors []term.Factor `json:"factors,omitempty"`
}

// NeedsVersion2 reports whether a reader of version 1 would refuse or misread the term.
func (t Term) NeedsVersion2() bool {
	return slices.ContainsFunc(t.Factors, term.Factor.NeedsVersion2)
}

// EncodeTerms returns the stored forms of the terms, named in the given channels.
func EncodeTerms(terms []term.Term, inputs, outputs []string) []Term {
	var stored []Term
	for _, t := range terms {
		stored = append(stored, Term{Name: t.Name(inputs, outputs), Factors: t.Factors})
	}
	return stored
}

// DecodeTerms returns the stored terms. Each custom factor gets the function of its
// namesake in custom.
func DecodeTerms(stored []Term, custom []term.Term) []term.Term {
	var terms []term.Term
	for _, t := range stored {
		terms = append(terms, term.Term{Factors: slices.Clone(t.Factors)})
	}
	term.SupplyFunctions(terms, custom)
	return terms
}

// CheckTerms checks the terms that were decoded from the list at a place in a
// file. A name that contradicts its factors draws only a warning, since the result is
// right for someone who edited the factors and left the name.
func CheckTerms(
	source store.Source, place string, stored []Term, terms []term.Term, inputs, outputs []string,
) error {
	channels := slices.Concat(inputs, outputs)
	for i, t := range terms {
		for j, f := range t.Factors {
			if err := f.Check(len(inputs), len(outputs)); err != nil {
				return fmt.Errorf("%s[%d].factors[%d]: %w", place, i, j, err)
			}
		}
		given := stored[i].Name
		actual := t.Name(inputs, outputs)
		if t.IsConstant() && strings.Contains(given, "[k") {
			return fmt.Errorf("%s[%d] is named %q but has no factors, which define a term",
				place, i, given)
		}
		if withoutBlanks(given) != withoutBlanks(actual) && isFormula(given, channels) {
			source.Warn(fmt.Sprintf("%s[%d] is named %q, but its factors make %q, which is used; "+
				"to change a term, edit its factors", place, i, given, actual))
		}
	}
	return nil
}

func withoutBlanks(text string) string { return strings.ReplaceAll(text, " ", "") }

// isFormula reports whether a term's name is a formula in the given channels. A label
// of the user's own is not, nor is a formula in channels that were renamed.
func isFormula(name string, channels []string) bool {
	if name == "1" {
		return true
	}
	pieces := strings.Split(name, "[k")
	for _, beforeLag := range pieces[:len(pieces)-1] {
		endsIn := func(channel string) bool { return strings.HasSuffix(beforeLag, channel) }
		if !slices.ContainsFunc(channels, endsIn) {
			return false
		}
	}
	return len(pieces) > 1
}
