package term

import "errors"

// Limits on a model's size.
const (
	MaxTerms  = 5000   // candidate terms for one output
	MaxLag    = 100000 // samples
	MaxDegree = 20
)

// ErrTooLarge marks a structure beyond [MaxTerms], [MaxLag] or [MaxDegree].
var ErrTooLarge = errors.New("the model is too large")

// PolynomialSize counts the monomials up to a degree, 1 included: C(vars + degree, degree).
func PolynomialSize(vars, degree int) float64 {
	count := 1.0
	for d := 1; d <= degree; d++ {
		count = count * float64(vars+d) / float64(d)
	}
	return count
}
