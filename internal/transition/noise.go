package transition

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Noise returns the root mean square of ‖θ − θ*‖ over the steps of a checked record,
// for a tuner that starts at θ* and outputs with white noise of variance 1.
// It is +Inf if that overflows, and carries no bound on rounding.
// Noise fails where [Law.Follow] does.
//
// Noise e in y acts as an error of −e/‖φ‖ in v along φ would. So the state gains
// −Be, where B is the first column of K times w/√N, and its covariance obeys
// Σ ← AΣAᵀ + BBᵀ.
func (l Law) Noise(ctx context.Context, phi *mat.Dense) (float64, error) {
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
		row := phi.RawRowView(i)
		a.set(row)
		root := math.Sqrt(1 + floats.Dot(row, row))
		for part := range l.parts {
			floats.ScaleTo(input[part*n:][:n], a.coupling[part][0]/root, a.w)
		}
		a.applyToBothSides(covariance)
		for j, b := range input {
			floats.AddScaled(covariance[j*dim:][:dim], b, input)
			// θ − θ* is the sum of the parts, so its variance is the trace of every block.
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
		var trace float64
		for j := range dim {
			covariance[j*dim+j]++
			trace += math.Abs(covariance[j*dim+j])
		}
		if math.IsNaN(trace) {
			return math.Inf(1), nil
		}
		largest = max(largest, trace)
	}
	return math.Sqrt(largest), nil
}
