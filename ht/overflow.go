package ht

import "math"

// A step must not write a state that overflows, yet checking every element
// would cost another pass. So a tuner keeps a running upper bound on the size of
// its state, and checks element by element only when the bound is NaN or passes
// vec.SafeSize. A sample that is not finite has that effect too, so one comparison
// detects every step that must be refused.

// unknownSize forces the next step to check element by element.
const unknownSize = math.MaxFloat64

// boundAfter bounds the size of a state after c·φ is added, since ‖φ‖ ≤ N. It is NaN
// when N is infinite and c is zero, which happens when ‖φ‖² overflows.
func boundAfter(size, c, norm float64) float64 { return size + math.Abs(c)*norm }
