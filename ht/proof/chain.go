package proof

import "github.com/hotune/hotune/ht"

// rightSide is a relation with its right-hand side. The left-hand side is the line before.
type rightSide struct {
	relation Relation
	term
}

func equal(terms ...term) rightSide   { return rightSide{relation: Equal, term: total(terms...)} }
func atMost(terms ...term) rightSide  { return rightSide{relation: AtMost, term: total(terms...)} }
func atLeast(terms ...term) rightSide { return rightSide{relation: AtLeast, term: total(terms...)} }

// chain builds a ledger, comparing each line with the one before.
type chain struct {
	law       ht.Law
	lines     Ledger
	scale     float64 // the size of the terms that may cancel; see Check
	everyCase bool    // the EveryCase of the lines being added

	// The left-hand side of the next line, in the printed and the corrected chain.
	printed, corrected float64
}

// begin adds a line that starts a new chain of relations.
func (c *chain) begin(id, reason string, quantity term) {
	c.add(id, reason, rightSide{relation: Begins, term: quantity})
}

// add adds a line that the paper prints correctly.
func (c *chain) add(id, reason string, right rightSide) {
	c.addBoth(id, reason, "", right, right)
}

// addBoth adds a line that differs in the corrected chain. The erratum is empty
// if the line differs only because an earlier one was corrected.
func (c *chain) addBoth(id, reason, erratum string, printed, corrected rightSide) {
	c.lines = append(c.lines, Line{
		ID:        id,
		Reason:    reason,
		Erratum:   erratum,
		EveryCase: c.everyCase,
		Printed:   c.compare(c.printed, printed),
		Corrected: c.compare(c.corrected, corrected),
	})
	c.printed = printed.value
	c.corrected = corrected.value
}

// addWithLeft adds a line that has a left-hand side of its own.
func (c *chain) addWithLeft(id, reason, erratum string, left term, right rightSide) {
	c.printed = left.value
	c.corrected = left.value
	c.addBoth(id, reason, erratum, right, right)
	c.lines[len(c.lines)-1].Left = typeset(c.law, left.formula)
}

// compare checks the relation, and typesets its right-hand side.
func (c *chain) compare(left float64, right rightSide) Claim {
	claim := Check(left, right.relation, right.value, c.scale)
	claim.Formula = typeset(c.law, right.formula)
	return claim
}
