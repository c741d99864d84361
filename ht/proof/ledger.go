package proof

import (
	"fmt"
	"math"
	"slices"
)

// Relation is the sign between a line and the line before it.
type Relation string

// The relations of a chain. Begins marks a line with no line before it.
const (
	Begins  Relation = ""
	Equal   Relation = "="
	AtMost  Relation = "≤"
	AtLeast Relation = "≥"
)

// Claim is one relation with its numbers.
type Claim struct {
	Relation Relation
	// Formula is the right-hand side in TeX, for KaTeX or MathJax, without dollar
	// signs. The package's overview defines its symbols. [Check] leaves it empty.
	Formula string
	Value   float64 // the value of the right-hand side
	// Slack is the difference between the two sides of the relation. It is
	// negative if the relation is violated, and 0 if within rounding. Along a chain
	// that holds, the slacks add up to the distance between its first and last value.
	Slack float64
	Holds bool
	scale float64
}

// Check evaluates "left relation right". A difference below 10⁻¹¹ of the magnitudes
// involved counts as rounding; scale is the size of any terms that cancelled on
// the way to left or right. A comparison with NaN never holds, and neither does a
// relation that is not one of this package's constants.
func Check(left float64, relation Relation, right, scale float64) Claim {
	c := Claim{Relation: relation, Value: right}
	c.scale = math.Abs(left) + math.Abs(right) + math.Abs(scale)
	switch relation {
	case Begins:
	case Equal:
		c.Slack = -math.Abs(right - left)
	case AtMost:
		c.Slack = right - left
	case AtLeast:
		c.Slack = left - right
	default:
		c.Slack = math.NaN()
	}
	const underflow = 1e-290
	rounding := 1e-11*c.scale + underflow
	if math.Abs(c.Slack) <= rounding && !math.IsInf(rounding, 1) {
		c.Slack = 0
	}
	c.Holds = c.Slack >= 0
	return c
}

// Line is one line of a proof, evaluated from its own formula.
type Line struct {
	ID        string // such as "6" or "1b.3", in the paper's order
	Reason    string // what the line does
	Printed   Claim  // as the paper has it, against the printed line before
	Corrected Claim  // as it should be, against the corrected line before
	Erratum   string // how the line is corrected; empty if the paper has no error here
	// Left is the left-hand side in TeX where that is not the line before, as in
	// the line "key". It is empty otherwise.
	Left string
	// EveryCase marks the lines that every window's ledger repeats, whatever its
	// case: the sum over the window's steps, and the conclusion.
	EveryCase bool
}

// Ledger is a chain of lines.
type Ledger []Line

// Line returns the line with the given ID, and reports whether there is one.
func (l Ledger) Line(id string) (Line, bool) {
	for _, line := range l {
		if line.ID == id {
			return line, true
		}
	}
	return Line{}, false
}

// Only returns a copy of the lines with the given IDs, in the ledger's order. It
// ignores IDs that the ledger does not have.
func (l Ledger) Only(ids ...string) Ledger {
	unwanted := func(line Line) bool { return !slices.Contains(ids, line.ID) }
	return slices.DeleteFunc(slices.Clone(l), unwanted)
}

// Holds reports whether every corrected line holds.
func (l Ledger) Holds() bool {
	for _, line := range l {
		if !line.Corrected.Holds {
			return false
		}
	}
	return true
}

// Table returns a header and a row a line, for viz.TableOf. Where some line
// differs from its correction, the table has columns for both chains.
func (l Ledger) Table() [][]string {
	corrected := slices.ContainsFunc(l, Line.isCorrected)
	header := []string{"line", "step", "printed", "slack", "verdict"}
	if corrected {
		header = append(header, "corrected", "slack", "verdict")
	}
	rows := [][]string{header}
	for _, line := range l {
		reason := line.Reason
		if line.Erratum != "" {
			reason += ". Erratum: " + line.Erratum
		}
		row := append([]string{line.ID, reason}, line.Printed.columns()...)
		if corrected {
			row = append(row, line.Corrected.columns()...)
		}
		rows = append(rows, row)
	}
	return rows
}

func (line Line) isCorrected() bool {
	return line.Erratum != "" || line.Printed != line.Corrected
}

// columns returns the claim's value, slack and verdict as text.
func (c Claim) columns() []string {
	value := fmt.Sprintf("%.6g", c.Value)
	if c.Relation == Begins {
		return []string{value, "", ""}
	}
	verdict := "holds"
	if !c.Holds {
		verdict = "FAILS"
	}
	return []string{string(c.Relation) + " " + value, fmt.Sprintf("%.3g", c.Slack), verdict}
}
