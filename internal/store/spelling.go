package store

import (
	"strings"
	"unicode"
)

// misspells reports whether key is evidently meant to be known: it is a slip of the
// hand away, or it is a shorter or longer form of the word, as "chan" is of "channel"
// and "function" is of "func".
func misspells(key, known string) bool {
	const shortestStem = 3
	key = strings.ToLower(strings.TrimSpace(key))
	known = strings.ToLower(known)
	if len(known) < shortestStem {
		return key == known // any letter is one slip from any other
	}
	if len(key) >= shortestStem && strings.HasPrefix(known, key) {
		return true
	}
	ending, longer := strings.CutPrefix(key, known)
	if longer && strings.TrimFunc(ending, unicode.IsLetter) == "" {
		return true
	}
	slips := 1 // two would turn "note" into "name"
	if len(known) >= 6 {
		slips = 2
	}
	return withinSlips(key, known, slips)
}

// withinSlips reports whether a can be turned into b by so many slips. A slip adds,
// drops or changes a letter, or swaps two neighbours.
func withinSlips(a, b string, slips int) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a = a[1:]
		b = b[1:]
	}
	if a == "" || b == "" {
		return len(a)+len(b) <= slips
	}
	if slips == 0 {
		return false
	}
	swapped := len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0]
	if swapped && withinSlips(a[2:], b[2:], slips-1) {
		return true
	}
	return withinSlips(a[1:], b, slips-1) ||
		withinSlips(a, b[1:], slips-1) ||
		withinSlips(a[1:], b[1:], slips-1)
}
