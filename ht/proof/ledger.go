package proof

import (
	"fmt"
	"math"
	"slices"
)

// Relation is how the line before stands to a line.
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
	Value    float64 // the right-hand side
	Slack    float64 // the room to spare, negative if violated; 0 if within rounding
	Holds    bool
	scale    float64
}

// Check judges "left relation right". A difference below 10⁻¹¹ of the magnitudes
// involved counts as rounding; scale is the size of any terms that cancelled on
// the way to left or right.
func Check(left float64, relation Relation, right, scale float64) Claim {
	c := Claim{Relation: relation, Value: right, scale: math.Abs(left) + math.Abs(right) + math.Abs(scale)}
	switch relation {
	case Equal:
		c.Slack = -math.Abs(right - left)
	case AtMost:
		c.Slack = right - left
	case AtLeast:
		c.Slack = left - right
	}
	const underflow = 1e-290
	if math.Abs(c.Slack) <= 1e-11*c.scale+underflow && !math.IsInf(c.Slack, 0) {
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
	Erratum   string // how the line is corrected; empty if it needs no change of its own
}

// Ledger is a chain of lines.
type Ledger []Line

// Line returns the line with the given ID.
func (l Ledger) Line(id string) (Line, bool) {
	if i := slices.IndexFunc(l, func(line Line) bool { return line.ID == id }); i >= 0 {
		return l[i], true
	}
	return Line{}, false
}

// Only returns the lines with the given IDs, in the ledger's order.
func (l Ledger) Only(ids ...string) Ledger {
	return slices.DeleteFunc(slices.Clone(l), func(line Line) bool { return !slices.Contains(ids, line.ID) })
}

// Holds reports whether every corrected line holds.
func (l Ledger) Holds() bool {
	return !slices.ContainsFunc(l, func(line Line) bool { return !line.Corrected.Holds })
}

// Table returns a header and a row a line, for viz.TableOf. Where some line
// differs from its correction, the corrected chain stands beside the printed one.
func (l Ledger) Table() [][]string {
	columns := func(c Claim) []string {
		if c.Relation == Begins {
			return []string{fmt.Sprintf("%.6g", c.Value), "", ""}
		}
		verdict := "holds"
		if !c.Holds {
			verdict = "FAILS"
		}
		return []string{fmt.Sprintf("%s %.6g", c.Relation, c.Value), fmt.Sprintf("%.3g", c.Slack), verdict}
	}
	corrected := slices.ContainsFunc(l, func(line Line) bool { return line.Erratum != "" || line.Printed != line.Corrected })
	rows := [][]string{{"line", "step", "printed", "slack", "verdict"}}
	if corrected {
		rows[0] = append(rows[0], "corrected", "slack", "verdict")
	}
	for _, line := range l {
		row := append([]string{line.ID, line.Reason}, columns(line.Printed)...)
		if line.Erratum != "" {
			row[1] += ". Erratum: " + line.Erratum
		}
		if corrected {
			row = append(row, columns(line.Corrected)...)
		}
		rows = append(rows, row)
	}
	return rows
}

// chain builds a ledger, comparing each line with the one before.
type chain struct {
	lines              Ledger
	scale              float64
	printed, corrected float64
}

// restart sets the left-hand side of the next line.
func (c *chain) restart(value float64) { c.printed, c.corrected = value, value }

func (c *chain) begin(id, reason string, value float64) { c.add(id, Begins, reason, value) }

func (c *chain) add(id string, relation Relation, reason string, value float64) {
	c.addBoth(id, relation, reason, value, value)
}

// addBoth adds a line whose value differs in the corrected chain.
func (c *chain) addBoth(id string, relation Relation, reason string, printed, corrected float64) {
	c.addErratum(id, reason, "", relation, printed, relation, corrected)
}

func (c *chain) addErratum(id, reason, erratum string, printedRelation Relation, printed float64, relation Relation, corrected float64) {
	c.lines = append(c.lines, Line{
		ID: id, Reason: reason, Erratum: erratum,
		Printed:   Check(c.printed, printedRelation, printed, c.scale),
		Corrected: Check(c.corrected, relation, corrected, c.scale),
	})
	c.printed, c.corrected = printed, corrected
}
