package transition

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hotune/hotune/internal/rounding"
)

// WorstError returns an upper bound on ‖θ − θ*‖ after any row of a checked record, for a tuner
// that starts at θ* and any noise in y within ±1. It allows for rounding, and is +Inf if it
// overflows. WorstError fails where [Law.Follow] does.
//
// A step is x ← Ax + Be. For any κ in (0, 1), if x lies in the ellipsoid with the matrix Q,
// then the next x lies in the one with AQAᵀ/(1 − κ) + BBᵀ/κ. The best κ is about the rate at
// which the error decays, so κ is tried from below 1/rows upwards.
func (l Law) WorstError(ctx context.Context, phi *mat.Dense) (float64, error) {
	a, err := l.prepare(phi, 2)
	if err != nil {
		return 0, err
	}
	rows, _ := phi.Dims()
	// The ratio κ/(1 − κ) grows by a fifth a trial, so some trial is within 1% of the best bound.
	const (
		growth    = 1.2
		mostRatio = 1024
	)
	least := math.Inf(1)
	for ratio := 0.25 / float64(rows); ratio < mostRatio; ratio *= growth {
		squared, err := a.largestAxis(ctx, phi, ratio/(1+ratio), least)
		if err != nil {
			return 0, err
		}
		if squared >= least {
			break // the bound is convex in κ, so it only rises from here
		}
		least = squared
	}
	return rounding.Up(math.Sqrt(least)), nil
}

// largestAxis returns an upper bound on the squared half-axes of the ellipsoids that hold
// θ − θ*. It stops with +Inf as soon as that passes the limit.
func (a *step) largestAxis(
	ctx context.Context, phi *mat.Dense, kappa, limit float64,
) (float64, error) {
	rows, n := phi.Dims()
	e := newEllipsoid(a.dim(), n)
	spectrum := rounding.NewSpectrum(n)
	var largest float64
	for i := range rows {
		if i%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		a.set(phi.RawRowView(i))
		e.advance(a, kappa)
		allowance := e.project()
		if !spectrum.NormAtMost(e.projected, rounding.Down(largest-allowance)) {
			largest = max(largest, rounding.Up(spectrum.Norm(e.projected)+allowance))
		}
		if !(largest < limit) {
			return math.Inf(1), nil
		}
	}
	return largest, nil
}

// ellipsoid is the set of states x with (zᵀx)² ≤ zᵀQz for every z.
type ellipsoid struct {
	dim, n    int
	form      []float64 // Q
	size      float64   // its Frobenius norm
	input     []float64 // room for B
	projected []float64 // the n×n matrix of the ellipsoid that holds θ − θ*
}

// newEllipsoid returns the one that holds only 0.
func newEllipsoid(dim, n int) *ellipsoid {
	return &ellipsoid{
		dim:       dim,
		n:         n,
		form:      make([]float64, dim*dim),
		input:     make([]float64, dim),
		projected: make([]float64, n*n),
	}
}

// advance encloses the states that one step can reach. As in [product], the update keeps the
// order of quadratic forms, so a bound on its rounding is added to the diagonal.
func (e *ellipsoid) advance(a *step, kappa float64) {
	a.noiseInput(e.input)
	a.applyToBothSides(e.form)
	floats.Scale(1/(1-kappa), e.form)
	addOuter(e.form, 1/kappa, e.input)

	// A and B each enter twice, and the scaling and the sums add a few roundings. inputSize
	// bounds ‖B‖ with every term of K replaced by its absolute value.
	m := math.Abs(a.law.m)
	inputSize := 2 * a.law.gamma * (1 + m + m*a.law.gamma*a.s) * math.Sqrt(a.s) / a.rootN
	termSizes := square(a.size)*e.size/(1-kappa) + square(inputSize)/kappa
	allowance := 2*rounding.Error(4*e.n+28)*termSizes + underflowFloor
	for j := range e.dim {
		e.form[j*e.dim+j] += allowance
	}
	e.size = frobenius(e.form)
}

// project sets the matrix for θ − θ*, which is the sum of Q's blocks. It returns a bound on the
// norm of that sum's rounding.
func (e *ellipsoid) project() (allowance float64) {
	clear(e.projected)
	for j := range e.dim {
		row := e.projected[j%e.n*e.n:][:e.n]
		for start := 0; start < e.dim; start += e.n {
			floats.Add(row, e.form[j*e.dim+start:][:e.n])
		}
	}
	return rounding.Error(8) * e.size
}
