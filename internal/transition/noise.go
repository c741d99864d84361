package transition

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// RMSError returns the root mean square of ‖θ − θ*‖ after the steps of a checked record, for
// a tuner that starts at θ*. The outputs have white noise of variance 1, and after each row
// each element of θ* makes an independent move whose deviation is drift. The result is +Inf
// if it overflows, and carries no bound on rounding. RMSError fails where [Law.Follow] does.
//
// A move of θ* changes only v, so with E = (I, 0)ᵀ the covariance of the state obeys
// Σ ← AΣAᵀ + BBᵀ + drift²·EEᵀ.
func (l Law) RMSError(ctx context.Context, phi *mat.Dense, drift float64) (float64, error) {
	a, err := l.prepare(phi, 1)
	if err != nil {
		return 0, err
	}
	rows, n := phi.Dims()
	dim := a.dim()
	covariance := make([]float64, dim*dim)
	input := make([]float64, dim)
	var total float64
	for i := range rows {
		if i%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		a.set(phi.RawRowView(i))
		a.noiseInput(input)
		a.applyToBothSides(covariance)
		addOuter(covariance, 1, input)
		for j := range n {
			covariance[j*dim+j] += drift * drift
		}
		// θ − θ* is the sum of the parts, so its variance is the trace of every block.
		for j := range dim {
			for k := j % n; k < dim; k += n {
				total += covariance[j*dim+k]
			}
		}
	}
	if !(total >= 0) {
		return math.Inf(1), nil
	}
	return math.Sqrt(total / float64(rows)), nil
}

// ForgetsStart reports whether V falls at least tenfold over so many rows at this rate. If it
// does not, the variance in [Law.RMSError] has not come within a tenth of its steady level by
// the last row, so the result depends on the start at θ*.
func ForgetsStart(rate float64, rows int) bool { return rate*float64(rows) >= math.Ln10 }

// noiseInput writes B, which is what noise of −1 in y adds to the state. Noise e acts as an
// error of −e/‖φ‖ in v along φ would, so B is the first column of K times w/√N.
func (a *step) noiseInput(input []float64) {
	n := len(a.w)
	for part := range a.law.parts {
		floats.ScaleTo(input[part*n:][:n], a.coupling[part][0]/a.rootN, a.w)
	}
}

// addOuter adds scale·xxᵀ to a square matrix.
func addOuter(matrix []float64, scale float64, x []float64) {
	for j, element := range x {
		floats.AddScaled(matrix[j*len(x):][:len(x)], scale*element, x)
	}
}

// trace returns the sum of the diagonal of an n×n matrix.
func trace(matrix []float64, n int) float64 {
	var sum float64
	for j := range n {
		sum += matrix[j*n+j]
	}
	return sum
}

// Magnification returns the largest root mean square of ‖x‖ after any row of a checked
// record, if every step adds an independent error of variance 1 to each element of the
// state. That is how a tuner's own rounding acts. The result is +Inf if it overflows, and
// is itself an estimate. Magnification fails where [Law.Follow] does.
func (l Law) Magnification(ctx context.Context, phi *mat.Dense) (float64, error) {
	a, err := l.prepare(phi, 1)
	if err != nil {
		return 0, err
	}
	dim := a.dim()
	covariance := make([]float64, dim*dim)
	var largest float64
	for i := range phi.RawMatrix().Rows {
		if i%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		a.set(phi.RawRowView(i))
		a.applyToBothSides(covariance)
		var variance float64
		for j := range dim {
			covariance[j*dim+j]++
			variance += math.Abs(covariance[j*dim+j])
		}
		if math.IsNaN(variance) {
			return math.Inf(1), nil
		}
		largest = max(largest, variance)
	}
	return math.Sqrt(largest), nil
}
