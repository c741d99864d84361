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
	var indices []int
	for _, name := range wanted {
		index := slices.Index(given, name)
		if index < 0 {
			index = slices.IndexFunc(given, func(g string) bool {
				return strings.EqualFold(g, name)
			})
		}
		if index < 0 || slices.Contains(indices, index) {
			return nil
		}
		indices = append(indices, index)
	}
	if slices.IsSorted(indices) {
		return nil
	}
	return indices
}

// Apply returns the values at the indices, or the values themselves if indices is nil.
func Apply[T any](indices []int, values []T) []T {
	if indices == nil {
		return values
	}
	ordered := make([]T, len(indices))
	for i, index := range indices {
		ordered[i] = values[index]
	}
	return ordered
}
