package proof

import (
	"math"
	"strconv"

	"github.com/hotune/hotune/ht"
)

// TheoremLimit returns the largest γ that the law's theorem allows at β, or 0
// where it allows none. To test a given γ use [Gains.Guarantee], which allows
// for rounding.
func TheoremLimit(law ht.Law, beta float64) float64 {
	switch {
	case law == ht.LawHB && beta > 0 && beta < 2:
		return beta * (2 - beta) / 8
	case law == ht.LawNA && beta > 0 && beta < 1:
		return beta * (2 - beta) / (8 + beta*beta)
	}
	return 0
}

// ExactLimit returns the largest γ at which V never rises, whatever the state and
// the regressor, or 0 where there is none. For HB it is β(2 − β)/(1 + (1 − β)²).
// For NA it is the first sign change of a cubic, found to rounding.
func ExactLimit(law ht.Law, beta float64) float64 {
	switch {
	case !(beta > 0 && beta < 2):
		return 0
	case law == ht.LawHB:
		return beta * (2 - beta) / (1 + (1-beta)*(1-beta))
	case law == ht.LawNA:
		return nesterovCubic(beta).firstSignChange()
	}
	return 0
}

// within reports whether γ is at most the limit, a value of TheoremLimit or
// ExactLimit at β, or is above it by no more than rounding explains.
//
// Rounding γ and evaluating the limit cause some units of roundoff. Rounding β
// causes more near 2, where the limits' factor 2 − β cancels. The allowance is
// capped, so that it stays negligible however near 2 β is.
func (g Gains) within(limit float64) bool {
	const (
		roundoff     = 0x1p-53
		maxAllowance = 1e-10
	)
	if limit == 0 {
		return false
	}
	allowance := min(roundoff*(32+g.Beta/(2-g.Beta)), maxAllowance)
	return g.Gamma-limit <= allowance*limit
}

// formatLimit prints a limit that the value has reached or passed. It takes six
// digits, or as many more as show that the limit is below the value.
func formatLimit(limit, value float64) string {
	for digits := 6; digits < 17; digits++ {
		text := strconv.FormatFloat(limit, 'g', digits, 64)
		rounded, err := strconv.ParseFloat(text, 64)
		if err == nil && (rounded < value || value < limit) {
			return text
		}
	}
	return strconv.FormatFloat(limit, 'g', -1, 64)
}

// cubic holds coefficients from the constant term up.
type cubic [4]float64

// nesterovCubic returns det(I − AᵀA)/x for NA's 2×2 step matrix A at x = γs. The
// norm of A passes 1 where this turns negative.
//
// With b = 1 − β and m = βb, the gap (1 − β)d̄ is q·(v, d) for q = (−mx, b − mx),
// and the new error is t·(v, d) for t = q + (1, 0). The rows of A are (1, 0) − xt
// and q + xt, so det A = b − mx, and det(I − AᵀA) is 1 − ‖A‖²_F + (det A)². It is
// expanded here so that nothing cancels when β is small.
func nesterovCubic(beta float64) cubic {
	b := 1 - beta
	m := beta * b
	return cubic{
		2 * beta * (2 - beta),
		-(2 + 2*b*b - 4*b*m + m*m),
		4 * m * (1 + b - m),
		-4 * m * m,
	}
}

func (c cubic) at(x float64) float64 { return c[0] + x*(c[1]+x*(c[2]+x*c[3])) }

// firstSignChange returns the x > 0 at which the cubic first turns negative. The
// cubic must be positive at 0 and negative for large x.
func (c cubic) firstSignChange() float64 {
	low := 0.0
	high := c.pastFirstSignChange()
	for {
		middle := (low + high) / 2
		if middle <= low || middle >= high {
			return low
		}
		if c.at(middle) >= 0 {
			low = middle
		} else {
			high = middle
		}
	}
}

// pastFirstSignChange returns an x > 0 up to which the cubic changes sign once.
func (c cubic) pastFirstSignChange() float64 {
	// If the cubic is negative at its local minimum, it may turn positive again later.
	root := math.Sqrt(c[2]*c[2] - 3*c[1]*c[3])
	minimum := -c[1] / (c[2] + root)
	if minimum > 0 && c.at(minimum) < 0 && !math.IsInf(minimum, 1) {
		return minimum
	}
	x := 1.0
	for c.at(x) >= 0 {
		x *= 2
	}
	return x
}
