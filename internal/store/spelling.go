package store

import (
	"strings"
	"unicode"
)

// misspells reports whether key is probably a misspelling of known: it is within one edit,
// or two for a long word, or it is a shorter or longer form of the word, as "chan" is of
// "channel" and "function" is of "func".
func misspells(key, known string) bool {
	const minStemLength = 3
	key = strings.ToLower(strings.TrimSpace(key))
	known = strings.ToLower(known)
	if len(known) < minStemLength {
		return key == known // any letter is one edit from any other
	}
	if len(key) >= minStemLength && strings.HasPrefix(known, key) {
		return true
	}
	ending, longer := strings.CutPrefix(key, known)
	if longer && strings.TrimFunc(ending, unicode.IsLetter) == "" {
		return true
	}
	edits := 1 // two would turn "note" into "name"
	if len(known) >= 6 {
		edits = 2
	}
	return withinEdits(key, known, edits)
}

// withinEdits reports whether a can be turned into b by so many edits. An edit adds,
// drops or changes a letter, or swaps two neighbours.
func withinEdits(a, b string, edits int) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a = a[1:]
		b = b[1:]
	}
	if a == "" || b == "" {
		return len(a)+len(b) <= edits
	}
	if edits == 0 {
		return false
	}
	swapped := len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0]
	if swapped && withinEdits(a[2:], b[2:], edits-1) {
		return true
	}
	return withinEdits(a[1:], b, edits-1) ||
		withinEdits(a, b[1:], edits-1) ||
		withinEdits(a[1:], b[1:], edits-1)
}
