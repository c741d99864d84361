package lti

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/ht"
	"github.com/hotune/hotune/narx/internal/linalg"
	"github.com/hotune/hotune/narx/internal/model"
	"github.com/hotune/hotune/narx/internal/series"
	"github.com/hotune/hotune/narx/internal/term"
)

// UnstablePole returns the largest modulus of a linear model's poles, and whether that is
// clearly above 1. An integrator's pole is estimated a little to either side of 1, so a
// pole counts only if its mode grows by 1% a sample, or a hundredfold over so many samples.
func UnstablePole(m *model.Model, samples int) (radius float64, unstable bool) {
	poles, err := Poles(m)
	if err != nil || len(poles) == 0 {
		return 0, false
	}
	radius = cmplx.Abs(poles[0])
	return radius, radius > min(1.01, math.Pow(100, 1/float64(samples)))
}

// Poles returns the poles, largest first. narx.Model.Poles says when it fails.
func Poles(m *model.Model) ([]complex128, error) {
	s, err := newSystem(m)
	if err != nil {
		return nil, err
	}
	order := s.order()
	if order == 0 {
		return nil, nil
	}
	if order > term.MaxTerms {
		return nil, fmt.Errorf("%w: it has %d poles", term.ErrTooLarge, order)
	}
	if order/s.outputs > longLag && s.outputs <= mostExpandedOutputs {
		return roots(s.denominator().padded(order + 1))
	}
	// The companion matrix advances the state (y[k−1], y[k−2], …) by one sample. Its
	// first rows are the equations, and the rest shift the older outputs along.
	companion := mat.NewDense(order, order, nil)
	for _, c := range s.feedback {
		column := (c.Lag-1)*s.outputs + c.Channel
		addAt(companion, c.output, column, c.value)
	}
	for i := s.outputs; i < order; i++ {
		companion.Set(i, i-s.outputs, 1)
	}
	return eigenvalues(companion)
}

// eigenvalues returns those of a square matrix, largest first.
func eigenvalues(a *mat.Dense) ([]complex128, error) {
	if series.FirstNotFinite(a.RawMatrix().Data) >= 0 {
		return nil, fmt.Errorf("%w: the model's coefficients are too large", ht.ErrOverflow)
	}
	var eigen mat.Eigen
	if !eigen.Factorize(a, mat.EigenNone) {
		return nil, errors.New("the eigenvalues of the model did not converge")
	}
	values := eigen.Values(nil)
	slices.SortFunc(values, largerFirst)
	return values, nil
}

// largerFirst orders by falling modulus, with the upper of a conjugate pair first.
func largerFirst(a, b complex128) int {
	byModulus := cmp.Compare(cmplx.Abs(b), cmplx.Abs(a))
	if byModulus != 0 {
		return byModulus
	}
	return cmp.Compare(imag(b), imag(a))
}

// Grows reports whether a linear model has a mode that doubles within so many samples.
func Grows(m *model.Model, samples int) bool {
	const mostPoles = 200 // finding more takes too long
	if m.OutputLag()*len(m.Outputs) > mostPoles {
		return false
	}
	radius, _ := UnstablePole(m, samples)
	return radius > math.Pow(2, 1/float64(samples))
}

// roots returns those of p[0]·zⁿ + … + p[n], largest first. p[0] must not be 0.
func roots(p []float64) ([]complex128, error) {
	var atOrigin []complex128
	for p[len(p)-1] == 0 {
		p = p[:len(p)-1]
		atOrigin = append(atOrigin, 0)
	}
	degree := len(p) - 1
	if degree == 0 {
		return atOrigin, nil
	}
	if degree > longLag {
		if found, ok := linalg.Roots(p); ok {
			slices.SortFunc(found, largerFirst)
			return append(found, atOrigin...), nil
		}
	}
	companion := mat.NewDense(degree, degree, nil)
	for j, c := range p[1:] {
		companion.Set(0, j, -c/p[0])
	}
	for i := 1; i < degree; i++ {
		companion.Set(i, i-1, 1)
	}
	found, err := eigenvalues(companion)
	if err != nil {
		return nil, err
	}
	return append(found, atOrigin...), nil
}
