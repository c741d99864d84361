package proof

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht/excite"
)

// Certificate is all that can be proved about one tuner on one record.
type Certificate struct {
	Gains      Gains
	Excitation excite.Summary
	Unexcited  [][]float64 // a basis of the directions that the whole record misses
	Theorem    *Rate       // the theorem's best rate; nil where it does not apply
	Refusal    error       // why Theorem is nil
	WindowRate float64     // see the function WindowRate
}

// Certify examines every window of the record.
func Certify(g Gains, phi mat.Matrix, window int, options ...excite.Option) (*Certificate, error) {
	c := &Certificate{Gains: g}
	var err error
	if c.WindowRate, _, err = WindowRate(g, phi, window); err != nil {
		return nil, err
	}
	if c.Excitation, err = excite.Record(phi, window, options...); err != nil {
		return nil, err
	}
	if c.Excitation.Unexcited != nil {
		c.WindowRate = min(c.WindowRate, 0) // an unexcited error stays as it is
		if c.Unexcited, err = excite.Unexcited(phi); err != nil {
			return nil, err
		}
	}
	var theorem Theorem
	if theorem, c.Refusal = NewTheorem(g, c.Excitation); c.Refusal == nil {
		c.Theorem = new(theorem.Best())
	}
	return c, nil
}

// String gives the findings and a verdict in plain words.
func (c *Certificate) String() string {
	var b strings.Builder
	e := c.Excitation
	fmt.Fprintf(&b, "%v, windows of %d samples\n", c.Gains, e.Window)
	fmt.Fprintf(&b, "Excitation:  %v; weakest from row %d, along %.3f\n", e.Level, e.Worst, e.Direction)
	fmt.Fprintf(&b, "Gains:       %s\n", [...]string{
		NoGuarantee:   "outside the exact region: some regressors make V rise",
		ExactRegion:   "beyond the theorem but inside the exact region: V never rises",
		TheoremRegion: "inside the theorem's region: V never rises",
	}[c.Gains.Guarantee()])
	if c.Theorem != nil {
		fmt.Fprintf(&b, "Theorem:     μ = %.4g per window\n", c.Theorem.Mu)
	} else {
		fmt.Fprintf(&b, "Theorem:     no μ, as %v\n", c.Refusal)
	}
	fmt.Fprintf(&b, "Window rate: %.5g per window\nVerdict:     %s", c.WindowRate, c.verdict())
	return b.String()
}

func (c *Certificate) verdict() string {
	rate := c.WindowRate
	if c.Theorem != nil {
		rate = max(rate, c.Theorem.Mu)
	}
	switch {
	case rate > 0:
		return fmt.Sprintf("Convergence is guaranteed on this record: V, the squared error, halves at least every %.6g samples. This assumes no noise and constant parameters.",
			max(1, math.Ceil(math.Ln2/rate))*float64(c.Excitation.Window))
	case c.Unexcited != nil:
		return fmt.Sprintf("No guarantee: the record never excites %.3f, so no tuner can learn the parameters along there. Enrich the input or drop a regressor.", c.Unexcited)
	case c.Excitation.Unexcited != nil:
		return "No guarantee: some window misses a direction. Try a longer window."
	case c.Gains.Guarantee() == NoGuarantee:
		return "No guarantee: V can grow over some window. Lower the gains or try a longer window."
	}
	return "No guarantee of decay: V never rises, but the excitation is too weak to measure. Scale the regressors or try a longer window."
}
