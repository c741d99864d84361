package ht

import "math"

// A step must not write a state that overflows, yet checking every element
// would cost another pass. So a tuner keeps a running upper bound on the size of
// its state, and checks element by element only when the bound is NaN or passes
// vec.SafeSize. A bad sample makes it so, hence one comparison covers all refusals.

// unknownSize forces the next step to check element by element.
const unknownSize = math.MaxFloat64

// grown bounds the size of a state after c·φ is added; ‖φ‖ ≤ N. It is NaN when
// N is infinite and c is zero, as an overflowing ‖φ‖² leaves them.
func grown(size, c, norm float64) float64 { return size + math.Abs(c)*norm }
