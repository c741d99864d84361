// Package order matches two lists that hold the same names in different orders.
package order

import (
	"slices"
	"strings"
)

// Matching returns, for each wanted name, its index among the given ones. Letter case
// counts only where it tells names apart. Matching returns nil if there is nothing to
// reorder: if the lists agree already, hold different names, or repeat a name.
func Matching(wanted, given []string) []int {
	if len(wanted) != len(given) {
		return nil
	}
	var places []int
	for _, name := range wanted {
		place := slices.Index(given, name)
		if place < 0 {
			place = slices.IndexFunc(given, func(g string) bool {
				return strings.EqualFold(g, name)
			})
		}
		if place < 0 || slices.Contains(places, place) {
			return nil
		}
		places = append(places, place)
	}
	if slices.IsSorted(places) {
		return nil
	}
	return places
}

// Apply returns the values at the places, or the values themselves if places is nil.
func Apply[T any](places []int, values []T) []T {
	if places == nil {
		return values
	}
	ordered := make([]T, len(places))
	for i, place := range places {
		ordered[i] = values[place]
	}
	return ordered
}
