// Package sliding combines every window of a sequence in linear time.
package sliding

import "iter"

// Monoid describes an associative way to combine items, which need be neither
// commutative nor invertible. Values are mutable and reused.
type Monoid[T any] struct {
	New     func() T                   // returns the identity
	Prepend func(dst T, i int, rest T) // dst ← item i, then rest
	Append  func(dst, rest T, i int)   // dst ← rest, then item i
	Join    func(dst, first, second T) // dst ← first, then second
}

// Held returns how many values [Monoid.Windows] keeps in memory.
func Held(count, length int) int {
	const working = 4
	return min(length, count-length+1) + working
}

// Windows yields each start with the combination of items start … start+length−1
// of count items. The value is valid until the next is yielded. The length must be
// between 1 and count.
//
// The items are cut into blocks of that length, so that a window is a suffix of one
// block joined to a prefix of the next. It therefore costs three operations
// whatever its length, and nothing is ever subtracted.
func (m Monoid[T]) Windows(count, length int) iter.Seq2[int, T] {
	return func(yield func(int, T) bool) {
		// Only the suffixes at which a whole window starts are kept.
		suffixes := make([]T, min(length, count-length+1))
		for i := range suffixes {
			suffixes[i] = m.New()
		}
		identity := m.New()
		window := m.New()
		scratch := [2]T{m.New(), m.New()} // each is written from the other
		for block := 0; block+length <= count; block += length {
			rest := identity
			for i := length - 1; i >= 0; i-- {
				dst := scratch[i%2]
				if i < len(suffixes) {
					dst = suffixes[i]
				}
				m.Prepend(dst, block+i, rest)
				rest = dst
			}
			prefix := identity
			for i := 0; i < length && block+i+length <= count; i++ {
				if i > 0 {
					m.Append(scratch[i%2], prefix, block+length+i-1)
					prefix = scratch[i%2]
				}
				m.Join(window, suffixes[i], prefix)
				if !yield(block+i, window) {
					return
				}
			}
		}
	}
}
